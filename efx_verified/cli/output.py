"""Where a command's files go: their flags, the checks before any work is done, and the writing."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from efx_verified.cli.common import Options
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.saving import format_named_by, instance_chunks, require_format
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import (
    Content,
    check_destination,
    descriptor_behind,
    write_atomically,
    write_to,
)
from efx_verified.support.runtime import progress
from efx_verified.support.text import inert


def add_option(
    parser: Options,
    metavar: str,
    purpose: str,
    flags: Sequence[str] = ("-o", "--output"),
    required: bool = False,
) -> None:
    parser.add_argument(*flags, type=destination, metavar=metavar, help=purpose, required=required)


def destination(path: str) -> str:
    """Every name for standard output becomes "-", so that nothing else is printed there."""
    return "-" if descriptor_behind(path) == 1 else path


def check(path: str | None, what: str, formats: Sequence[str], *inputs: str | None) -> None:
    """Refuse a path that cannot be written, is an input, or promises another format than these."""
    if path is None or path == "-":
        return
    check_destination(path, filter(None, inputs))
    with located(inert(path)):
        require_format(path, what, formats)
    if format_named_by(path) is None and Path(path).suffix:
        print(
            f"efx: {inert(path)}: whatever its suffix says, {what} is written as {formats[0]}.",
            file=sys.stderr,
        )


def check_apart(*paths: str | None) -> None:
    named = [path if path == "-" else os.path.realpath(path) for path in paths if path is not None]
    if len(set(named)) < len(named):
        raise InputError("two outputs cannot go to the same place.")


def write_text(path: str | None, chunks: Content) -> None:
    """Write UTF-8 to a file, or to standard output if there is no path or it is "-"."""
    if path is None or path == "-":
        sys.stdout.flush()
        write_to(sys.stdout.buffer, chunks)
    else:
        progress.info("writing the result")
        write_atomically(path, chunks)


def write_json(path: str | None, document: Any) -> None:
    write_text(path, json_chunks(document))


def write_instance(path: str | None, instance: Instance) -> None:
    write_text(path, instance_chunks(instance, path or "-"))
