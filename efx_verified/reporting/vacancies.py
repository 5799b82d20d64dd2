"""Tells an agent of the goods that she values and that have a free place or no holder."""

import heapq
from collections.abc import Sequence
from functools import cached_property
from typing import cast

from efx_verified.model.counts import FREE, Tally
from efx_verified.model.rules import Rules, Sets
from efx_verified.support import text

_MOST_TOLD = 2
_TOO_FEW = "would have too few holders without you"
_NO_WAY = "the terms let you neither add it nor take it in place of one good that is worth less"


class Vacancies:
    def __init__(self, rules: Rules, bundles: Sets, holders: Sequence[Sequence[int]]) -> None:
        self.rules, self.instance, self.bundles, self.holders = rules, rules.instance, bundles, holders
        self.vacant = {
            good for good, (_, most) in enumerate(rules.seats) if len(holders[good]) < max(1, most)
        }

    def sentences(self, agent: int) -> list[str]:
        if not self.vacant:
            return []
        mine, valued = self.bundles[agent], self.instance.valuations[agent].valued_goods()
        if not (goods := [good for good in valued if good in self.vacant and good not in mine]):
            return []
        return self._missed(agent, goods) if self.instance.terms else [self._left_over(agent, goods)]

    def _left_over(self, agent: int, goods: list[int]) -> str:
        names = text.listing(self.instance.name_goods(goods))
        worth = self._worth(agent, *self.bundles[agent], *goods)
        return (
            f"The allocation is partial: the goods left over include {names}, "
            f"with which your share would be worth {worth} to you."
        )

    def _missed(self, agent: int, goods: list[int]) -> list[str]:
        """Of those that beat something of hers, or that she could simply add."""
        mine, valuation = self.bundles[agent], self.instance.valuations[agent]
        value = {good: valuation.value((good,)) for good in (*goods, *mine)}
        least = min((value[good] for good in mine), default=0)
        missed = [good for good in sorted(goods) if value[good] > least or self._fits(agent, good)]
        sentences = [
            f"{self._name(good)}, worth {self._worth(agent, good)} to you, "
            f"{'has a free place' if self.holders[good] else 'goes to nobody'}, {self._why(agent, good)}."
            for good in heapq.nlargest(_MOST_TOLD, missed, key=value.__getitem__)
        ]
        if len(missed) > _MOST_TOLD:
            more = text.plural(len(goods) - _MOST_TOLD, "more good")
            sentences.append(f"There is also a free place or no holder for {more} that you value and lack.")
        return sentences

    def _fits(self, agent: int, good: int) -> bool:
        mine, rules = self.bundles[agent], self.rules
        has_room = len(mine) < rules.loads[agent][1]
        fits = has_room and rules.seats[good][1] > 0 and rules.clashing(good).isdisjoint(mine)
        return fits and not (rules.terms.quotas and self._tally.full(agent, good))

    @cached_property
    def _tally(self) -> Tally:
        return self.rules.tally(self.bundles)

    def _why(self, agent: int, good: int) -> str:
        """What keeps it from her, which shows what "no waste" leaves open."""
        mine, rules, value = self.bundles[agent], self.rules, self.instance.valuations[agent].value
        if not rules.seats[good][1]:
            return "because the terms let nobody hold it"
        if not rules.loads[agent][1]:
            return "but you may hold nothing"
        if self._fits(agent, good):
            return "and you could take it, which is waste"
        if swap := self._tally.gainful(agent, good):
            return f"and you would gain by taking it in place of {self._name(swap[1][0])}, which is waste"
        lesser = [held for held in sorted(mine) if value((held,)) < value((good,))]
        if closed := self._closed_by_quota(agent, good, lesser):
            return closed
        obstacle = None
        if in_the_way := rules.clashing(good) & mine:
            names, worth = text.listing(self.instance.name_goods(in_the_way)), self._worth(agent, *in_the_way)
            together = " together" * (len(in_the_way) > 1)
            clash = f"but it clashes with your {names},{together} worth {worth} to you"
            if value(in_the_way) >= value((good,)):
                return clash
            if len(in_the_way) > 1:
                return f"{clash}; the rule against waste covers giving up one good, not several"
            lesser, obstacle = list(in_the_way), f"{clash}, which {_TOO_FEW}"
        elif len(mine) == rules.loads[agent][1]:
            obstacle = f"but you are at your limit, and each good of yours that is worth less {_TOO_FEW}"
        if obstacle and all(len(self.holders[held]) <= rules.seats[held][0] for held in lesser):
            return f"{obstacle}; the rule against waste asks nobody to step in"
        return f"but {_NO_WAY}{self._what_holds_her(agent, good, lesser)}"

    def _closed_by_quota(self, agent: int, good: int, lesser: list[int]) -> str | None:
        """A full quota in which giving up none of her lesser goods would make room."""
        tally = self._tally
        full = [cell for cell in tally.full(agent, good) if tally.count_of(cell).rule == "quota"]
        hers, cheap = (
            {cell for held in goods for cell in tally.cells(agent, held)}
            for goods in (self.bundles[agent] if full else (), lesser if full else ())
        )
        cell = min((cell for cell in full if cell not in cheap), key=hers.__contains__, default=None)
        if cell is None:
            return None
        count, quota = tally.count_of(cell), self._quota(cell)
        if not count.most:
            return f"but {quota} bars you from it"
        words = {
            "agent": f"but you have all that {quota} allows",
            "good": f"but it has all the holders that {quota} allows, and you would count as one",
            "group": f"but it falls under {quota}, which is full",
        }[count.per]
        return words + ", and nothing that you hold under that quota is worth less" * (cell in hers)

    def _what_holds_her(self, agent: int, good: int, lesser: list[int]) -> str:
        """Why she may not leave the first of her lesser goods that would make room, if one would."""
        tally, full = self._tally, set(self._tally.full(agent, good))
        for held in (held for held in lesser if full.issubset(tally.cells(agent, held))):
            if held in self.rules.pins(agent):
                return f": {self._name(held)} is pinned to you"
            for cell, step in tally.steps([(good, FREE, agent), (held, agent, FREE)]).items():
                if tally.numbers[cell] + step < (count := tally.count_of(cell)).least:
                    needed = f"is needed for {self._quota(cell)}" if count.rule == "quota" else _TOO_FEW
                    return f": {'your place in ' * (count.rule == 'quota')}{self._name(held)} {needed}"
        return ""

    def _quota(self, cell: int) -> str:
        index = cast(int, self._tally.count_of(cell).quota)
        return f"the quota {text.quote(self.rules.terms.quotas[index].name)}"

    def _name(self, good: int) -> str:
        return text.shorten(self.instance.goods[good])

    def _worth(self, agent: int, *goods: int) -> str:
        return text.number(self.instance.worth(agent, goods))
