"""What every state does: it keeps a feasible allocation with its faults, and tries a change at a price."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import Any

from efx_verified.model.counts import FREE, Change, Steps, Tally, reverse
from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import Number
from efx_verified.model.rules import Rules
from efx_verified.model.valuations import Additive

# An agent, whom she envies beyond EFX, and by what share of that bundle. Waste is envy of FREE.
Fault = tuple[int, int, float]
Owns = dict[int, Number]  # for those whom a change touches, the value of their bundles after it

GRAVE = 4.0  # when EF1 will do, this is added to the size of a fault that breaks that too
_WASTE = 0.1


class State(ABC):
    """A fault costs its size and a `fee`, times the `price` and its agent's `surcharge`."""

    def __init__(self, rules: Rules, bundles: Bundles, orientation: bool, envy_free: bool) -> None:
        """With `envy_free`, all envy is a fault. Faults are recorded once `take_stock` is called."""
        instance = rules.instance
        self.rules, self.orientation, self.envy_free = rules, orientation, envy_free
        self.agents, self.endpoints = instance.graph.vertices, instance.graph.edges
        self.edges_at, self.valuations = instance.graph.edges_at, rules.counted
        self.weights: list[dict[Any, int] | None] = [
            valuation.weights if isinstance(valuation, Additive) else None for valuation in self.valuations
        ]
        self.tally = Tally(instance, rules.counts if rules.terms.constrained else (), bundles)
        self.bundles, self.holders = self.tally.bundles, self.tally.holders
        self.has_slack = any(least < most for least, most in rules.terms.seats.values())
        self.own: list[Number] = [0] * len(self.agents)  # like all envy, without the pins
        self.envies: dict[int, dict[int, float]] = {}  # the size of each fault, by its agent
        self.envied: dict[int, dict[int, float]] = {}  # the same, by the other
        self.faults = self.grave = 0
        self.gravity, self.fee, self.price = 0.0, 0.0, 1.0
        self.surcharge: dict[int, float] = {}
        self.work = 0.0  # about a microsecond each. It is counted, not timed, so that runs repeat

    @abstractmethod
    def _revalue(self, change: Change) -> None:
        """Follow a change that the bundles have made."""

    @abstractmethod
    def _envy_around(self, agents: Collection[int]) -> Iterator[Fault]:
        """The envy from and towards these agents."""

    def _commit(self, agents: Collection[int]) -> None:  # noqa: B027
        """The change whose envy was last asked for will stay."""

    def move(self, change: Change, steps: Steps | None = None) -> None:
        """Make a change, and leave the faults as they are."""
        self.tally.move(change, self.tally.steps(change) if steps is None else steps)
        self._revalue(change)

    def take_stock(self) -> None:
        self.envies, self.envied, self.faults, self.grave = {}, {}, 0, 0
        self._record(chain(self._waste(self.agents, ()), self._envy_around(self.agents)))

    def owns_after(self, change: Change) -> Owns:
        owns, own, all_weights = Owns(), self.own, self.weights
        for good, giver, taker in change:
            for agent, sign in ((giver, -1), (taker, 1)):
                if agent == FREE:
                    continue
                if (weights := all_weights[agent]) is not None:
                    owns[agent] = owns.get(agent, own[agent]) + sign * weights.get(good, 0)
                elif agent not in owns:
                    bundle = self.bundles[agent] ^ {other for other, *ends in change if agent in ends}
                    owns[agent] = self.valuations[agent].value(bundle.intersection(self.edges_at[agent]))
                    self.work += 3 + len(bundle) / 2
        return owns

    def relief(self, agents: Collection[int]) -> float:
        """What the faults around these agents cost now."""
        cost, fee, surcharge = 0.0, self.fee, self.surcharge
        for centre in agents:
            if sizes := self.envies.get(centre):
                cost += surcharge.get(centre, 1) * (fee * len(sizes) + sum(sizes.values()))
            if sizes := self.envied.get(centre):
                cost += sum([surcharge.get(i, 1) * (fee + x) for i, x in sizes.items() if i not in agents])
                self.work += len(sizes) / 5
        return cost * self.price

    def attempt(self, change: Change, touched: Collection[int], allowance: float) -> bool:
        """Make a feasible change, unless the faults around it would cost more than the allowance."""
        for good, giver, taker in change:
            if giver != FREE and good not in self.bundles[giver]:
                return False
            if taker != FREE and (
                good in self.bundles[taker] or (self.orientation and taker not in self.endpoints[good])
            ):
                return False
        steps = self.tally.steps(change)
        self.work += 1 + len(steps)
        if not self.tally.allows(steps):
            return False
        self.move(change, steps)
        tempted, opened = self._tempted(steps) if self.has_slack else ([], [])
        tempted = [agent for agent in tempted if agent not in touched]
        wasting = [agent for agent in tempted if FREE in self.envies.get(agent, ())]
        found, fee, surcharge = [], self.fee, self.surcharge
        left = allowance / self.price + sum(surcharge.get(agent, 1) * (fee + _WASTE) for agent in wasting)
        for fault in chain(self._waste([*touched, *tempted], opened), self._envy_around(touched)):
            found.append(fault)
            if (left := left - surcharge.get(fault[0], 1) * (fee + fault[2])) < 0:
                self.move(reverse(change), {cell: -step for cell, step in steps.items()})
                return False
        if self.faults:
            stale = {(agent, other) for agent in touched for other in self.envies.get(agent, ())}
            stale |= {(agent, other) for other in touched for agent in self.envied.get(other, ())}
            self._forget([*stale, *((agent, FREE) for agent in wasting)])
        self._record(found)
        self._commit(touched)
        return True

    def thriftier(self, agent: int) -> Change:
        """The change that ends all her waste. One step alone may leave some, and would then earn nothing."""
        tally, before = self.tally, set(self.bundles[agent])
        while step := tally.waste(agent):
            tally.move(step, tally.steps(step))
            self.work += 40
        after = self.bundles[agent]
        change = [(good, FREE, agent) for good in after - before] + [(g, agent, FREE) for g in before - after]
        tally.move(undoing := reverse(change), tally.steps(undoing))
        return change

    def _tempted(self, steps: Steps) -> tuple[list[int], list[int]]:
        """After a change: the bystanders whose waste may differ, and the goods that have come in reach."""
        tally, agents, opened = self.tally, dict[int, None](), list[int]()
        for cell, step in steps.items():
            if not step or len((members := tally.members(cell))[0]) == 1:
                continue
            count, number = tally.count_of(cell), tally.numbers[cell]
            if number - step == count.most:
                opened += members[1]
            if number - step == count.least:
                agents |= dict.fromkeys(holder for good in members[1] for holder in self.holders[good])
            if number in (count.least, count.most):
                agents |= dict.fromkeys(self.envied.get(FREE, ()))
        return list(agents), [good for good in opened if len(self.holders[good]) < self.rules.seats[good][1]]

    def _waste(self, agents: Collection[int], opened: Iterable[int]) -> Iterator[Fault]:
        """That of these agents, and any new waste of these goods."""
        size = _WASTE + self.gravity
        for agent in agents if self.has_slack else ():
            self.work += 12
            if self.tally.waste(agent):
                yield agent, FREE, size
        known = {*agents, *self.envied.get(FREE, ())} if opened else set()
        for good in opened:
            for agent in self.endpoints[good]:
                self.work += 4
                if agent not in known and self.tally.gainful(agent, good):
                    known.add(agent)
                    yield agent, FREE, size

    def _size(self, agent: int, other: int, theirs: Number) -> float | None:
        """That of the fault between two agents, if any. `theirs` is her sum on the other's bundle."""
        whole, fair = self.rules.sides(agent, self.own[agent], other, theirs)
        least, most = self.rules.rest_range(agent, other, self.bundles, whole)
        self.work += 5
        return float((most - fair) / most) + self.gravity * (least > fair) if most > fair else None

    def _record(self, faults: Iterable[Fault]) -> None:
        for agent, other, size in faults:
            self.envies.setdefault(agent, {})[other] = self.envied.setdefault(other, {})[agent] = size
            self.faults += 1
            self.grave += size >= GRAVE
            self.work += 2

    def _forget(self, pairs: Iterable[tuple[int, int]]) -> None:
        for agent, other in pairs:
            self.faults -= 1
            self.grave -= self.envies[agent].pop(other) >= GRAVE
            del self.envied[other][agent]
            if not self.envies[agent]:
                del self.envies[agent]
            if not self.envied[other]:
                del self.envied[other]
