"""Branch and bound that writes its proof as it goes. It finds the best allocation of a class on the way."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count

from efx_verified.model.ceiling import Among, Ceiling, Leaf, Measure
from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import from_units
from efx_verified.model.refutation import Pair
from efx_verified.search.bounding.division import Division, Fact
from efx_verified.search.bounding.leaves import LONGEST_TIE, Draft, closes, tie
from efx_verified.search.bounding.relaxation import NEARLY, Estimate, Relaxation
from efx_verified.support.runtime import Deadline, progress

_LOOSENESS = 10**6  # a product too long to tie is bounded within one part in so many
_LARGEST_VALUE = 10**30  # in units. Above it, the numbers of a leaf could be too long to write


def suits(division: Division) -> bool:
    return all(value < _LARGEST_VALUE for row in division.values for value in row.values())


@dataclass
class _Case:
    settled: dict[Pair, bool]
    hope: float  # an estimate of the most that it could hold
    solved_for: int | None = None  # the best score at that time
    step: Leaf | Pair | None = None
    halves: Sequence["_Case"] = ()


class Tree:
    """With a measure, `bundles` must be in the class, and with Nash welfare give everyone something.

    With none, or among the no-worse, the search is for a proof only, and ends at an allocation that rules
    that out. Either way, `better` is the best that it has met.
    """

    def __init__(
        self, division: Division, measure: Measure, among: Among, bundles: Bundles, deadline: Deadline
    ) -> None:
        self.division, self.measure, self.among, self._deadline = division, measure, among, deadline
        self._first = self._own = division.own(bundles)
        self._relaxation = Relaxation(division, measure, among, self._own, deadline)
        self.better: Bundles | None = None
        self._root, self.size, self._turns = _Case({}, math.inf), 1, count(1)
        self._open: list[tuple[float, int, _Case]] = [(0, 0, self._root)]
        self._settled, self._is_stuck = self._root.settled, False
        self.gap = math.inf  # between the first estimate and the best, in the logarithm of the mean value

    @cached_property
    def _stakes(self) -> list[list[float]]:
        """For each good, its value to each agent: as a share of her total, unless values are added up."""
        rows = self.division.values
        sums = [sum(row.values()) or 1 for row in rows]
        sums = [max(sums)] * len(sums) if self.measure == "total" else sums
        pairs = list(zip(rows, sums, strict=True))
        return [[row.get(good, 0) / whole + 0.001 for row, whole in pairs] for good in self.division.goods]

    def _score(self, own: list[int]) -> int:
        return math.prod(own) if self.measure == "nash" else sum(own) if self.measure == "total" else -1

    @property
    def is_exact(self) -> bool:
        return self._score(self._own) < LONGEST_TIE

    @property
    def _highest(self) -> int:
        score = self._score(self._own)
        return score if self.is_exact else score + score // _LOOSENESS

    def ceiling(self) -> Ceiling:
        """Once the tree is complete."""
        proof, waiting = list[Leaf | Pair](), [self._root]
        while waiting:
            proof += [step] if (step := (case := waiting.pop()).step) else []
            waiting += reversed(case.halves)
        power = len(self._own) if self.measure == "nash" else 1
        at_most = from_units(max(0, self._highest), self.division.scale**power)
        return Ceiling(self.measure, self.among, at_most, proof)

    def grow(self, solves: float) -> bool:
        """Until so many linear programs have been solved in all. Returns whether the tree is complete."""
        while self._open and not self._is_stuck:
            if self._relaxation.solves >= solves or not self._deadline.remaining():
                return False
            progress.info("proving how good it is: %d cases", self.size // 2)
            *_, case = heappop(self._open)
            if case.solved_for != self._highest:
                self._enter(case)
                step, case.solved_for = self._step(case), self._highest
                if step is None:
                    self._is_stuck = True
                elif isinstance(step, Draft):
                    case.step = step.leaf()
                else:
                    case.step = step
                    self._wait(case)  # a better allocation may yet make the split needless
            elif isinstance(pair := case.step, tuple) and not isinstance(pair, Leaf):
                case.halves = [_Case({**case.settled, pair: holds}, case.hope) for holds in (True, False)]
                self.size += 2
                for half in reversed(case.halves):
                    self._wait(half)
        return not self._is_stuck

    def _wait(self, case: _Case) -> None:
        """The most hopeful case comes first, which keeps the tree small. With no measure, the latest does."""
        heappush(self._open, (-case.hope * (self.measure != "none"), -next(self._turns), case))

    def _enter(self, case: _Case) -> None:
        for pair in self._settled.keys() - case.settled.keys():
            self._relaxation.restrict(pair, None)
        for pair, holds in case.settled.items():
            if self._settled.get(pair) != holds:
                self._relaxation.restrict(pair, holds)
        self._settled = case.settled

    def _step(self, case: _Case) -> Draft | Pair | None:
        """A leaf or a split. None if there is no going on."""
        goal = math.log(self._highest + 1) if self.measure == "nash" else self._highest + 1
        if (estimate := self._relaxation.solve(goal)) is None:
            return self._closing([self._plain([])]) or self._split({}, ())
        case.hope = estimate.value
        if case is self._root and self.measure == "nash":
            self.gap = (estimate.value - goal) / len(self._own)
        if estimate.value < goal - 1e-9 and (draft := self._closing(self._relaxation.drafts(estimate))):
            return draft
        if any(share < 1 - NEARLY for share in estimate.shares.values()):
            return self._split(estimate.shares, ())
        return self._at_an_allocation(case, estimate)

    def _at_an_allocation(self, case: _Case, estimate: Estimate) -> Draft | Pair | None:
        division, bundles = self.division, [list[int]() for _ in self._own]
        for good, agent in estimate.shares:
            bundles[agent].append(good)
        own = division.own(bundles)
        broken = list(self._broken(bundles, own))
        if not broken and (self.measure == "none" or self._score(own) > self._score(self._own)):
            self.better, self._own = bundles, own
            return None if self.measure == "none" or self.among == "no-worse" else self._step(case)
        granted = [fact for fact, pair in broken if pair is None or division.known[pair[0]].get(pair[1])]
        drafts = [self._plain([(fact, 1)]) for fact in granted[:2]]
        if self.measure != "none":
            drafts.append(tie(own) if self.measure == "nash" else Draft(1))
        return self._closing(drafts) or self._split(estimate.shares, [pair for _, pair in broken if pair])

    def _broken(self, bundles: Bundles, own: list[int]) -> Iterator[tuple[Fact, Pair | None]]:
        """The facts of the class that an allocation breaks, each with any pair that it needs to hold."""
        division, pairs = self.division, [(g, a) for a, bundle in enumerate(bundles) for g in bundle]
        for cell, members in division.cells(pairs).items():
            if not (span := division.tally.count_of(cell)).least <= len(members) <= span.most:
                yield division.count_fact(cell, len(members) < span.least), None
        for agent, row in enumerate(division.values):
            if self.among == "no-worse" and own[agent] < self._first[agent]:
                yield division.no_worse(agent, self._first[agent]), None
            for other, bundle in enumerate(bundles) if self.among in ("efx", "envy-free") else ():
                excess = sum(row.get(good, 0) for good in bundle) - own[agent]
                if self.among == "envy-free" and excess > 0:
                    yield division.no_envy(agent, other), None
                for good in bundle if self.among == "efx" else ():
                    if excess > row.get(good, 0):
                        yield division.no_envy(agent, other, good), (good, other)

    def _plain(self, facts: list[tuple[Fact, int]]) -> Draft:
        """A leaf that leaves the measure out, and so can only show that its case is empty."""
        return Draft(0, [0] * len(self._own) if self.measure == "nash" else None, facts)

    def _closing(self, drafts: Iterable[Draft]) -> Draft | None:
        allowance, goal = self.division.allowance - len(self._settled), self._highest + 1
        return next((d for d in drafts if d.cost <= allowance and closes(self.division, d, goal)), None)

    def _split(self, shares: dict[Pair, float], suspects: Iterable[Pair]) -> Pair | None:
        """The open pair with most at stake and most in doubt."""
        division, known = self.division, self.division.known

        def merit(pair: Pair) -> float:
            (good, agent), share = pair, min(1, shares.get(pair, 0))
            stake = self._stakes[good][agent] * sum(self._stakes[good])
            return float(stake * (share * (1 - share) + 1e-9) ** 0.3 * share**0.6)

        everything = ((good, agent) for good in division.goods for agent in division.agents)
        for pairs in (suspects, shares, everything):
            if free := [(good, agent) for good, agent in pairs if agent not in known[good]]:
                return max(free, key=merit)
        return None
