"""Drops the chains of a batch that break a quota, which the loop would refuse one by one."""

from typing import Any

import numpy as np

from efx_verified.heuristics.objectives import rolled
from efx_verified.heuristics.starting.parts import Parts, parts_of
from efx_verified.heuristics.states.dense import NOTHING, Table
from efx_verified.model.counts import FREE
from efx_verified.model.terms import Per

_MOST_LAYERS, _MOST_CELLS = 3, 400_000  # of each kind of quota, and in each layer


class QuotaSift:
    """A layer is a set of quotas that share no member, so a holding counts in one of its cells at most."""

    def __init__(self, state: Table) -> None:
        self.state, self.layers = state, list[tuple[Per, Parts]]()
        agents, goods = len(state.own), len(state.holders)
        pins = [(agent, good) for agent, pins in state.rules.terms.pins.items() for good in pins]
        self._pins = np.array(pins, int).reshape(-1, 2).T
        self._widths: dict[Per, int] = {"agent": agents, "good": goods, "group": 1}
        for per, width in self._widths.items():
            counts = [count for count in state.tally.counts if count.rule == "quota"]
            for _ in range(_MOST_LAYERS):
                parts = parts_of(counts, per, agents if per == "good" else goods, _MOST_CELLS // width)
                self.layers += [(per, parts)] * bool(parts.bounds)
                counts = parts.left_over

    def _cells(self, per: Per, parts: Parts, agents: Any, goods: Any) -> Any:
        """Those below the width belong to no quota."""
        part = parts.of[agents if per == "good" else goods] * ((agents != FREE) & (goods != NOTHING))
        return part * self._widths[per] + {"agent": agents, "good": goods, "group": 0}[per] * (part > 0)

    def allows(self, agents: Any, goods: Any) -> Any:
        slots, is_allowed = self.state.slots, np.ones(agents.shape[1], bool)
        held = np.concatenate([[np.arange(slots.size) % slots.shape[1], slots.ravel()], self._pins], axis=1)
        held[0, held[1] == NOTHING] = FREE
        for per, parts in self.layers:
            width, bounds = self._widths[per], np.array([(-1 << 40, 1 << 40), *parts.bounds])
            numbers = np.bincount(self._cells(per, parts, *held), minlength=width * len(bounds))
            taken, given = (self._cells(per, parts, agents, each) for each in (goods, rolled(goods, 1)))
            for cells in (*taken, *given):
                after = numbers[cells] + (taken == cells).sum(axis=0) - (given == cells).sum(axis=0)
                least, most = bounds[cells // width].T
                is_allowed &= (least <= after) & (after <= most)
        return is_allowed
