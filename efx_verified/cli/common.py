"""Exit codes, options and output that several commands share."""

import argparse
import enum
import gc
import sys
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from efx_verified.certifying.verification import Verdict
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.saving import save
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import to_json
from efx_verified.solving.solver import Status
from efx_verified.support.errors import InputError
from efx_verified.support.files import check_destination, write_atomically
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, progress


class Exit(enum.IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141


EXIT_CODES = {Status.FOUND: Exit.YES, Status.NONE_EXISTS: Exit.NO, Status.UNDECIDED: Exit.UNDECIDED}


def add_orientation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--orientation", action="store_true", help="every good goes to one of its endpoints")


def add_time_limit(
    parser: argparse.ArgumentParser, default: float = DEFAULT_TIME_LIMIT, scope: str = "the search"
) -> None:
    explanation = f"seconds allowed for {scope}; inf for no limit (default: {default:g})"
    parser.add_argument("--time-limit", type=float, default=default, metavar="S", help=explanation)


def add_parallelism(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for random choices (default: 0)")


def check_output(path: str | None, *inputs: str) -> None:
    if path not in (None, "-"):
        check_destination(str(path), inputs)


def check_outputs(paths: list[str | None], source: str) -> None:
    named = [path for path in paths if path is not None]
    if len({Path(path).resolve() for path in named}) < len(named):
        raise InputError("two outputs cannot go to the same place.")
    for path in named:
        check_output(path, source)


def write_text(path: str | None, chunks: Iterable[str]) -> None:
    """Write UTF-8 to a file, or to standard output if there is no path or it is "-"."""
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunk.encode(errors="backslashreplace") for chunk in chunks)
    else:
        progress.info("writing the result")
        write_atomically(path, chunks)


def write_json(path: str | None, document: Any) -> None:
    write_text(path, json_chunks(document))


def write_instance(path: str | None, instance: Instance) -> None:
    if path is None or path == "-":
        write_json(None, instance.to_dict())
    else:
        save(instance, path)


def leave_to_exit(options: argparse.Namespace, *large: object) -> None:
    """If the process is about to end, spare it the seconds that freeing these would take."""
    if options.last_act:
        ring: list[object] = [large]
        ring.append(ring)
        gc.freeze()


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    witness = {k: to_json(v) if isinstance(v, Fraction) else v for k, v in verdict.witness.items()}
    return {"valid": verdict.valid, "message": verdict.message, "witness": witness}
