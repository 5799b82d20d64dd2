"""Show an instance's structure, and which guarantees apply."""

import argparse

from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import Exit
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.reporting.inspection import inspect
from efx_verified.support import text


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    output.add_option(parser, "INSTANCE", "write it as read: JSON, or HIF for .hif.json")


def execute(options: argparse.Namespace) -> Exit:
    output.check(options.output, "an instance", ["JSON", "HIF"], *reading.input_files(options, options.file))
    instance = reading.read_instance(options, options.file, shown=not options.json and options.output != "-")
    if options.output is not None:
        output.write_instance(options.output, instance)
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
        answers = {True: "yes", None: "not known without a search, because of the clashes"}
        terminal.field("Feasible", answers.get(terms["feasible"]) or f"no: {terms['obstacle']}")
        terminal.field("Guarantees", f"none covers {instance.terms}, so `efx solve` searches")
        return Exit.YES
    for name, coverage in facts["guarantees"].items():
        verdict = "applies" if coverage["applies"] else f"does not apply: {coverage['obstacle']}"
        root = f", with root {text.quote(coverage['root'])}" if "root" in coverage else ""
        if coverage.get("after_dropping_endpoints"):
            verdict += " once endpoints who value a good at nothing are dropped"
        if not GUARANTEES[name].complete:
            verdict += ", but may leave goods over"
        title = f" ({GUARANTEES[name].title})" if GUARANTEES[name].theorem else ""
        print(f"{name}{title} {verdict}{root}.")
    return Exit.YES
