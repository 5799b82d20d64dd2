"""Brings all counts within their bounds by small changes, where they overlap too much for a flow."""

import random
from collections.abc import Collection, Sequence

from efx_verified.heuristics.scale import Scale
from efx_verified.model.counts import FREE, Change, Steps, Tally
from efx_verified.support.runtime import Deadline

_DRAWS = 40  # of which the best is made
_STEPS, _STEPS_PER_BREACH = 60, 12
_LUCK = 0.1  # the chance to make a change for the worse


class Mender:
    def __init__(self, tally: Tally, scale: Scale, orientation: bool, rng: random.Random) -> None:
        self.tally, self.scale, self.orientation, self.rng = tally, scale, orientation, rng
        self.graph = tally.instance.graph

    def mend(self, deadline: Deadline) -> bool:
        """Returns whether it has succeeded, within a number of steps that suits the breaches."""
        tally, rng = self.tally, self.rng
        breached = list(tally.breached())
        for step in range(_STEPS + _STEPS_PER_BREACH * sum(map(self._excess, breached))):
            while breached and not self._excess(cell := rng.choice(breached)):
                breached.remove(cell)
            if not breached or (step > _STEPS and not deadline.remaining()):
                break
            options = [
                (self._harm(steps := tally.steps(change)), -self._gain(change), change, steps)
                for change in filter(self._is_possible, self._draws(cell))
            ]
            harm, _, change, steps = min(options, key=lambda each: each[:2], default=(0, 0, [], {}))
            if harm <= 0 or rng.random() < _LUCK:
                breached += [
                    each for each in steps if self._excess(each, steps[each]) and not self._excess(each)
                ]
                tally.move(change, steps)
        return next(tally.breached(), None) is None

    def _excess(self, cell: int, step: int = 0) -> int:
        count, number = self.tally.count_of(cell), self.tally.numbers[cell] + step
        return max(count.least - number, number - count.most, 0)

    def _harm(self, steps: Steps) -> int:
        return sum(self._excess(cell, step) - self._excess(cell) for cell, step in steps.items() if step)

    def _gain(self, change: Change) -> float:
        return sum(
            self.scale.gain(taker, good) - self.scale.gain(giver, good) for good, giver, taker in change
        )

    def _is_possible(self, change: Change) -> bool:
        bundles, edges = self.tally.bundles, self.graph.edges
        return len({good for good, _, _ in change}) == len(change) and all(
            taker == FREE or (good not in bundles[taker] and (not self.orientation or taker in edges[good]))
            for good, _, taker in change
        )

    def _draws(self, cell: int) -> list[Change]:
        """An agent of the cell gives up one of its goods, or takes one, and maybe the reverse too."""
        tally, rng, graph = self.tally, self.rng, self.graph
        agents, goods = tally.members(cell)
        if is_over := tally.numbers[cell] > tally.count_of(cell).most:
            held = (
                [(a, g) for a in agents for g in tally.bundles[a] if g in goods] if len(agents) == 1 else []
            )
            held = held or [(a, g) for g in goods for a in tally.holders[g] if a in agents]
            pairs = rng.choices(sorted(held), k=_DRAWS)
        else:
            pairs = list(zip(self._some(agents), self._some(goods), strict=False))
        changes: list[Change] = []
        given: int | None
        for agent, good in pairs:
            if is_over:
                given, taken = good, self._any(graph.edges_at[agent], range(len(graph.edges)))
            else:
                given, taken = rng.choice([*sorted(tally.bundles[agent]), None]), good
            giver = FREE if taken is None else rng.choice([FREE, rng.choice(tally.holders[taken] or [FREE])])
            change = [] if taken is None else [(taken, giver, agent)]
            if given is not None:
                anyone = self._any(graph.edges[given], graph.vertices)
                change.append((given, agent, rng.choice([giver, giver, FREE if anyone is None else anyone])))
            changes.append(change)
        return changes

    def _some(self, members: Collection[int]) -> list[int]:
        listed = members if isinstance(members, range) else sorted(members)
        return self.rng.choices(listed, k=_DRAWS) if listed else []

    def _any(self, likely: Sequence[int], everyone: Sequence[int]) -> int | None:
        among = self.rng.choice([likely, likely, everyone, everyone, ()])
        return self.rng.choice(among) if among else None
