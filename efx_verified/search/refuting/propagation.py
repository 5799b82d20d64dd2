"""Unit propagation, to find the hints for each step of a proof. It is asked about ever earlier clauses."""

from abc import ABC, abstractmethod
from collections import defaultdict

from efx_verified.support.errors import InternalError

Clause = list[int]
Reasons = dict[
    int, int | None
]  # each true literal, in the order of assignment, with the clause that forced it

_FEW_VARIABLES = 200


def propagator_for(clauses: list[Clause]) -> "Propagator":
    few = len({abs(literal) for clause in clauses for literal in clause}) <= _FEW_VARIABLES
    return _ByMasks(clauses) if few else _ByWatches(clauses)


class Propagator(ABC):
    def __init__(self, clauses: list[Clause]) -> None:
        self._clauses = [list(clause) for clause in clauses]

    def hints_for(self, step: int) -> list[int]:
        reasons: Reasons = {-literal: None for literal in self._clauses[step]}
        if (conflict := self._propagate(reasons, step)) is None:
            raise InternalError("a step of the solver's proof does not follow by unit propagation")
        wanted, hints = {-literal for literal in self._clauses[conflict]}, [conflict]
        for literal, reason in reversed(reasons.items()):
            if literal in wanted and reason is not None:
                hints.append(reason)
                wanted.update(-other for other in self._clauses[reason] if other != literal)
        return hints[::-1]

    @abstractmethod
    def _propagate(self, true: Reasons, limit: int) -> int | None:
        """A clause before `limit` that becomes false."""


class _ByMasks(Propagator):
    """For few variables in many long clauses: with a bit for each clause, all are visited at once."""

    def __init__(self, clauses: list[Clause]) -> None:
        super().__init__(clauses)
        rows: dict[int, bytearray] = defaultdict(lambda: bytearray(len(clauses) // 8 + 1))
        for index, clause in enumerate(clauses):
            for literal in clause:
                rows[literal][index >> 3] |= 1 << (index & 7)
        self._having = defaultdict(
            int, {literal: int.from_bytes(row, "little") for literal, row in rows.items()}
        )
        self._on = {v: self._having[v] | self._having[-v] for v in sorted(set(map(abs, rows)))}
        self._used = 0  # preferring clauses that are hints already keeps the proof short

    def hints_for(self, step: int) -> list[int]:
        hints = super().hints_for(step)
        for hint in hints:
            self._used |= 1 << hint
        return hints

    def _propagate(self, true: Reasons, limit: int) -> int | None:
        having, unmet, unassigned = self._having, (1 << limit) - 1, dict(self._on)
        for literal in true:
            unmet ^= unmet & having[literal]
            del unassigned[abs(literal)]
        while True:
            once = twice = 0  # the clauses with at least one, and at least two, unassigned literals
            for mask in unassigned.values():
                twice |= once & mask
                once |= mask
            if false := unmet ^ (unmet & once):
                return ((false & self._used) or false).bit_length() - 1
            if not (units := unmet ^ (unmet & twice)):
                return None
            units = (units & self._used) or units
            while units:
                index = units.bit_length() - 1
                if not (left := [x for x in self._clauses[index] if abs(x) in unassigned]):
                    return index
                true[left[0]] = index
                del unassigned[abs(left[0])]
                unmet ^= unmet & having[left[0]]
                units &= unmet


class _ByWatches(Propagator):
    """Two watched literals for each clause."""

    def __init__(self, clauses: list[Clause]) -> None:
        super().__init__(clauses)
        self._units = [index for index, clause in enumerate(clauses) if len(clause) == 1]
        self._watching: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in clause[:2] if len(clause) > 1 else ():
                self._watching[literal].append(index)

    def _propagate(self, true: Reasons, limit: int) -> int | None:
        clauses, watching = self._clauses, self._watching
        for index in self._units:
            if index < limit:
                if -clauses[index][0] in true:
                    return index
                true.setdefault(clauses[index][0], index)
        trail = list(true)
        for literal in trail:
            watchers, watching[-literal] = watching[-literal], []
            for position, index in enumerate(watchers):
                if index >= limit:
                    continue
                clause = clauses[index]
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], clause[0]
                first = clause[0]
                spare = (
                    0
                    if first in true
                    else next((k for k in range(2, len(clause)) if -clause[k] not in true), 0)
                )
                if spare:
                    clause[1], clause[spare] = clause[spare], clause[1]
                watching[clause[1]].append(index)
                if not spare and first not in true:
                    if -first in true:
                        watching[-literal] += watchers[position + 1 :]
                        return index
                    true[first] = index
                    trail.append(first)
        return None
