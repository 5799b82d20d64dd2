"""Find an EFX allocation and certify it."""

import argparse
import sys
import textwrap
from functools import partial
from typing import Any

from efx_verified.certifying.certificate import Certificate
from efx_verified.certifying.reading import involved_in
from efx_verified.checker import statement
from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import EXIT_CODES, Exit
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.formats.allocations import allocation_csv
from efx_verified.model.envy import views
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.welfare import WELFARE
from efx_verified.reporting.explanation import explanation
from efx_verified.reporting.parking import parked_goods, why_parked
from efx_verified.solving.request import METHODS, Request
from efx_verified.solving.solver import Result, Status, answer_request
from efx_verified.support import text
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import source_name
from efx_verified.support.runtime import Deadline

_MOST_PARKED = 5


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    output.add_option(parser, "CERT", "write the certificate here")
    parser.add_argument(
        "--method", choices=METHODS, default="auto", metavar="M", help=f"one of {', '.join(METHODS)}"
    )
    parser.add_argument("--root", metavar="AGENT", help="the paper's vertex 0 (default: the first valid one)")
    output.add_option(parser, "PATH", "write the allocation here, for a spreadsheet", ["--csv"])
    parser.add_argument(
        "--explain", action="store_true", help="tell each agent why the result is fair to her"
    )
    parser.add_argument("--trace", action="store_true", help="show each step of a construction")
    common.add_orientation(parser)
    parser.add_argument("--partial", action="store_true", help="accept goods left over, as few as possible")
    parser.add_argument("--maximize", choices=WELFARE, help="search exactly for the best EFX allocation")
    common.add_time_limit(parser)
    common.add_seed(parser)


def execute(options: argparse.Namespace) -> Exit:
    _check_outputs(options)
    as_json = options.json or options.output == "-"
    to_terminal = not as_json and options.csv != "-"
    aside = sys.stdout if to_terminal else sys.stderr
    instance = reading.read_instance(options, options.file, shown=to_terminal)
    with located(source_name(options.file)):
        request = Request(
            instance,
            method=options.method,
            root=options.root,
            orientation=options.orientation,
            partial=options.partial,
            maximize=options.maximize,
            seed=options.seed,
            keep_steps=options.trace,
        )
        result, bundles = answer_request(request, Deadline(options.time_limit), partial(print, file=aside))
    saved = result.certificate is not None and options.output not in (None, "-")
    if saved:
        output.write_json(options.output, result.certificate)
    if options.csv is not None and result.allocation is not None:
        output.write_text(options.csv, [allocation_csv(result.allocation, result.unallocated)])
    if as_json:
        undecided = {"status": result.status.value, "method": result.method, "reason": result.reason}
        output.write_json(None, result.certificate or undecided)
    elif to_terminal:
        _show(instance, result, bundles, options)
        if result.status is not Status.FOUND and not options.partial and options.method != "charity":
            terminal.field("Hint", "--partial allocates all but a few goods instead.")
        if saved:
            terminal.field("Certificate", text.inert(options.output))
    if options.explain and result.allocation is not None:
        for view in views(instance, bundles):
            paragraph = f"{text.shorten(instance.agents[view.agent])}: {explanation(instance, bundles, view)}"
            print("\n" + textwrap.fill(paragraph, terminal.WIDTH, subsequent_indent="  "), file=aside)
    common.leave_to_exit(options, result, bundles)
    return EXIT_CODES[result.status]


def _check_outputs(options: argparse.Namespace) -> None:
    if options.output is not None and options.output.lower().endswith(".csv"):
        raise InputError("-o writes the certificate, which is JSON. For the allocation as CSV, use --csv.")
    output.check_apart(options.output, options.csv, "-" if options.json and options.csv == "-" else None)
    output.check(options.output, "the certificate", ["JSON"], options.file)
    output.check(options.csv, "the allocation", ["CSV"], options.file)


def _show(instance: Instance, result: Result, bundles: Bundles, options: argparse.Namespace) -> None:
    terminal.show_reading(instance)
    certificate = result.certificate
    if certificate is None:
        terminal.field("Method", result.method)
        reseed = " or another --seed" if result.method == "local-search" else ""
        terminal.field("Verdict", f"undecided: {result.reason}. Try a longer --time-limit{reseed}.")
        return
    if result.allocation is None:
        _show_proof(certificate)
    else:
        terminal.show_allocation(instance, bundles)
        _show_parked(instance, bundles)
        if left := result.unallocated:
            fewest = certificate["notes"].get("fewest_left_over")
            remark = " (the search found that no fewer is possible)" if fewest else ""
            terminal.field("Left over", f"{text.plural(len(left), 'good')}: {text.listing(left)}{remark}")
    method, verdict = result.method, statement(certificate)
    if construction := certificate.get("construction"):
        method += f" ({GUARANTEES[result.method].title}, root {text.quote(construction['root'])})"
    terminal.field("Method", method)
    terminal.field("Why", result.reason)
    rivals = "EFX orientation" if options.orientation else "EFX allocation"
    rivals = f"{rivals} with as few left over" if result.unallocated else f"complete {rivals}"
    if quality := _quality(certificate["notes"], rivals):
        terminal.field("Quality", quality)
    terminal.field("Verdict", f"{verdict}, confirmed by the checker")


def _quality(notes: dict[str, Any], rivals: str) -> str:
    """`rivals` names the allocations that were searched."""
    parts = []
    if changes := notes.get("improvements"):
        parts.append(f"{text.plural(changes, 'change')} raised Nash welfare and kept EFX")
    if measure := notes.get("objective", "").replace("nash", "Nash"):
        if notes["optimal"]:
            parts.append(f"exact search found that no {rivals} has higher {measure} welfare")
        else:
            parts.append(f"this is the highest {measure} welfare found before the search reached its limit")
    return "; ".join(parts)


def _show_parked(instance: Instance, bundles: Bundles) -> None:
    if not (parked := parked_goods(instance, bundles)):
        return
    shown = f"; the first {_MOST_PARKED}" * (len(parked) > _MOST_PARKED)
    terminal.field("Parked", f"{text.plural(len(parked), 'good')} of no value to the holder{shown}:")
    for good, agent in parked[:_MOST_PARKED]:
        where = f"{text.quote(instance.goods[good])} is with {text.quote(instance.agents[agent])}"
        terminal.field("", f"{where}: {why_parked(instance, bundles, good)}.")


def _show_proof(certificate: Certificate) -> None:
    refutation, (agents, goods) = certificate["refutation"], involved_in(certificate)
    size = text.plural(len(refutation["lemmas"]), "envy lemma")
    size += ", " + text.plural(len(refutation["proof"]), "step")
    about = [
        f"{text.plural(len(names), noun)} ({text.listing(names, 12)})"
        for noun, names in (("agent", agents), ("good", goods))
        if names
    ]
    terminal.field("Proof", f"{size}, about {' and '.join(about)}")
