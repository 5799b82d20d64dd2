"""Exhaustive search under constraints, chores or entitlements: all the holders of one good at a time."""

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from itertools import combinations

from efx_verified.model.numbers import common_denominator, in_units
from efx_verified.model.valuations import Additive
from efx_verified.search.brute.quotas import Quotas
from efx_verified.search.problem import Holders, Problem
from efx_verified.support.runtime import Deadline


class TermsSearch:
    """`hope` is the best that each agent can still end with: the most value, or the least cost.

    A branch ends when a bound cannot be met, or when some envy is beyond all hope. At a leaf that test is
    EFX. Pins are in the bundles from the start, and count in `hope` but not in `weights` or `worth`.
    """

    spare = 0  # no good is left out

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline = problem, deadline
        instance = problem.instance
        self.terms, self.agents, goods = instance.terms, instance.graph.vertices, range(len(instance.goods))
        self.weights = [
            v.weights if problem.fair and isinstance(v, Additive) else {} for v in instance.valuations
        ]
        self.loads = [self.terms.load_of(agent, len(goods)) for agent in self.agents]
        scale = common_denominator(self.terms.entitlements.values())
        self.shares = [in_units(self.terms.entitlements.get(agent, 1), scale) for agent in self.agents]
        common = math.lcm(*self.shares)
        self.factors = [common // share for share in self.shares]  # to multiply by, in place of dividing
        importance = [0.0] * len(goods)
        for weights in self.weights:
            total = sum(weights.values())
            for good, weight in weights.items():
                importance[good] += weight / (total or 1)
        self.order = sorted(goods, key=lambda good: -importance[good])
        self.pins = [self.terms.pins.get(agent, frozenset()) for agent in self.agents]
        self.pinned = Counter(good for pins in self.pins for good in pins)
        self.bundles = [set(pins) for pins in self.pins]
        self.quotas = Quotas(self.terms, self.bundles, self.order) if self.terms.quotas else None
        self.pin_values = [self._set_pins_aside(agent) for agent in self.agents]
        self.remaining = [sum(weights.values()) for weights in self.weights]
        self.seats_left = sum(self.terms.seats_of(good)[1] - self.pinned[good] for good in goods)
        self.counts = [0] * len(goods)
        self.worth: list[dict[int, int]] = [{} for _ in self.agents]  # worth[i][j] is v_i(X_j)
        # Times a factor: what her own bundle must reach; or, with chores, what each other bundle must.
        self.need = [0] * len(self.agents)
        self.depth = 0  # how many goods of the order have their holders
        self.hope = [0] * len(self.agents)

    def _set_pins_aside(self, agent: int) -> int:
        """Drops the weights of her pins and of what she cannot add to them. Returns her value of the pins."""
        self.deadline.check()
        weights, pins = self.weights[agent], self.pins[agent]
        aside = pins.union(*(self.terms.clashing.get(good, ()) for good in pins))
        if aside := aside.union(self.quotas.shut_out(agent, weights) if self.quotas else ()):
            self.weights[agent] = {good: weight for good, weight in weights.items() if good not in aside}
        return sum(weights.get(good, 0) for good in pins)

    def _may_hold_pins(self, agent: int) -> bool:
        pins = self.pins[agent]
        return len(pins) <= self.loads[agent][1] and all(
            agent in self.problem.candidates[good] and pins.isdisjoint(self.terms.clashing.get(good, ()))
            for good in pins
        )

    def solutions(self, promising: Callable[[], bool] = lambda: True) -> Generator[Holders, None, None]:
        """Every solution, but none below a node that is not `promising`."""
        can_begin = all(map(self._may_hold_pins, self.terms.pins)) and self._meets_quotas(0)
        branches: list[Iterator[bool]] = [iter([can_begin])]
        while branches:
            self.deadline.check()
            depth = self.depth = len(branches) - 1
            if not next(branches[-1], False):
                branches.pop()
            elif not (self._is_open(depth) and promising()):
                continue
            elif depth < len(self.order):
                branches.append(self._assignments(depth))
            elif not any(map(self._wastes, self.agents)):
                yield self.problem.holders(self.bundles)

    def _assignments(self, depth: int) -> Iterator[bool]:
        """Applies, yields and undoes each choice of holders for the next good."""
        terms, bundles, good = self.terms, self.bundles, self.order[depth]
        able = [
            agent
            for agent in self.problem.candidates[good]
            if len(bundles[agent]) < self.loads[agent][1]
            and good not in bundles[agent]
            and good not in terms.conflicts.get(agent, ())
            and bundles[agent].isdisjoint(terms.clashing.get(good, ()))
        ]
        valuers = [(i, self.weights[i].get(good, 0)) for i in self.problem.instance.graph.edges[good]]
        pinned, need = self.pinned[good], self.need
        least, most = (bound - pinned for bound in terms.seats_of(good))
        self._shift(good, valuers, most, 1)
        for size in range(min(most, len(able)), max(least, 0) - 1, -1):
            self.counts[good] = pinned + size
            for holders in combinations(able, size):
                self._give(good, valuers, holders, 1)
                if self._meets_quotas(depth + 1):
                    self.need = self._raised(need, holders)
                    yield True
                self._give(good, valuers, holders, -1)
        self._shift(good, valuers, most, -1)
        self.need = need

    def _meets_quotas(self, depth: int) -> bool:
        if self.quotas is None:
            return True
        self.deadline.check()
        return self.quotas.can_be_met(depth)

    def _shift(self, good: int, valuers: list[tuple[int, int]], seats: int, sign: int) -> None:
        self.seats_left -= sign * seats
        for agent, weight in valuers:
            self.remaining[agent] -= sign * weight

    def _give(self, good: int, valuers: list[tuple[int, int]], holders: tuple[int, ...], sign: int) -> None:
        for holder in holders:
            self.bundles[holder] ^= {good}
            for agent, weight in valuers:
                self.worth[agent][holder] = self.worth[agent].get(holder, 0) + sign * weight

    def _raised(self, need: list[int], holders: tuple[int, ...]) -> list[int]:
        need = need.copy()
        for holder in holders:
            bundle, factor = self.bundles[holder] - self.pins[holder], self.factors[holder]
            for agent in (holder,) if self.terms.chores else self.agents:
                if (whole := self.worth[agent].get(holder, 0)) * factor <= need[agent]:
                    continue
                weights = self.weights[agent]
                if self.terms.chores:
                    need[agent] = (whole - min(weights.get(good, 0) for good in bundle)) * factor
                elif removable := bundle - self.bundles[agent]:
                    rest = sorted(weights.get(good, 0) for good in bundle)
                    rest.remove(min(weights.get(good, 0) for good in removable))
                    room = self.loads[agent][1] - len(self.pins[agent])
                    need[agent] = max(need[agent], sum(rest[::-1][:room]) * factor)
        return need

    def _is_open(self, depth: int) -> bool:
        if self.terms.loads:
            short = [
                max(0, least - len(bundle))
                for (least, _), bundle in zip(self.loads, self.bundles, strict=True)
            ]
            if sum(short) > self.seats_left or max(short) > len(self.order) - depth:
                return False
        for agent, worth in enumerate(self.worth):
            own, need = worth.get(agent, 0), self.need[agent]
            if self.terms.chores:
                self.hope[agent], lacking = own, 0
                for other, factor in enumerate(self.factors) if need else ():
                    if other != agent and (gap := -(-need // factor) - worth.get(other, 0)) > 0:
                        lacking += gap
                if lacking > self.remaining[agent]:
                    return False
            else:
                own += self._still_to_gain(agent, depth)
                self.hope[agent] = own + self.pin_values[agent]
                if need > own * self.factors[agent]:
                    return False
        return True

    def _still_to_gain(self, agent: int, depth: int) -> int:
        room = self.loads[agent][1] - len(self.bundles[agent])
        if room >= len(self.order) - depth:
            return self.remaining[agent]
        return sum(
            sorted((self.weights[agent].get(good, 0) for good in self.order[depth:]), reverse=True)[:room]
        )

    def _wastes(self, agent: int) -> bool:
        terms, mine, weights = self.terms, self.bundles[agent], self.weights[agent]
        for good, weight in weights.items():
            if good not in mine and self.counts[good] < terms.seats_of(good)[1]:
                spare = [g for g in mine - self.pins[agent] if self.counts[g] > terms.seats_of(g)[0]]
                for given_up in [set(), *({other} for other in spare)]:
                    kept = mine - given_up
                    if (
                        weight > sum(weights.get(other, 0) for other in given_up)
                        and len(kept) < self.loads[agent][1]
                        and kept.isdisjoint(terms.clashing.get(good, ()))
                        and (not self.quotas or self.quotas.allow(agent, good, given_up))
                    ):
                        return True
        return False
