"""A Z3 solver that is fed SMT-LIB text, which is far quicker than building terms in Python."""

import re
from collections.abc import Iterable

import z3

from efx_verified.support.background import interruptibly
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

MAX_PSEUDO_BOOLEAN = 1 << 28  # Z3 keeps the sums of such constraints in 32 bits

_VALUE = re.compile(r"\(define-fun (\S+) \(\) (?:Bool|Int)\s+(true|false|\d+)\)")


class ConflictsSpent(Exception):
    """A check reached its limit on conflicts. It may be repeated, and keeps what it has learnt."""


class Session:
    def __init__(self, deadline: Deadline, logic: str | None = None, seed: int = 0) -> None:
        self._deadline = deadline
        self._context = z3.Context()  # one of its own, since a context must not be shared between threads
        self._solver = z3.SolverFor(logic, ctx=self._context) if logic else z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False, random_seed=seed)

    def add(self, commands: Iterable[str]) -> None:
        batch, size = [], 0
        for command in commands:
            self._deadline.check()
            batch.append(command)
            size += len(command)
            if size > 1 << 18:
                self._solver.from_string("".join(batch))
                batch, size = [], 0
        self._solver.from_string("".join(batch))

    def is_satisfiable(self, *assumptions: str, conflicts: int | None = None) -> bool:
        """Whether the assertions can hold with the named Booleans true. "Unknown" is never an answer."""
        self._deadline.check()
        self._solver.set(timeout=int(min(self._deadline.remaining() * 1000 + 1, 2**32 - 1)))
        if conflicts is not None:
            self._solver.set(max_conflicts=conflicts)
        literals = [z3.Bool(name, self._context) for name in assumptions]
        answer = interruptibly(lambda: self._solver.check(*literals), self._context.interrupt)
        if answer == z3.unknown:
            reason = self._solver.reason_unknown()
            if "conflicts" in reason:
                raise ConflictsSpent
            timed_out = self._deadline.remaining() < 0.1
            raise self._deadline.expired() if timed_out else UndecidedError(f"Z3 gave up: {reason}")
        return bool(answer == z3.sat)

    def conflicts(self) -> int:
        """Those of all checks so far."""
        return sum(int(count) for name, count in self._solver.statistics() if name.endswith("conflicts"))

    def model(self) -> dict[str, int]:
        """The constants that are true or positive in the last model."""
        pairs = _VALUE.findall(self._solver.model().sexpr())
        return {
            name: 1 if value == "true" else int(value) for name, value in pairs if value not in ("false", "0")
        }


def declare(name: str, sort: str = "Bool") -> str:
    return f"(declare-const {name} {sort})"


def any_of(terms: Iterable[str]) -> str:
    return f"(or false {' '.join(terms)})"


def all_of(terms: Iterable[str]) -> str:
    return f"(and true {' '.join(terms)})"


def total(terms: Iterable[str]) -> str:
    return f"(+ 0 0 {' '.join(terms)})"


def exactly_one(terms: list[str]) -> str:
    return f"(and {any_of(terms)} ((_ at-most 1) {' '.join(terms)}))" if terms else "false"


def between(least: int, most: int, terms: list[str]) -> str:
    """From `least` to `most` of the terms are true."""
    if least > min(most, len(terms)):
        return "false"
    listed = " ".join(terms)
    return all_of(
        [f"((_ at-least {least}) {listed})"] * (least > 0)
        + [f"((_ at-most {most}) {listed})"] * (most < len(terms))
    )
