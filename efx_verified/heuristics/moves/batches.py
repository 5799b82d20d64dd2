"""Thousands of chains at once, along pairs that cost little. Arrays sift them by gain, and then by envy."""

import random
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np

from efx_verified.heuristics.loop import Plan
from efx_verified.heuristics.moves.quota_sift import QuotaSift
from efx_verified.heuristics.objectives import Chains, Objective, rolled
from efx_verified.heuristics.states.dense import NOTHING, Table
from efx_verified.model.bulk import lowest
from efx_verified.model.counts import FREE, Change

_SHORTLIST = 40
# How many steps a chain takes from its first agent: to a holder of what she wants, and to a taker of hers.
_SHAPES = (1, 0), (2, 0), (1, 1), (0, 1), (2, 0), (3, 0), (2, 1)
_CHAINS = 220  # in a batch, times the square root of the number of agents
_PER_AIM = 100  # of those, at most so many for one fault
_CELLS = 1 << 19  # that are judged in one go, so that they stay in the cache
_MOST_OFFERED = 8  # of a bundle, for the choice of what goes in return
_NOISE = 0.3


def _best(options: Any, scores: Any) -> Any:
    """In each column, the option with the highest score. This is quicker than `argmax` across few rows."""
    return ((scores == scores.max(axis=0)) * (options + 1)).max(axis=0) - 1


