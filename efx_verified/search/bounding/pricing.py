"""One leaf for the total under constraints: the duals of a linear program that gains pairs as they pay."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from efx_verified.model.bulk import lowest
from efx_verified.model.instance import Bundles
from efx_verified.model.refutation import Pair
from efx_verified.search.bounding.division import Division, Fact
from efx_verified.search.bounding.glop import Glop
from efx_verified.search.bounding.leaves import Draft
from efx_verified.support.runtime import Deadline, progress

_MOST_ROUNDS = 30
_NEW_PAIRS = 3  # in each round, for each agent and for each good
_FINE_UNIT = 10**6 * 2520  # most duals that are no whole numbers have small denominators


def priced_draft(division: Division, bundles: Bundles, deadline: Deadline) -> Draft:
    """The bundles are feasible. Whenever it stops, the leaf holds, though it may then show less."""
    program = _Program(division, deadline)
    program.add([(good, agent) for agent, bundle in enumerate(bundles) for good in bundle])
    gains = program.values
    gains = gains - gains.mean(axis=0) - gains.mean(axis=1, keepdims=True) + 2
    best: tuple[float, list[tuple[Fact, float]]] = (np.inf, [])
    for turn in range(_MOST_ROUNDS):
        progress.info("bounding the total, on %d pairs", program.size)
        if not (program.add(program.promising(gains)) or not turn) or (priced := program.solve()) is None:
            break
        reached, ceiling, facts, gains = priced
        best = min(best, (ceiling, facts), key=lambda each: each[0])
        if best[0] - reached < 1e-7:
            break
    amounts = [(fact, dual * program.top) for fact, dual in best[1]]
    unit = 1 if all(abs(amount - round(amount)) < 1e-7 for _, amount in amounts) else _FINE_UNIT
    return Draft(unit, None, [(fact, times) for fact, x in amounts if (times := round(x * unit)) > 0])


class _Program:
    """Values are shares of the highest."""

    def __init__(self, division: Division, deadline: Deadline) -> None:
        self.division, self.size, self._glop = division, 0, Glop(deadline, dual=False)
        self.values = np.zeros((len(division.agents), len(division.goods)))
        for line, row in zip(self.values, division.values, strict=True):
            line[np.fromiter(row, int, len(row))] = np.fromiter(row.values(), float, len(row))
        self.top = float(self.values.max()) or 1.0
        self.values /= self.top
        self._is_open = np.ones(self.values.shape, bool)  # neither a column yet, nor barred
        for agent, barred in division.instance.terms.conflicts.items():
            self._is_open[agent, list(barred)] = False
        self._lots = np.random.default_rng(0).random(self.values.shape, np.float32) * 1e-7
        for least, most in division.seats:
            self._glop.add_row({}, least, min(most, len(division.agents)))
        self._rows: dict[int, int] = {}  # of each count that the columns could break
        self._waiting: dict[int, dict[int, float]] = defaultdict(dict)

    def add(self, pairs: Iterable[Pair]) -> bool:
        glop, columns = self._glop, {}
        for good, agent in pairs:
            is_pinned = agent in self.division.known[good]
            columns[good, agent] = column = glop.add_column(float(self.values[agent, good]), is_pinned, 1)
            glop.extend_row(good, {column: 1})
            self._is_open[agent, good] = False
        for cell, members in self.division.cells(columns).items():
            count, terms = self.division.tally.count_of(cell), {columns[pair]: 1.0 for pair in members}
            if cell in self._rows:
                glop.extend_row(self._rows[cell], terms)
                continue
            self._waiting[cell] |= terms
            if count.least or count.most < len(self._waiting[cell]):
                self._rows[cell] = glop.add_row(self._waiting.pop(cell), count.least, min(count.most, 10**9))
        self.size += len(columns)
        return bool(columns)

    def promising(self, gains: Any) -> list[Pair]:
        losses = np.where(self._is_open & (gains > 1e-9), self._lots - gains, np.inf)
        chosen = np.zeros(losses.shape, bool)
        np.put_along_axis(chosen, lowest(losses, _NEW_PAIRS), True, 1)
        np.put_along_axis(chosen.T, lowest(losses.T, _NEW_PAIRS), True, 1)
        return [(good, agent) for agent, good in np.argwhere(chosen & (losses < np.inf)).tolist()]

    def solve(self) -> tuple[float, float, list[tuple[Fact, float]], Any] | None:
        """The total so far, one that nothing exceeds, the facts behind it, and what each pair would add."""
        if (solution := self._glop.solve()) is None:
            return None
        gains, facts = self.values - np.array(solution.duals[: len(self.division.goods)]), []
        for cell, row in self._rows.items():
            if abs(dual := solution.duals[row]) > 1e-12:
                facts.append((fact := self.division.count_fact(cell, dual < 0), abs(dual)))
                for who, amounts, _ in fact.parts:
                    everything = slice(None)
                    gains[everything if who is None else who, list(amounts) if amounts else everything] -= (
                        dual
                    )
        return solution.objective, solution.objective + gains[self._is_open & (gains > 0)].sum(), facts, gains
