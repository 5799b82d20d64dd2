"""Find valuations on a hypergraph that admit no EFX allocation or orientation."""

import argparse
from typing import Any

from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import EXIT_CODES, Exit
from efx_verified.research.hunting import VALUATIONS, hunt
from efx_verified.support import text
from efx_verified.support.errors import located
from efx_verified.support.files import source_name


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    output.add_option(parser, "INSTANCE", "write the instance found here")
    output.add_option(parser, "CERT", "write its refutation here", ["--certificate"])
    parser.add_argument("--valuations", choices=VALUATIONS, default="additive", help="default: additive")
    common.add_orientation(parser)
    common.add_time_limit(parser)


def execute(options: argparse.Namespace) -> Exit:
    outputs = [options.output, options.certificate]
    output.check_apart(*outputs)
    formats = ["JSON"] if options.valuations == "monotone" else ["JSON", "HIF"]
    output.check(
        options.output,
        f"an instance with {options.valuations} valuations",
        formats,
        *reading.input_files(options, options.file),
    )
    output.check(options.certificate, "a certificate", ["JSON"], *reading.input_files(options, options.file))
    shape = reading.read_instance(options, options.file)
    with located(source_name(options.file)):
        result = hunt(
            shape,
            orientation=options.orientation,
            valuations=options.valuations,
            time_limit=options.time_limit,
        )
    if (certificate := result.certificate) is not None and options.certificate is not None:
        output.write_json(options.certificate, certificate)
    if result.instance is not None and options.output is not None:
        output.write_instance(options.output, result.instance)
    if "-" in outputs:
        return EXIT_CODES[result.status]
    if options.json:
        output.write_json(None, certificate or {"status": result.status.value, "reason": result.reason})
    elif certificate is None:
        terminal.field("Verdict", f"{result.status.value.replace('-', ' ')}: {result.reason}")
    else:
        terminal.table(
            [(text.shorten(a), _values(v)) for a, v in certificate["instance"]["valuations"].items()]
        )
        terminal.field("Verdict", f"{result.reason}, confirmed by the checker")
    return EXIT_CODES[result.status]


def _values(valuation: dict[str, Any]) -> str:
    if "values" in valuation:
        return "  ".join(f"{text.shorten(good)}: {value}" for good, value in valuation["values"].items())
    return "  ".join(f"{text.braces(row['goods'])}: {row['value']}" for row in valuation["bundles"])