class Batches:
    def __init__(self, state: Table, objective: Objective, regret: Any, rng: random.Random) -> None:
        """`regret[i, g]` is about what it costs the objective to give her the good, if that is known."""
        self.state, self.objective, self.rng = state, objective, np.random.default_rng(rng.getrandbits(64))
        self._shapes, rules = cycle(_SHAPES), state.rules
        loads, seats = np.array([*rules.loads, (-1, len(rules.seats) + 1)]), np.array([*rules.seats, (0, 1)])
        self._barred = np.zeros(state.by_agent.shape, bool)
        for agent, goods in [*rules.terms.conflicts.items(), *rules.set_aside.items()]:
            self._barred[agent, list(goods)] = True
        for agent, pins in rules.terms.pins.items():
            loads[agent] -= len(pins)
            seats[list(pins)] -= 1
        self._loads, self._seats = loads.clip(max=len(seats)).T, seats.clip(0, len(loads)).T
        self._quotas = QuotaSift(state)
        exclusive = [list(c.goods or ()) for c in state.tally.counts if c.per == "agent" and c.most == 1]
        excludes = np.zeros((len(rules.seats) * bool(exclusive) + 1,) * 2, bool)
        for clique in exclusive:
            excludes[np.ix_(clique, clique)] = True
        self._excludes: Any = excludes if exclusive else None
        losses = (state.by_agent & state.mask).astype(np.float32)
        losses *= -objective.rates(state.standing)[:, None]
        self._favourites, self._keenest = self._shortlists(losses[:-1, :-1])
        if regret is None:
            losses -= losses.min(axis=0, initial=0, where=state.by_agent > state.mask)
        self._wishes, self._takers = self._shortlists(losses[:-1, :-1] if regret is None else regret)
        self._count = int(_CHAINS * len(rules.loads) ** 0.5)
        self._barren = 0  # rounds in a row, with no heat, that changed nothing

    @property
    def exhausted(self) -> bool:
        return self._barren > 3 * len(_SHAPES)

    def _shortlists(self, costs: Any) -> tuple[Any, Any]:
        """For each agent the cheapest goods in order, and for each good the agents. Ties go by lot."""
        drawn = self.rng.random(costs.shape, np.float32)
        drawn *= 1e-5
        drawn += costs
        drawn[self._barred[:-1, :-1]] = np.inf
        wishes, takers = (
            np.pad(lowest(table, _SHORTLIST), ((0, 1), (0, 0)), constant_values=-1)
            for table in (drawn, drawn.T)
        )
        return wishes, takers

    def round(self, temperature: float, plan: Plan, aim: float) -> Iterator[tuple[Change, float]]:
        state = self.state
        wasting = list(state.envied.get(FREE, ()))
        for agent in self.rng.permutation(wasting)[:4].tolist():
            if change := state.thriftier(agent):
                yield change, 0
        chains = self._feasible(*self._draw(aim))
        bars = temperature * np.log(1 - self.rng.random(chains.own.shape[1]))
        left_out, welfare = self.objective.effects(chains)
        prices, relief = self._prices()
        margins = welfare - plan.left_out * left_out - bars + relief[chains.agents].sum(axis=0)
        margins[(welfare == 0) & (margins == -bars) & (self.rng.random(len(bars)) < 0.9)] = -1  # idle changes
        state.work += 400 + len(state.own) / 3 + state.faults / 2
        state.work += self._count * (0.08 * len(chains.own) + 0.03 * len(state.slots))
        alive = self._within_margin(chains, margins, prices)
        used = set[int]()
        for k in alive[np.argsort(-margins[alive], kind="stable")].tolist():
            if used.isdisjoint(agents := chains.agents[:, k].tolist()):
                change = chains.change(k)
                yield change, float(bars[k])
                if change[0][2] in state.holders[change[0][0]]:
                    used |= {*agents} - {FREE}
        self._barren = 0 if used or temperature else self._barren + 1

    def _draw(self, aim: float) -> tuple[Any, Any]:
        """Rings in which each agent takes a good from the next."""
        (forth, back), slots = next(self._shapes), self.state.slots
        held = (slots.ravel() % len(self._seats.T)).astype(np.min_scalar_type(len(self._seats.T)))
        self._taken = np.bincount(held, minlength=len(self._seats.T))
        self._rates = self.objective.rates(self.state.standing).astype(np.float32)
        seated = np.argsort(held, kind="stable") % slots.shape[1]
        first, wish = self._beginnings(aim)
        agents, goods = [first], []
        for step in range(forth):
            goods.append(self._among(self._wishes, agents[-1]) if step else wish)
            agents.append(self._givers(goods[-1], seated))
        for _ in range(back):
            goods.insert(0, self._parting(agents[0], goods[0] if goods else None, None))
            agents.insert(0, self._among(self._takers, goods[0]))
        goods.append(self._parting(agents[0], goods[0], agents[-1]))
        return np.array(agents), np.array(goods)

    def _beginnings(self, aim: float) -> tuple[Any, Any]:
        """Agents, each with a good to take. Many have a fault or are left out, or the good is."""
        state, rng = self.state, self.rng
        agents = rng.integers(len(state.own), size=self._count)
        (needy, poor), end = self.objective.needy(), 0
        groups = [list(state.envies), [other for other in state.envied if other != FREE], needy, poor]
        parts = []
        for group, share in zip(groups, (0.7 * aim, 0.3 * aim, 0.1, 0.1), strict=True):
            size = min(int(share * self._count), _PER_AIM * len(group))
            parts.append(slice(end, end := min(end + size, self._count)))
            agents[parts[-1]] = np.array(group, int)[
                rng.integers(len(group) or 1, size=end - parts[-1].start)
            ]
        wanted = agents[parts[3]].copy()
        agents[parts[3]] = self._among(self._keenest, wanted)
        goods = self._among(self._wishes, agents)
        for greedy in (slice(0, parts[0].stop, 2), parts[2]):
            goods[greedy] = self._among(self._favourites, agents[greedy])
        goods[parts[3]] = wanted
        if pairs := self.objective.wanted():
            size = min(self._count // 4, _PER_AIM * len(pairs))
            agents[-size:], goods[-size:] = np.array(pairs)[rng.integers(len(pairs), size=size)].T
        return agents, goods

    def _among(self, shortlists: Any, rows: Any) -> Any:
        """More often from the head of each list."""
        places = self.rng.random(len(rows), np.float32) ** 2 * (shortlists.shape[1] - 1e-3)
        return shortlists.take(rows * shortlists.shape[1] + places.astype(int))

    def _cells(self, agents: Any, goods: Any) -> Any:
        """NOTHING falls at the end of the row before, which is the same in every row."""
        return agents * self.state.by_agent.shape[1] + goods

    def _gains(self, agents: Any, goods: Any) -> tuple[Any, Any]:
        """What the goods are worth to the objective with these agents, and whether they hold them."""
        values, mask = self.state.by_agent.take(self._cells(agents, goods)), self.state.mask
        return (values & mask).astype(np.float32) * self._rates.take(agents), values > mask

    def _givers(self, goods: Any, seated: Any) -> Any:
        """A free seat or a holder; of many holders, more often one who cares little."""
        counts = self._taken[goods]
        draws = self.rng.random((3 if self._taken[:-1].max() > 8 else 1, len(goods)))
        places = (np.cumsum(self._taken) - self._taken)[goods] + (draws * counts).astype(int)
        holders = seated.take(places, mode="clip")
        if len(holders) > 1:
            holders = _best(holders, -self._gains(holders, goods)[0])[None]
        is_free = (counts < self._seats[1][goods]) & ((counts == 0) | (self.rng.random(len(goods)) < 0.75))
        return np.where(is_free | (goods == NOTHING), FREE, holders[0])

    def _parting(self, givers: Any, coming: Any, takers: Any) -> Any:
        """What each gives up: a good in the way of the coming one, or else about the best for the takers."""
        state, goods = self.state, self.state.slots.take(givers, axis=1)
        if len(goods) > _MOST_OFFERED:
            places = self.rng.integers(1 << 30, size=(_MOST_OFFERED, len(givers)))
            goods = np.take_along_axis(goods, places % (state.sizes[givers] + 1).clip(max=len(goods)), 0)
        scores, is_closed = _NOISE * self.rng.random(goods.shape, np.float32), goods == NOTHING
        if takers is not None:
            gains, is_held = self._gains(takers, goods)
            scores += gains - self._gains(givers, goods)[0]
            is_closed = is_held & ~(is_closed & (state.sizes[takers] > self._loads[0][takers]))
        if self._excludes is not None and coming is not None:
            scores += np.float32(100) * self._excludes.take(coming * len(self._excludes) + goods)
        return _best(goods, scores - np.float32(1000) * is_closed)

    def _feasible(self, agents: Any, goods: Any) -> Chains:
        """Those that the commonest counts allow. Nobody leaves a full good, as that is mostly waste."""
        state, given = self.state, rolled(goods, 1)
        cells, is_nothing, sizes = self._cells(agents, goods), goods == NOTHING, state.sizes[agents]
        taken = state.by_agent.take(cells)
        bad = np.where(
            is_nothing, sizes <= self._loads[0][agents], (taken > state.mask) | self._barred.take(cells)
        )
        bad |= (given == NOTHING) & (sizes >= self._loads[1][agents])
        is_spare = (self._seats[0] < self._taken) & (self._taken < self._seats[1])
        bad |= (agents == FREE) & ~is_nothing & ~is_spare[goods]
        for shift in range(1, len(agents) // 2 + 1):
            bad |= (agents == rolled(agents, shift)) | (goods == rolled(goods, shift))
        kept = ~bad.any(axis=0)
        if self._quotas.layers:
            kept[kept] = self._quotas.allows(agents[:, kept], goods[:, kept])
        agents, goods, given, taken = (each.compress(kept, axis=1) for each in (agents, goods, given, taken))
        lost = state.by_agent.take(self._cells(agents, given))
        values = [(each & state.mask).astype(np.int64) for each in (taken, lost, state.standing[agents])]
        return Chains(agents, goods, *values)

    def _prices(self) -> tuple[Any, Any]:
        """For each agent, the price of her faults, and the cost of those around her."""
        state = self.state
        prices, relief = np.full(len(state.sizes), state.price), np.zeros(len(state.sizes))
        prices[list(state.surcharge)] *= list(state.surcharge.values())
        if state.faults:
            agents = np.repeat(list(state.envies), list(map(len, state.envies.values())))
            others = np.array([other for sizes in state.envies.values() for other in sizes])
            sizes = np.array([size for sizes in state.envies.values() for size in sizes.values()])
            for ends in (agents, others):
                np.add.at(relief, ends, prices[agents] * (state.fee + sizes))
            relief[FREE] = 0
        return prices, relief

    def _within_margin(self, chains: Chains, margins: Any, prices: Any) -> Any:
        """The chains whose margins pay for the envy between their agents and all the others."""
        state, alive, size = self.state, np.flatnonzero(margins > 0), max(1, _CELLS // len(prices))
        for place in range(len(chains.agents)) if self._excludes is not None else ():
            alive = alive[
                self._excludes[chains.goods[place, alive], self._bundles(chains, place, alive)].sum(axis=0)
                < 2
            ]
        after = (chains.own + chains.taken - chains.given).clip(0).astype(state.threat.dtype)
        is_envious = np.zeros(len(prices), bool)
        is_envious[list(state.envies)] = True
        for are_rows in (True, False):
            for place, agents in enumerate(chains.agents):
                todo = alive[agents[alive] != FREE]
                if are_rows:
                    todo = todo[is_envious[agents[todo]] | (after[place, todo] < chains.own[place, todo])]
                step = size if are_rows else max(1, size // len(state.slots))
                for part in (todo[start : start + step] for start in range(0, len(todo), step)):
                    if are_rows:
                        threats, own = state.threat.take(agents[part], axis=0), after[place, part, None]
                    else:
                        seen = state.by_good.take(self._bundles(chains, place, part), axis=0)
                        threats, own = state.threats(seen, state.rooms), state.standing
                    threats[np.arange(len(part)), chains.agents[:, part]] = 0
                    which, other = np.divmod(found := np.flatnonzero(threats > own), len(prices))
                    owns, price = (
                        (own[which, 0], prices[agents[part[which]]])
                        if are_rows
                        else (own[other], prices[other])
                    )
                    costs = price * (state.fee + 1 - owns / threats.take(found))
                    margins[part] -= np.bincount(which, costs, len(part))
                    state.work += 40 + threats.nbytes / 5000 + len(found) / 30
                alive = alive[margins[alive] > 0]
        return alive

    def _bundles(self, chains: Chains, place: int, part: Any) -> Any:
        """Those of the agents in one place of some chains, once the chains are made."""
        bundles = self.state.slots.take(chains.agents[place, part], axis=1)
        freed = (bundles == chains.goods[place - 1, part]).argmax(axis=0)
        bundles[freed, np.arange(len(part))] = chains.goods[place, part]
        return bundles
