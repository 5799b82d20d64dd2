"""Find valuations on a hypergraph, or on many, that admit no EFX allocation or orientation."""

import argparse
import os
from pathlib import Path

from efx_verified.cli import common, hunt_results, output, reading, terminal
from efx_verified.cli.common import EXIT_CODES, Exit
from efx_verified.cli.sweep import sweep_shapes
from efx_verified.model.instance import Instance
from efx_verified.research.hunting.families import Family
from efx_verified.research.hunting.hunter import hunt
from efx_verified.research.hunting.question import DEFAULT_LEVELS, VALUATIONS, HuntResult, Question
from efx_verified.research.proving.shapes import METHODS
from efx_verified.support import text
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import check_destination, is_plain_or_new, source_name


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="an instance, a .hyperedges file, or graphs; - for standard input",
    )
    sought = parser.add_argument_group("what to look for")
    sought.add_argument("--valuations", choices=VALUATIONS, default="additive", help="default: additive")
    common.add_orientation(sought)
    sought.add_argument(
        "--leftover", type=int, default=0, metavar="K", help="even leaving up to K goods over must not help"
    )
    sought.add_argument(
        "--symmetric",
        action="store_true",
        help="only monotone values with a symmetry, which reaches larger shapes",
    )
    sought.add_argument(
        "--levels",
        type=int,
        metavar="L",
        help=f"with --symmetric, values run from 1 to L (default: {DEFAULT_LEVELS})",
    )
    shapes = parser.add_argument_group("a sweep of small shapes, in place of FILE")
    common.add_shape_bounds(shapes)
    shapes.add_argument("--edge-size", type=int, metavar="K", help="and up to K endpoints to a good")
    shapes.add_argument(
        "--method", choices=METHODS, metavar="M", help="and only the shapes that `prove` takes for M"
    )
    shapes.add_argument(
        "--past-bound", action="store_true", help="and only multi-hypergraphs one copy past Theorem 2's bound"
    )
    shapes.add_argument("--uncovered", action="store_true", help="and only those that no guarantee covers")
    kept = parser.add_argument_group("what to write")
    output.add_option(
        kept, "INSTANCE|FOLDER", "write the instance found here; in a sweep, each with its certificate"
    )
    output.add_option(kept, "CERT", "write its refutation here", ["--certificate"])
    output.add_option(kept, "PATH", "write the formula of a monotone hunt, with a legend", ["--dimacs"])
    effort = parser.add_argument_group("long runs")
    common.add_time_limit(effort, scope="one shape")
    common.add_results(effort)
    common.add_parallelism(effort)
    reading.add_options(parser)


def execute(options: argparse.Namespace) -> Exit:
    question = Question(*(getattr(options, name) for name in Question._fields)).checked()
    family = Family(*(getattr(options, name) for name in Family._fields))
    if options.results is not None:
        check_destination(options.results, filter(None, [options.file]))
    if options.file is None and options.agents is not None:
        return sweep_shapes(options, question, family.shapes(options.orientation))
    if options.file is None or family != Family():
        raise InputError("give either a file, or --agents with its bounds.")
    data = reading.content_of(options.file)
    graphs = reading.read_graphs(options, options.file, data)
    into_folder = options.output is not None and (
        options.output.endswith(("/", os.sep)) or Path(options.output).is_dir()
    )
    is_spread = (options.results or options.scheduler) and not options.symmetric
    if graphs and (len(graphs) > 1 or into_folder or is_spread):
        return sweep_shapes(options, question, graphs)
    _check_outputs(options)
    shape = graphs[0].instance() if graphs else reading.read_instance(options, options.file, data=data)
    return _hunt_one(options, question, shape)


def _check_outputs(options: argparse.Namespace) -> None:
    inputs = reading.input_files(options, options.file)
    output.check_apart(options.output, options.certificate, options.dimacs, options.results)
    formats = ["JSON"] if options.valuations == "monotone" else ["JSON", "HIF"]
    output.check(options.output, f"an instance with {options.valuations} valuations", formats, *inputs)
    output.check(options.certificate, "a certificate", ["JSON"], *inputs)
    if options.dimacs is not None:
        if options.dimacs == "-":
            raise InputError("the verdict goes to standard output, so name a file.", "--dimacs")
        check_destination(options.dimacs, filter(None, inputs))
    path = options.certificate
    if options.leftover and path is not None and (path == "-" or not is_plain_or_new(path)):
        raise InputError("--leftover writes several certificates, so name a plain file.", "--certificate")


def _hunt_one(options: argparse.Namespace, question: Question, shape: Instance) -> Exit:
    with located(source_name(options.file)):
        question.problem(shape)
    others = {name: getattr(options, name) for name in ("dimacs", "jobs", "scheduler", "results")}
    result = hunt(shape, **question._asdict(), **others)
    if result.instance is not None and options.output is not None:
        output.write_instance(options.output, result.instance)
    if (certificate := result.certificate) is not None and options.certificate is not None:
        output.write_json(options.certificate, certificate)
        inputs = list(filter(None, [options.output, *reading.input_files(options, options.file)]))
        hunt_results.write_without(options.certificate, shape.goods, result.without.items(), inputs)
    if "-" in (options.output, options.certificate):
        return EXIT_CODES[result.status]
    if options.json:
        tried = {"symmetries": result.symmetries} if options.symmetric else {}
        output.write_json(
            None, certificate or {"status": result.status.value, "reason": result.reason, **tried}
        )
    else:
        _show(options, result)
    return EXIT_CODES[result.status]


def _show(options: argparse.Namespace, result: HuntResult) -> None:
    if result.certificate is not None:
        hunt_results.show_values(result.certificate, bool(options.output or options.certificate))
    hunt_results.show_symmetries(result.symmetries)
    if result.certificate is None:
        terminal.field("Verdict", f"{result.status.value.replace('-', ' ')}: {result.reason}")
    else:
        terminal.field("Verdict", f"{result.reason}, confirmed by the checker")
    if result.without and options.certificate is not None:
        terminal.field(
            "Saved",
            f"{text.inert(options.certificate)}, which speaks of giving out all goods. Beside it, with "
            f'"-without-" in their names, {text.plural(len(result.without), "certificate")} cover the goods '
            "that could be left over",
        )
    if options.dimacs is not None:
        terminal.field(
            "Formula", f"{text.inert(options.dimacs)}. Its first lines say what a solver's answer means"
        )
