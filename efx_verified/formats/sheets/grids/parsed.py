"""Lets a caller that reads the same files again and again have each parsed only once."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, TypeVarTuple

T = TypeVar("T")
Ts = TypeVarTuple("Ts")
_memory: ContextVar[dict[Any, Any] | None] = ContextVar("parsed", default=None)


@contextmanager
def remembering(memory: dict[Any, Any]) -> Iterator[None]:
    token = _memory.set(memory)
    try:
        yield
    finally:
        _memory.reset(token)


def once(parse: Callable[[*Ts], T], *arguments: *Ts) -> T:
    """Readers change what they are given, so what is remembered goes out as a copy."""
    if (memory := _memory.get()) is None:
        return parse(*arguments)
    if (key := (parse, *arguments)) not in memory:
        memory[key] = parse(*arguments)
    found: T = copy.copy(memory[key])
    return found
