"""Find an EFX allocation and certify it."""

import argparse
import sys
import textwrap
from contextlib import redirect_stdout
from functools import partial

from efx_verified.cli import common, handouts, output, reading, terminal
from efx_verified.cli.common import EXIT_CODES, Exit
from efx_verified.cli.solution import remarks, show_solution
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import WELFARE
from efx_verified.reporting.explanation import explanations
from efx_verified.reporting.moves import lines_about_moves
from efx_verified.reporting.words import verdict_words
from efx_verified.solving.request import METHODS, Request, floor_from
from efx_verified.solving.second_round import earlier_from
from efx_verified.solving.solver import answer_request
from efx_verified.support import text
from efx_verified.support.errors import located
from efx_verified.support.files import source_name
from efx_verified.support.runtime import Deadline


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    seek = parser.add_argument_group("what to seek")
    common.add_orientation(seek)
    seek.add_argument("--partial", action="store_true", help="accept goods left over, as few as possible")
    seek.add_argument(
        "--relax", action="store_true", help="if EFX is not found, accept EF1, or else any feasible result"
    )
    seek.add_argument(
        "--envy-free", action="store_true", help="look for no envy at all, and fall back on EFX"
    )
    seek.add_argument("--maximize", choices=WELFARE, help="search exactly for the best EFX allocation")
    seek.add_argument(
        "--floor", metavar="X", help="as few goods as possible whose holders' values add up to less than X"
    )
    seek.add_argument(
        "--keep", metavar="PREVIOUS", help="change as little as possible of this allocation or certificate"
    )
    search = parser.add_argument_group("how to search")
    search.add_argument(
        "--method", choices=METHODS, default="auto", metavar="M", help=f"one of {', '.join(METHODS)}"
    )
    search.add_argument("--root", metavar="AGENT", help="the paper's vertex 0 (default: the first valid one)")
    common.add_time_limit(search)
    common.add_seed(search)
    show = parser.add_argument_group("what to write")
    handouts.add_options(show)
    show.add_argument("--explain", action="store_true", help="tell each agent why the result is fair to her")
    show.add_argument("--trace", action="store_true", help="show each step of a construction")


def execute(options: argparse.Namespace) -> Exit:
    files = handouts.Handouts(options)
    floor = floor_from(options.floor)
    as_json = options.json or options.output == "-"
    to_terminal = not (as_json or files.is_printing)
    aside = sys.stdout if to_terminal else sys.stderr
    instance = reading.read_instance(options, options.file, shown=to_terminal)
    files.check_against(instance)
    keep = earlier_from(options.keep, instance, options.encoding)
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
            relax=options.relax,
            envy_free=options.envy_free,
            floor=floor,
            keep=keep,
        )
        result, bundles = answer_request(request, Deadline(options.time_limit), partial(print, file=aside))
    written = list(files.write(result, instance))
    if as_json:
        undecided = {"status": result.status.value, "method": result.method, "reason": result.reason}
        output.write_json(None, result.certificate or undecided)
    elif to_terminal:
        show_solution(request, result, bundles)
    for label, words in written:
        if to_terminal:
            terminal.field(label, words)
        elif label == "CHECK":
            print(f"efx: CHECK: {words}", file=sys.stderr)
    if not to_terminal and result.certificate is not None and "envious_pairs" in result.certificate["notes"]:
        print(f"efx: {verdict_words(result.certificate)}.", file=sys.stderr)
    for label, words in (
        remarks(request, result.certificate) if result.certificate and not to_terminal else ()
    ):
        if label != "Seed":
            print(f"efx: {words}.", file=sys.stderr)
    if kept := result.certificate and result.certificate["notes"].get("keep"):
        with redirect_stdout(aside):
            print()
            for label, words in lines_about_moves(kept, instance):
                terminal.field(label, words)
    if options.explain and result.allocation is not None:
        for view, _, words in explanations(Rules(instance), bundles):
            paragraph = f"{text.shorten(instance.agents[view.agent])}: {words}"
            print("\n" + textwrap.fill(paragraph, terminal.WIDTH, subsequent_indent="  "), file=aside)
    common.leave_to_exit(options, result, bundles)
    return EXIT_CODES[result.status]
