"""Write a seeded random instance."""

import argparse

from efx_verified.cli import common, output
from efx_verified.cli.common import Exit
from efx_verified.research.generators import ALL_FAMILIES, DISTRIBUTIONS, KINDS, generate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "family", choices=ALL_FAMILIES, metavar="FAMILY", help=f"one of {', '.join(ALL_FAMILIES)}"
    )
    output.add_option(parser, "INSTANCE", "write here instead of printing")
    parser.add_argument("--agents", type=int, default=8, metavar="N", help="default: 8")
    parser.add_argument("--goods", type=int, default=12, metavar="M", help="default: 12")
    parser.add_argument("--kind", choices=KINDS, default="additive", help="default: additive")
    parser.add_argument("--values", choices=DISTRIBUTIONS, default="uniform", help="default: uniform")
    parser.add_argument("--edge-size", type=int, default=3, metavar="K", help="the largest (default: 3)")
    common.add_seed(parser)


def execute(options: argparse.Namespace) -> Exit:
    output.check(options.output, "an instance", ["JSON", "HIF"])
    instance = generate(
        options.family,
        agents=options.agents,
        goods=options.goods,
        kind=options.kind,
        values=options.values,
        edge_size=options.edge_size,
        seed=options.seed,
    )
    output.write_instance(options.output, instance)
    return Exit.YES
