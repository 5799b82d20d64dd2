"""Show an instance's structure, and which guarantees apply."""

import argparse
import re
from typing import Any

from efx_verified.certifying.reading import embedded_instance
from efx_verified.certifying.verification import parse_certificate, verified
from efx_verified.checker import Rejected
from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import Exit
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.formats.saving import format_named_by
from efx_verified.model.instance import Bundles, Instance
from efx_verified.reporting.diagram import diagram_of
from efx_verified.reporting.dot import dot_chunks
from efx_verified.reporting.inspection import inspect
from efx_verified.reporting.tikz import tikz_chunks
from efx_verified.support import text
from efx_verified.support.errors import RejectedError, located
from efx_verified.support.files import source_name

_PICTURES = ("DOT", "LaTeX", "TikZ")


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    purpose = "write it as read, as .json or .hif.json; or draw it, or a certificate, as .dot, .tex or .tikz"
    output.add_option(parser, "PATH", purpose)


def _read_and_write(options: argparse.Namespace) -> Instance:
    path, inputs = options.output, reading.input_files(options, options.file)
    output.check(path, "an instance", ["JSON", "HIF", *_PICTURES], *inputs)
    kind, data = format_named_by(path or ""), reading.content_of(options.file)
    bundles: Bundles = ()
    if kind in _PICTURES and (certificate := _certificate_in(data, options.file)):
        instance = embedded_instance(certificate)
        bundles = instance.index_bundles(certificate.get("allocation", {}))
    else:
        instance = reading.read_shape(
            options, options.file, shown=not options.json and path != "-", data=data
        )
    if kind in _PICTURES:
        diagram = diagram_of(instance, bundles)
        output.write_text(
            path, dot_chunks(diagram) if kind == "DOT" else tikz_chunks(diagram, kind == "LaTeX")
        )
    elif path is not None:
        output.write_instance(path, instance)
    return instance


def _certificate_in(data: bytes, path: str) -> dict[str, Any] | None:
    """The file's content if it is a certificate, which must then hold."""
    if not re.search(rb'"format"\s*:\s*"efx-certificate/', data.replace(b"\0", b"")):
        return None
    with located(source_name(path)):
        try:
            return verified(parse_certificate(data))
        except Rejected as error:
            raise RejectedError(f"the certificate is rejected: {error}.") from None


def execute(options: argparse.Namespace) -> Exit:
    instance = _read_and_write(options)
    if options.output == "-":
        return Exit.YES
    facts = inspect(instance)
    common.leave_to_exit(options, instance)
    if options.json:
        output.write_json(None, facts)
        return Exit.YES
    terminal.show_reading(instance)
    if "layout" in facts:
        terminal.show_layout(facts["layout"])
    terminal.field("Valuations", ", ".join(facts["valuation_kinds"]) or "none")
    terminal.field(
        "Structure",
        f"{text.plural(facts['patches'], 'patch')}; at most {text.plural(facts['largest_edge'], 'endpoint')} "
        f"a good, {text.plural(facts['largest_multiplicity'], 'good')} a patch "
        f"and {text.plural(facts['largest_degree'], 'good')} an agent",
    )
    if facts["goods_without_endpoints"] or facts["agents_without_edges"]:
        terminal.field(
            "Isolated",
            f"{text.plural(facts['goods_without_endpoints'], 'good')} with no endpoint, "
            f"{text.plural(facts['agents_without_edges'], 'agent')} with no edge",
        )
    if cycle := facts["shortest_cycle"]:
        terminal.field("Girth", f"{facts['girth']}: {text.chain(cycle['agents'], cycle['goods'])}")
    else:
        terminal.field("Girth", "infinite: there is no cycle")
    print()
    if terms := facts.get("terms"):
        causes = text.joined([name for name in ("clashes", "pins", "quotas") if name in terms["fields"]])
        answers = {True: "yes", None: f"not known without a search, because of the {causes}"}
        terminal.field("Feasible", answers.get(terms["feasible"]) or f"no: {terms['obstacle']}")
        if "advice" in terms:
            terminal.field("Hint", terms["advice"])
        terminal.field("Guarantees", f"none covers {instance.terms}, so `efx solve` searches")
        return Exit.YES
    for name, coverage in facts["guarantees"].items():
        verdict = "applies" if coverage["applies"] else f"does not apply: {coverage['obstacle']}"
        root = f", with root {text.quote(coverage['root'])}" if "root" in coverage else ""
        if coverage.get("after_dropping_endpoints"):
            verdict += " once endpoints who value a good at nothing are dropped"
        if not GUARANTEES[name].complete:
            verdict += ", but may leave goods over"
        verdict += ", and gives an orientation" * (coverage["applies"] and GUARANTEES[name].orients)
        title = f" ({GUARANTEES[name].title})" if GUARANTEES[name].theorem else ""
        print(f"{name}{title} {verdict}{root}.")
    return Exit.YES
