"""The linear program of the current case, in which goods may be split. Its duals, rounded, are a leaf.

Tangents bound the logarithm of each agent's value. Any fact may be broken at a high price, so that a case
with no allocation in it has duals too.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from efx_verified.model.ceiling import Among, Measure
from efx_verified.model.refutation import Pair
from efx_verified.search.bounding.division import Division, Fact
from efx_verified.search.bounding.leaves import Draft
from efx_verified.search.bounding.simplex import Simplex, Solution
from efx_verified.support.runtime import Deadline

if TYPE_CHECKING:
    from efx_verified.search.bounding.glop import Glop

NEARLY = 1e-6
_MOST_PLAIN_PAIRS = 48  # for the simplex method in Python
_FAR, _PENALTY = 1e4, 1e3
_GRID, _STRIDES = 0.002, (32, 8, 1)  # between the logarithms of tangents' points. Wide strides come first
# More tangents are worth it if they may cut this share of the way to the goal, or this much.
_SHARE_TO_CUT, _MUCH = 0.3, 0.01


class Estimate(NamedTuple):
    value: float  # of the total, or of the logarithm of the product; for no measure, below 0 if none exists
    shares: dict[Pair, float]
    duals: Sequence[float]


class Relaxation:
    def __init__(
        self, division: Division, measure: Measure, among: Among, own: Sequence[int], deadline: Deadline
    ) -> None:
        self.division, self.measure, self.among, self.solves = division, measure, among, 0
        known, values = division.known, division.values
        self._tops = [max(row.values(), default=0) or 1 for row in values]
        self._top = max(self._tops)
        pairs = [(g, a) for g in division.goods for a in division.agents if known[g].get(a, True)]
        self._program = program = _program_for(len(pairs), deadline)
        self._columns = {
            (g, a): program.add_column(
                (measure == "total") * values[a].get(g, 0) / self._top, a in known[g], 1
            )
            for g, a in pairs
        }
        is_open = measure == "none"
        self._slack = program.add_column(-1 if is_open else -_PENALTY, -is_open, _FAR)
        self._logs = [program.add_column(1, -_FAR, _FAR) for _ in division.agents if measure == "nash"]
        self._facts: dict[int, tuple[Fact, int]] = {}  # by row, each with what it was divided by
        self._tangents: dict[tuple[int, int], int] = {}  # the row of an agent and a point of the grid
        self._envy: dict[tuple[int, int], int] = {}
        for good, (least, most) in enumerate(division.seats):
            holders = {self._columns[good, a]: 1.0 for a in division.agents if (good, a) in self._columns}
            program.add_row(holders, least, min(most, len(values)))
        for cell, members in division.cells(pairs).items():
            count = division.tally.count_of(cell)
            for is_least in [True] * (count.least > 0) + [False] * (count.most < len(members)):
                self._add(division.count_fact(cell, is_least), 1)
        for agent, value in enumerate(own):
            if among == "no-worse":
                self._add(division.no_worse(agent, value), self._tops[agent])
            if measure == "nash":
                self._add_tangent(agent, value)

    def _add(self, fact: Fact, size: int) -> int:
        terms = {self._columns[p]: x / size for p, x in self.division.terms_of(fact) if p in self._columns}
        row = self._program.add_row(terms | {self._slack: 1}, -fact.constant / size, 2 * _FAR)
        self._facts[row] = fact, size
        return row

    def _add_tangent(self, agent: int, level: float) -> bool:
        """The logarithm of a sum is at most log(level) - 1, plus `_bent(value / level)` for each good."""
        points = (stride * round(math.log(max(level, 1e-3)) / _GRID / stride) for stride in _STRIDES)
        if (point := next((p for p in points if (agent, p) not in self._tangents), None)) is not None:
            level, row = math.exp(point * _GRID), self.division.values[agent]
            terms = {self._columns[good, agent]: _bent(value / level) for good, value in row.items() if value}
            terms[self._logs[agent]] = -1
            self._tangents[agent, point] = self._program.add_row(terms, 1 - point * _GRID, 2 * _FAR)
        return point is not None

    def _envy_fact(self, agent: int, other: int, held: Sequence[int]) -> Fact | None:
        """The strongest that the case grants, given what the other is known to hold."""
        if self.among == "envy-free":
            return self.division.no_envy(agent, other)
        row = self.division.values[agent]
        return self.division.no_envy(agent, other, min(held, key=lambda g: row.get(g, 0))) if held else None

    def _held(self, agent: int) -> list[int]:
        return [good for good, case in enumerate(self.division.known) if case.get(agent)]

    def restrict(self, pair: Pair, holds: bool | None) -> None:
        """None opens the pair again."""
        (good, other), case = pair, self.division.known[pair[0]]
        was_held = case.pop(other, False)
        if holds is not None:
            case[other] = holds
        self._program.bound_column(self._columns[good, other], holds is True, holds is not False)
        if self.among == "efx" and (holds or was_held):
            held = self._held(other)
            for agent, size in enumerate(self._tops):
                if (row := self._envy.get((agent, other))) is not None:
                    fact = self._envy_fact(agent, other, held)
                    self._program.bound_row(row, -fact.constant / size if fact else -_FAR, 2 * _FAR)
                    self._facts.pop(row, None)
                    self._facts |= {row: (fact, size)} if fact else {}

    def solve(self, goal: float) -> Estimate | None:
        """Adds rows for as long as they might bring the estimate below the goal."""
        while True:
            self.solves += 1
            if (solution := self._program.solve()) is None:
                return None
            value = solution.objective * (self._top if self.measure == "total" else 1)
            shares = {p: x for p, x in zip(self._columns, solution.columns, strict=False) if x > NEARLY}
            if value < goal - NEARLY or not (
                self._add_envy(shares, solution) | self._add_tangents(shares, solution, goal)
            ):
                return Estimate(value, shares, solution.duals)

    def _add_envy(self, shares: dict[Pair, float], solution: Solution) -> bool:
        if self.among not in ("efx", "envy-free"):
            return False
        before, values = len(self._envy), self.division.values
        held = [self._held(agent) for agent in self.division.agents]
        for agent, (row, size) in enumerate(zip(values, self._tops, strict=True)):
            seen = [0.0] * len(values)
            for (good, holder), share in shares.items():
                seen[holder] += share * row.get(good, 0)
            bar = seen[agent] + size * (solution.columns[self._slack] + NEARLY)
            for other, theirs in enumerate(seen):
                if theirs > bar and other != agent and (agent, other) not in self._envy:
                    fact = self._envy_fact(agent, other, held[other])
                    if fact and theirs > bar + fact.constant:
                        self._envy[agent, other] = self._add(fact, size)
        return len(self._envy) > before

    def _add_tangents(self, shares: dict[Pair, float], solution: Solution, goal: float) -> bool:
        if not self._logs:
            return False
        held: list[list[tuple[int, float]]] = [[] for _ in self._logs]
        for (good, agent), share in shares.items():
            held[agent].append((self.division.values[agent].get(good, 0), share))
        levels = list(map(_water_level, held))
        excess = [solution.columns[column] - log for column, (_, log) in zip(self._logs, levels, strict=True)]
        if sum(excess) < min(_MUCH, _SHARE_TO_CUT * (solution.objective - goal)):
            return False
        bar = max(NEARLY, sum(excess) / len(excess) / 2)
        return sum(self._add_tangent(a, levels[a][0]) for a, gap in enumerate(excess) if gap > bar) > 0

    def drafts(self, estimate: Estimate) -> Iterator[Draft]:
        """A leaf of short numbers, and then a more precise one."""
        logs: dict[int, float] = defaultdict(float)
        for (agent, point), row in self._tangents.items():
            logs[agent] -= estimate.duals[row] * point * _GRID
        for digits in (3, 9):
            unit = 10 ** (digits + len(str(self._top)) * (self.measure != "total"))
            factor = unit * (self._top if self.measure == "total" else 1)
            times = [
                (f, round(-estimate.duals[row] * factor / size)) for row, (f, size) in self._facts.items()
            ]
            weights = [max(1, round(unit * math.exp(-logs[agent]))) for agent in range(len(self._logs))]
            yield Draft(unit * (self.measure != "none"), weights or None, [t for t in times if t[1] > 0])


def _program_for(pairs: int, deadline: Deadline) -> "Simplex | Glop":
    if pairs <= _MOST_PLAIN_PAIRS:
        return Simplex()
    from efx_verified.search.bounding.glop import Glop

    return Glop(deadline)


def _bent(ratio: float) -> float:
    return ratio if ratio <= 1 else 1 + math.log(ratio)


def _water_level(held: list[tuple[int, float]]) -> tuple[float, float]:
    """For her values with their shares: the level whose tangent is lowest, and the logarithm it grants."""
    rest, room, log = sum(value * share for value, share in held), 1.0, 0.0
    for value, share in sorted(held, reverse=True):
        if not value or value * room <= rest or room - share < NEARLY:
            break
        rest, room, log = rest - value * share, room - share, log + share * math.log(value)
    level = max(rest / room, 1e-3)
    return level, log + room * math.log(level)
