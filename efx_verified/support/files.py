"""Reads files within a size limit, and writes them whole or not at all."""

import contextlib
import os
import re
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from efx_verified.support.errors import InputError, located
from efx_verified.support.text import inert

MAX_FILE_BYTES = 1024 << 20  # room for the certificate of the largest table that is read
_OPEN_FILES = "/proc/self/fd"
_MOST_LINKS = 40

Content = Iterable[str] | bytes  # pieces of text, or a file that is none
_held: ContextVar[Mapping[str, bytes] | None] = ContextVar("held", default=None)


@contextlib.contextmanager
def holding(files: Mapping[str, bytes]) -> Iterator[None]:
    """Meanwhile these are the only files there are to read, whatever path is named."""
    token = _held.set(files)
    try:
        yield
    finally:
        _held.reset(token)


def encoded(chunks: Content) -> Iterable[bytes]:
    return [chunks] if isinstance(chunks, bytes) else map(str.encode, chunks)


def source_name(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else inert(os.fspath(path))


def is_file(path: str) -> bool:
    """Anything that may be read as one counts."""
    if (held := _held.get()) is not None:
        return path in held
    return path == "-" or (os.path.lexists(path) and not is_folder(path))


def is_folder(path: str | os.PathLike[str]) -> bool:
    if (held := _held.get()) is not None:
        return any(name.startswith(f"{os.fspath(path)}/") for name in held)
    return os.fspath(path) not in ("-", "") and os.path.isdir(path)  # noqa: PTH112


def files_in(folder: str) -> dict[str, bytes]:
    """Hidden ones are the system's. A folder within stands as an empty file, so that it is mentioned."""
    if (held := _held.get()) is not None:
        return {name.removeprefix(f"{folder}/"): held[name] for name in held if name.startswith(f"{folder}/")}
    try:
        paths = sorted(path for path in Path(folder).iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None
    files = {}
    for path in paths:
        with located(inert(path.name)):
            files[path.name] = read_bytes(path) if path.is_file() else b""
    return files


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if (held := _held.get()) is not None:
        if os.fspath(path) not in held:
            raise InputError("cannot be read: no such file was given.")
        return held[os.fspath(path)]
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
    with _writing(path):
        try:
            status = Path(path).stat()
        except FileNotFoundError:
            if not Path(os.path.realpath(path)).parent.is_dir():
                raise InputError("its folder does not exist. Create it first.", inert(path)) from None
            return
    if stat.S_ISDIR(status.st_mode):
        raise InputError("this is a folder. Name a file to write.", inert(path))
    for source in inputs if stat.S_ISREG(status.st_mode) else ():
        with contextlib.suppress(OSError, ValueError):
            if os.path.samestat(status, os.fstat(0) if source == "-" else Path(source).stat()):
                raise InputError("the output would overwrite an input. Choose another name.", inert(path))


def descriptor_behind(path: str | Path) -> int | None:
    """The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for."""
    link, folders = Path(path), {os.path.realpath(folder) for folder in ("/dev/fd", _OPEN_FILES)}
    with contextlib.suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            if link.name.isdecimal() and os.path.realpath(link.parent) in folders:
                return int(link.name)
            link = link.parent / link.readlink()
    return None


def is_plain_or_new(path: str | Path) -> bool:
    """False for a device, a pipe, a folder, or a file that was handed over open."""
    return descriptor_behind(path) is None and (Path(path).is_file() or not Path(path).exists())


def write_to(stream: BinaryIO, chunks: Content) -> None:
    """Write UTF-8. A terminal would obey control characters, so there they are spelled out."""
    if isinstance(chunks, bytes):
        if stream.isatty():
            raise InputError("this file is no text, so it cannot be shown in a terminal. Name a file.")
        stream.write(chunks)
        return
    if stream.isatty():
        chunks = ("\n".join(map(inert, re.split("\r?\n", chunk.removeprefix("\ufeff")))) for chunk in chunks)
    stream.writelines(chunk.encode(errors="backslashreplace") for chunk in chunks)


def write_atomically(path: str | Path, chunks: Content) -> None:
    """What cannot be replaced is added to: a device, a pipe, or a file that was handed over open."""
    with _writing(path):
        if (descriptor := descriptor_behind(path)) is not None:
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                write_to(stream, chunks)
            return
        with contextlib.suppress(FileNotFoundError):
            if not stat.S_ISREG(Path(path).stat().st_mode):
                with Path(path).open("wb") as stream:
                    write_to(stream, chunks)
                return
        _replace(Path(os.path.realpath(path)), chunks)


@contextlib.contextmanager
def _writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot be written: {getattr(error, 'strerror', error)}.", inert(str(path))
        ) from None


def _replace(target: Path, chunks: Content) -> None:
    """Where the system allows, the draft has no name until it is whole, so even a kill leaves nothing."""
    draft = target.with_name(f".efx-{os.urandom(8).hex()}.tmp")
    nameless = _open_nameless(target.parent)
    try:
        with nameless or draft.open("xb") as file:
            file.writelines(encoded(chunks))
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


def _open_nameless(folder: Path) -> BinaryIO | None:
    if hasattr(os, "O_TMPFILE") and Path(_OPEN_FILES).is_dir():
        with contextlib.suppress(OSError):  # not every file system can
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None
