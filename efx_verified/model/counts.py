"""Feasibility in one form: every constraint is a count of holdings, with a least and a most."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.terms import Per
from efx_verified.model.valuations import Weighted

FREE = -1  # in place of an agent: a free seat

Move = tuple[int, int, int]  # a good, who gives it up, and who takes it
Change = list[Move]  # no good stands twice in one
Steps = dict[int, int]  # by how much a change moves the number in each cell


class Count(NamedTuple):
    """How many of the `goods` the `agents` hold: in all, or for each agent or good. None is everyone."""

    rule: str
    least: int
    most: int
    agents: Collection[int] | None = None
    goods: Collection[int] | None = None
    per: Per = "group"
    quota: int | None = None  # its place among the instance's quotas

    @property
    def members(self) -> Collection[int]:
        """What a quota or a clash lists."""
        return (self.agents if self.per == "good" else self.goods) or ()


class Breach(NamedTuple):
    """A constraint that an allocation breaks."""

    rule: str
    agent: int | None
    goods: tuple[int, ...]  # for a quota, the one good that it is about, if any
    quota: int | None = None
    number: int = 0  # of holdings that the quota counts


def counts_of(instance: Instance) -> list[Count]:
    terms, goods = instance.terms, range(len(instance.goods))
    return [
        *(Count("conflict", 0, 0, (agent,), barred) for agent, barred in terms.conflicts.items()),
        *(Count("clash", 0, 1, None, clique, "agent") for clique in _cliques(terms.clashing)),
        *(Count("load", *terms.load_of(agent, len(goods)), (agent,)) for agent in terms.loads),
        *(Count("seats", *terms.seats_of(good), None, (good,)) for good in goods),
        *(Count("pin", len(pins), len(pins), (agent,), pins) for agent, pins in terms.pins.items()),
        *(_count_of_quota(instance, index) for index in range(len(terms.quotas))),
    ]


def _count_of_quota(instance: Instance, index: int) -> Count:
    _, per, members, least, most = instance.terms.quotas[index]
    if most is None:
        most = max(least, len(members) * (len(instance.agents) if per == "group" else 1))
    agents, goods = (frozenset(members), None) if per == "good" else (None, frozenset(members))
    return Count("quota", least, most, agents, goods, per, index)


def _cliques(clashing: dict[int, set[int]]) -> Iterator[frozenset[int]]:
    """Sets of goods that all clash with each other. Every clash lies in one of them."""
    uncovered = {good: set(others) for good, others in clashing.items()}
    for good in sorted(uncovered, key=lambda good: (len(clashing[good]), good)):
        while uncovered[good]:
            clique, candidates = {good}, clashing[good]
            while candidates:
                clique.add(member := min(candidates & uncovered[good] or candidates))
                candidates = candidates & clashing[member]
            for member in clique:
                uncovered[member] -= clique
            yield frozenset(clique)


def reverse(change: Change) -> Change:
    return [(good, taker, giver) for good, giver, taker in change]


class Tally:
    """Who holds what, and the number in each cell. A count has one cell, or one for each agent or good."""

    def __init__(self, instance: Instance, counts: Sequence[Count], bundles: Bundles) -> None:
        self.instance, self.counts = instance, counts
        self._stride = max(len(instance.agents), len(instance.goods))
        self._of_good: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        self._of_agent: dict[int, list[tuple[int, bool, Collection[int] | None]]] = defaultdict(list)
        for index, count in enumerate(counts):
            for agent in count.agents or ():
                self._of_agent[agent].append((index * self._stride, count.per == "good", count.goods))
            for good in count.goods or () if count.agents is None else ():
                self._of_good[good].append((index * self._stride, count.per == "agent"))
        self._wishes: dict[int, list[int]] = {}
        self.bundles = [set(bundle) for bundle in bundles] or [set() for _ in instance.agents]
        self.holders: list[tuple[int, ...]] = [()] * len(instance.goods)
        self.numbers: dict[int, int] = defaultdict(int)
        for agent, bundle in enumerate(bundles):
            alone = (agent,)
            for good in bundle:
                self.holders[good] += alone
                for cell in self.cells(agent, good) if counts else ():
                    self.numbers[cell] += 1

    def cells(self, agent: int, good: int) -> list[int]:
        """Those in which this holding counts."""
        cells = [first + agent * each for first, each in self._of_good[good]]
        for first, each, goods in self._of_agent[agent]:
            if goods is None or good in goods:
                cells.append(first + good * each)
        return cells

    def count_of(self, cell: int) -> Count:
        return self.counts[cell // self._stride]

    def members(self, cell: int) -> tuple[Collection[int], Collection[int]]:
        """The agents and the goods of a cell."""
        count, member = self.count_of(cell), (cell % self._stride,)
        agents = self.instance.graph.vertices if count.agents is None else count.agents
        goods = range(len(self.holders)) if count.goods is None else count.goods
        return member if count.per == "agent" else agents, member if count.per == "good" else goods

    def full(self, agent: int, good: int) -> list[int]:
        """The cells that keep her from adding the good."""
        counts, numbers, stride = self.counts, self.numbers, self._stride
        return [cell for cell in self.cells(agent, good) if numbers[cell] >= counts[cell // stride].most]

    def breached(self) -> Iterator[int]:
        """The cells that are out of their bounds."""
        sizes = {"group": 1, "agent": len(self.bundles), "good": len(self.holders)}
        yield from sorted(cell for cell, number in self.numbers.items() if number > self.count_of(cell).most)
        for index, count in enumerate(self.counts):
            first = index * self._stride
            for cell in range(first, first + sizes[count.per]) if count.least else ():
                if self.numbers.get(cell, 0) < count.least:
                    yield cell

    def breaches(self) -> list[Breach]:
        """The same for people, by agent: each conflict, clash and pin stands alone."""
        found = set[Breach]()
        for cell in self.breached():
            count, (agents, goods) = self.count_of(cell), self.members(cell)
            if count.rule in ("seats", "quota"):
                agent = min(agents) if count.per == "agent" else None
                about = tuple(goods) if count.per == "good" or count.rule == "seats" else ()
                found.add(Breach(count.rule, agent, about, count.quota, self.numbers[cell]))
                continue
            (agent,) = agents
            some, size = self.bundles[agent].intersection(goods), (count.most + 1) * (count.rule != "load")
            if count.rule == "pin":
                some, size = set(goods) - some, 1
            found.update(Breach(count.rule, agent, each) for each in combinations(sorted(some), size))
        return sorted(found, key=lambda b: (b.agent is None, b.agent, not b.goods, b.goods, b.rule, b.quota))

    def steps(self, change: Change) -> Steps:
        steps: Steps = {}
        for good, giver, taker in change if self.counts else ():
            for cell in self.cells(giver, good) if giver != FREE else ():
                steps[cell] = steps.get(cell, 0) - 1
            for cell in self.cells(taker, good) if taker != FREE else ():
                steps[cell] = steps.get(cell, 0) + 1
        return steps

    def allows(self, steps: Steps) -> bool:
        for cell, step in steps.items():
            if step:
                count = self.counts[cell // self._stride]
                if not count.least <= self.numbers[cell] + step <= count.most:
                    return False
        return True

    def move(self, change: Change, steps: Steps) -> None:
        bundles, holders = self.bundles, self.holders
        for good, giver, taker in change:
            if giver != FREE:
                bundles[giver].remove(good)
                place = (held := holders[good]).index(giver)
                holders[good] = held[:place] + held[place + 1 :]
            if taker != FREE:
                bundles[taker].add(good)
                holders[good] += (taker,)
        for cell, step in steps.items():
            self.numbers[cell] += step

    def waste(self, agent: int) -> Change | None:
        """How she would gain by taking a free seat, and giving up at most one."""
        weights, terms, mine = self.weights(agent), self.instance.terms, self.bundles[agent]
        if agent not in self._wishes:
            self._wishes[agent] = sorted(weights, key=weights.__getitem__, reverse=True)
        has_room = len(mine) < terms.load_of(agent, len(self.holders))[1]
        bar, seats = 0 if has_room else min([weights.get(good, 0) for good in mine], default=0), terms.seats
        for good in self._wishes[agent]:
            if weights[good] <= bar:
                break
            is_free = good in seats and len(self.holders[good]) < seats[good][1]
            if is_free and (change := self.gainful(agent, good)):
                return change
        return None

    def gainful(self, agent: int, good: int) -> Change | None:
        """The same, for one good."""
        weights, mine = self.weights(agent), self.bundles[agent]
        if good in mine or not (weight := weights.get(good, 0)):
            return None
        if not (full := set(self.full(agent, good))):
            return [(good, FREE, agent)]
        for lost, other in sorted([(weights.get(other, 0), other) for other in mine]):
            if lost >= weight:
                break
            change = [(good, FREE, agent), (other, agent, FREE)]
            if full.issubset(self.cells(agent, other)) and self.allows(self.steps(change)):
                return change
        return None

    def weights(self, agent: int) -> dict[int, int]:
        valuation = self.instance.valuations[agent]
        return valuation.weights if isinstance(valuation, Weighted) else {}
