"""Shows by counting that pins and quotas cannot be met, and blames few terms for it.

By Farkas' lemma there is such a cut whenever the bounds cannot be met even in fractions.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from efx_verified.model.refutation import Cut
from efx_verified.model.rules import Rules
from efx_verified.search.refuting.counting_program import Program
from efx_verified.search.refuting.counting_table import Classes, Table, alike, apart
from efx_verified.support.runtime import Deadline, progress

_FEW_COLUMNS, _MOST_ENTRIES = 5000, 30_000_000
_FEW_TERMS = 8  # up to this many, each is tested for whether it is needed
_ROUNDS_TO_TIGHTEN = 10

Found = TypeVar("Found")


def start_or_cut(
    start: Callable[[], Found | None], rules: Rules, orientation: bool, deadline: Deadline
) -> Found | Cut | None:
    """A search for a `start` is slow to give up, so the quick part of the counting goes before it."""
    return (
        _Counting(rules, orientation, deadline.part(0.5)).at_a_glance()
        or start()
        or _Counting(rules, orientation, deadline.part(0.5)).pair_by_pair()
    )


class _Counting:
    def __init__(self, rules: Rules, orientation: bool, deadline: Deadline) -> None:
        self.rules, self.orientation, self.deadline = rules, orientation, deadline
        self._agents, self._goods = apart(len(rules.loads)), apart(len(rules.seats))
        self._is_small = len(self._agents) * len(self._goods) <= _FEW_COLUMNS

    def at_a_glance(self) -> Cut | None:
        """Quick at any size: in a large instance, a cut must treat like agents alike, or like goods."""
        progress.info("adding up the bounds")
        if self._is_small:
            return self._in_detail()
        agents, goods = alike(self.rules)
        halves = {"agent": self._table(self._agents, goods), "good": self._table(agents, self._goods)}
        for half in filter(None, halves.values()):
            if cut := _of_one_count(half):
                return cut
        for table in filter(None, [self._table(agents, goods), *halves.values()]):
            if len(table.open) <= _FEW_COLUMNS and (cut := _of_few_terms(table, self.deadline)):
                # A contradiction within one agent's terms, or one good's, is the plainest cause.
                causes = (_of_few_terms(half, self.deadline, per) for per, half in halves.items() if half)
                return next(filter(None, causes), cut)
        return None

    def pair_by_pair(self) -> Cut | None:
        """After `at_a_glance` has found none."""
        progress.info("adding up the bounds, pair by pair")
        return None if self._is_small else self._in_detail()

    def _in_detail(self) -> Cut | None:
        table = self._table(self._agents, self._goods)
        return (_of_one_count(table) or _of_few_terms(table, self.deadline)) if table else None

    def _table(self, agents: Classes, goods: Classes) -> Table | None:
        """None if it would take too much memory, or if time is up."""
        terms, columns = self.rules.terms, len(agents) * len(goods)
        if self.orientation:
            columns = min(columns, sum(map(len, self.rules.instance.graph.edges_at)))
        sizes = {"good": len(self._agents), "agent": len(self._goods), "group": len(self._goods)}
        depth = 2 + sum(len(quota.members) / max(1, sizes[quota.per]) for quota in terms.quotas)
        rows = len(agents) * (len(terms.clashes) + sum(quota.per == "agent" for quota in terms.quotas))
        rows += len(goods) * sum(quota.per == "good" for quota in terms.quotas)
        if columns * depth + 10 * rows > _MOST_ENTRIES or not self.deadline.remaining():
            return None
        return Table(self.rules, self.orientation, agents, goods)


def _of_one_count(table: Table) -> Cut | None:
    """Pins exceed a most, or too few pairs are open for a least."""
    for sign, broken in ((-1, table.most < 0), (1, table.least > table.room)):
        for row in np.flatnonzero(broken & (table.sizes == 1)):
            return table.cut(sign * (np.arange(len(broken)) == row))
    return None


def _of_few_terms(table: Table, deadline: Deadline, per: str | None = None) -> Cut | None:
    """With `per`, only of the counts that are per agent, or per good."""
    program = Program(table, deadline)
    rows = np.array([per in (None, family.per) for family in table.families])[table.family]
    if (times := program.cut(rows, rows, tight=False)) is None:
        return None
    is_small = len(table.open) <= _FEW_COLUMNS
    need, allow = (rows, rows) if is_small else (times > 0, times < 0)
    if (tight := program.cut(need, allow, tight=True, rounds=_ROUNDS_TO_TIGHTEN)) is not None:
        times = tight
    families = np.unique(table.family[times != 0])
    for family in families if is_small and 1 < len(families) <= _FEW_TERMS else ():
        others = np.isin(table.family, table.family[times != 0]) & (table.family != family)
        if (smaller := program.cut(others, others, tight=True)) is not None:
            times = smaller
    return table.cut(times)
