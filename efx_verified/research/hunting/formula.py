"""Clauses over numbered variables, which go to Z3 as they are added, and may be kept for a DIMACS file."""

import sys
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from efx_verified.search.smt.session import Session, any_of, declare

TRUE = sys.maxsize  # a literal that needs no variable
FALSE = -TRUE

Clause = Sequence[int]
Group = tuple[str, Iterable[Clause]]  # clauses, after words that say why they hold


@dataclass
class Transcript:
    variables: dict[Any, int] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    sources: list[tuple[int, str]] = field(default_factory=list)  # each group's first clause, and its words


class Formula:
    def __init__(self, session: Session | None, kept: Transcript | None = None) -> None:
        self.session, self._kept, self._declared = session, kept, 0
        self.variables = {} if kept is None else kept.variables  # by what they mean, from 1

    def variable(self, meaning: Hashable) -> int:
        return self.variables.setdefault(meaning, len(self.variables) + 1)

    def add(self, groups: Iterable[Group]) -> None:
        if self.session is None:
            deque(self._simplified(groups), maxlen=0)
        else:
            self.session.add(map(self._command, self._simplified(groups)))

    def _simplified(self, groups: Iterable[Group]) -> Iterator[Clause]:
        for source, clauses in groups:
            for count, clause in enumerate(clause for clause in clauses if TRUE not in clause):
                literals = [literal for literal in clause if literal != FALSE]
                if self._kept is not None:
                    self._kept.lines.append(" ".join(map(str, [*literals, "0\n"])))
                    if count == 0:
                        self._kept.sources.append((len(self._kept.lines), source))
                yield literals

    def _command(self, clause: Clause) -> str:
        command = f"(assert {any_of([f'x{k}' if k > 0 else f'(not x{-k})' for k in clause])})"
        if self._declared == len(self.variables):
            return command
        fresh, self._declared = range(self._declared, len(self.variables)), len(self.variables)
        return "".join(declare(f"x{earlier + 1}") for earlier in fresh) + command

    def true_variables(self, conflicts: int | None = None) -> set[int] | None:
        """Those of a model, or None if there is no model."""
        assert self.session is not None
        if not self.session.is_satisfiable(conflicts=conflicts):
            return None
        return {int(name[1:]) for name in self.session.model()}
