"""Exhaustive search, one good at a time, with pruning."""

from collections.abc import Callable, Generator, Iterator
from functools import lru_cache

from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Valuation
from efx_verified.search.brute.terms import TermsSearch
from efx_verified.search.problem import NOBODY, Holders, Problem
from efx_verified.support.runtime import Deadline


def allocations(problem: Problem, deadline: Deadline) -> Generator[Holders, None, None]:
    return search_for(problem, deadline).solutions()


def search_for(problem: Problem, deadline: Deadline) -> "Search | TermsSearch":
    return Search(problem, deadline) if problem.is_plain else TermsSearch(problem, deadline)


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class _Agent:
    """One agent's values of bundles that are given as bit masks."""

    def __init__(self, valuation: Valuation, valued: list[int]) -> None:
        self.valued = sum(1 << good for good in valued)
        self.value = lru_cache(1 << 16)(lambda mask: valuation.value(list(_members(mask))))
        self._less_one = lru_cache(1 << 16)(lambda mask: valuation.value_less_one(list(_members(mask))))

    def threat(self, bundle: int) -> Number:
        """The value that her own bundle must reach for EFX towards this one."""
        share = bundle & self.valued
        return self._less_one(share) if share == bundle else self.value(share)


class Search:
    """A branch ends when some agent's need exceeds her hope.

    Her hope is the value of her bundle with all her unassigned goods, and can only fall. Her need is the
    most that another bundle less one good is worth to her, and can only rise. At a leaf, this test is EFX.
    """

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline = problem, deadline
        pairs = list(zip(problem.instance.valuations, problem.valued, strict=True))
        self.agents = [_Agent(valuation, valued) for valuation, valued in pairs]
        self.valuers: list[list[int]] = [[] for _ in problem.candidates]
        importance = [0.0] * len(self.valuers)
        self.hope: list[Number] = [valuation.value(valued) for valuation, valued in pairs]
        for index, (valuation, valued) in enumerate(pairs):
            deadline.check()
            for good in valued:
                self.valuers[good].append(index)
                importance[good] += valuation.value((good,)) / (self.hope[index] or 1)
        self.order = sorted(range(len(importance)), key=lambda good: -importance[good])
        self.need: list[Number] = [0] * len(pairs)
        self.within_reach = [agent.valued for agent in self.agents]
        self.bundles = [0] * len(pairs)
        self.watchers: list[frozenset[int]] = [frozenset()] * len(pairs)
        self.holders = [NOBODY] * len(self.valuers)
        self.spare = problem.leftover

    def solutions(self, promising: Callable[[], bool] = lambda: True) -> Generator[Holders, None, None]:
        """Every solution, but none below a node that is not `promising`."""
        if not self.order:
            yield ()
            return
        branches = [self._assignments(self.order[0])]
        while branches:
            self.deadline.check()
            if next(branches[-1], None) is None:
                branches.pop()
            elif not promising():
                continue
            elif len(branches) == len(self.order):
                yield tuple(self.holders)
            else:
                branches.append(self._assignments(self.order[len(branches)]))

    def _assignments(self, good: int) -> Iterator[int]:
        """Applies, yields and undoes each assignment of the good that leaves every need within hope."""
        bit, agents, hope, need, reach = 1 << good, self.agents, self.hope, self.need, self.within_reach
        valuers = self.valuers[good]
        with_good = {i: hope[i] for i in valuers}
        for i in valuers:
            reach[i] ^= bit
            hope[i] = agents[i].value(reach[i])
        dependent = [i for i in valuers if hope[i] < need[i]]  # each of them must get this good
        for holder in self.problem.candidates[good] if len(dependent) < 2 else ():
            if dependent and holder != dependent[0]:
                continue
            bundle, watchers, lowered = self.bundles[holder], self.watchers[holder], hope[holder]
            now_watching = watchers.union(valuers)
            raised = []
            for i in now_watching if bundle else ():
                if i != holder and (threat := agents[i].threat(bundle | bit)) > need[i]:
                    if threat > hope[i]:
                        break
                    raised.append((i, need[i]))
                    need[i] = threat
            else:
                self.bundles[holder], self.watchers[holder] = bundle | bit, now_watching
                self.holders[good] = holder
                if holder in with_good:
                    reach[holder] |= bit
                    hope[holder] = with_good[holder]
                yield holder
                reach[holder] &= ~bit
                self.bundles[holder], self.watchers[holder], hope[holder] = bundle, watchers, lowered
            for i, earlier in raised:
                need[i] = earlier
        if self.spare and not dependent:
            self.spare -= 1
            self.holders[good] = NOBODY
            yield NOBODY
            self.spare += 1
        for i in valuers:
            reach[i] |= bit
            hope[i] = with_good[i]
