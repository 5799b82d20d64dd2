"""Reads files within a size limit, and writes them whole or not at all."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, TextIO

from efx_verified.support.errors import InputError
from efx_verified.support.text import inert

MAX_FILE_BYTES = 512 << 20
_OPEN_FILES = "/proc/self/fd"


def source_name(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else inert(os.fspath(path))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if path == "-":
            return _read_within_limit(sys.stdin.buffer)
        with Path(path).open("rb") as file:
            return _read_within_limit(file, os.fstat(file.fileno()).st_size)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}.") from None


def _read_within_limit(stream: BinaryIO, known_size: int = 0) -> bytes:
    chunks, size = list[bytes](), 0
    while max(size, known_size) <= MAX_FILE_BYTES:
        if not (chunk := stream.read(max(known_size - size, 1 << 20))):
            return b"".join(chunks)
        chunks.append(chunk)
        size += len(chunk)
    raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB.")


def check_destination(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuse, before any work is done, a destination that is an input or cannot be written."""
    target = Path(path)
    if target.is_dir():
        raise InputError("this is a folder. Name a file to write.", inert(path))
    if not target.resolve().parent.is_dir():
        raise InputError("its folder does not exist. Create it first.", inert(path))
    for source in inputs:
        with contextlib.suppress(OSError):
            if os.path.samestat(target.stat(), os.fstat(0) if source == "-" else Path(source).stat()):
                raise InputError("the output would overwrite an input. Choose another name.", inert(path))


def write_atomically(path: str | Path, chunks: Iterable[str]) -> None:
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            with Path(path).open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(path).resolve(), chunks)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}.", inert(str(path))) from None


def _replace(target: Path, chunks: Iterable[str]) -> None:
    """Where the system allows, the draft has no name until it is whole, so even a kill leaves nothing."""
    draft = target.with_name(f".efx-{os.urandom(8).hex()}.tmp")
    nameless = _open_nameless(target.parent)
    try:
        with nameless or draft.open("x", encoding="utf-8", newline="") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                # Only with a folder descriptor does Python follow the link; the absolute path overrides it.
                os.link(f"{_OPEN_FILES}/{file.fileno()}", draft, src_dir_fd=file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _open_nameless(folder: Path) -> TextIO | None:
    if hasattr(os, "O_TMPFILE") and Path(_OPEN_FILES).is_dir():
        with contextlib.suppress(OSError):  # not every file system can
            return os.fdopen(
                os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "w", encoding="utf-8", newline=""
            )
    return None
