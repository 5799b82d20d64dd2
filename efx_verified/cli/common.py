"""Exit codes, options and output that several commands share."""

import argparse
import enum
import gc
import sys
from fractions import Fraction
from functools import partial
from typing import Any

from efx_verified.certifying.verification import Verdict
from efx_verified.model.numbers import to_json
from efx_verified.research.proving.shapes import DEFAULT_GOODS
from efx_verified.solving.solver import Status
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT

Options = argparse._ActionsContainer  # a parser, or a group of its options


class Exit(enum.IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141


EXIT_CODES = {Status.FOUND: Exit.YES, Status.NONE_EXISTS: Exit.NO, Status.UNDECIDED: Exit.UNDECIDED}


def add_orientation(parser: Options) -> None:
    parser.add_argument("--orientation", action="store_true", help="every good goes to one of its endpoints")


def add_time_limit(parser: Options, default: float = DEFAULT_TIME_LIMIT, scope: str = "the search") -> None:
    explanation = f"seconds allowed for {scope}; inf for no limit (default: {default:g})"
    parser.add_argument("--time-limit", type=float, default=default, metavar="S", help=explanation)


def add_parallelism(parser: Options) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def add_shape_bounds(parser: Options) -> None:
    add = partial(parser.add_argument, type=int)
    add("--agents", metavar="N", help="take all shapes with up to N agents")
    add("--goods", metavar="M", help=f"and up to M goods (where edges repeat, {DEFAULT_GOODS} by default)")
    add("--multiplicity", metavar="K", help="and up to K goods to a patch")


def add_results(parser: Options) -> None:
    parser.add_argument("--results", metavar="LOG", help="record each case here, and skip those recorded")


def add_seed(parser: Options) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for random choices (default: 0)")


def leave_to_exit(options: argparse.Namespace, *large: object) -> None:
    """If the process is about to end, spare it the seconds that freeing these would take."""
    if options.last_act:
        ring: list[object] = [large]
        ring.append(ring)
        gc.freeze()


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    witness = {k: to_json(v) if isinstance(v, Fraction) else v for k, v in verdict.witness.items()}
    return {"valid": verdict.valid, "message": verdict.message, "witness": witness}


def tell_if_stopped(summary: dict[str, Any]) -> None:
    if "stopped" in summary:
        print(
            f"efx: {summary['stopped']}. The results so far stand; the rest are undecided.", file=sys.stderr
        )
