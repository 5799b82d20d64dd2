"""Print the number of complete EFX allocations."""

import argparse

from efx_verified.cli import common, reading
from efx_verified.cli.common import Exit
from efx_verified.search.problem import SOLVERS
from efx_verified.solving.exact import count
from efx_verified.support.errors import located
from efx_verified.support.files import source_name


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    common.add_orientation(parser)
    parser.add_argument("--solver", choices=SOLVERS, default="brute", help="default: brute")
    common.add_time_limit(parser)


def execute(options: argparse.Namespace) -> Exit:
    instance = reading.read_instance(options, options.file)
    with located(source_name(options.file)):
        # A number alone on a line is also JSON.
        print(
            count(
                instance,
                orientation=options.orientation,
                solver=options.solver,
                time_limit=options.time_limit,
            )
        )
    return Exit.YES
