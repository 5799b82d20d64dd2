"""Tells an agent of the goods that she values and that have a free place or no holder."""

import heapq
from collections.abc import Sequence

from efx_verified.model.rules import Rules, Sets
from efx_verified.support import text

_MOST_TOLD = 2
_TOO_FEW = "would have too few holders without you"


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
        return has_room and rules.seats[good][1] > 0 and rules.clashing(good).isdisjoint(mine)

    def _why(self, agent: int, good: int) -> str:
        """What keeps it from her, which shows what "no waste" leaves open."""
        mine, rules, value = self.bundles[agent], self.rules, self.instance.valuations[agent].value
        if not rules.seats[good][1]:
            return "because the terms let nobody hold it"
        if not rules.loads[agent][1]:
            return "but you may hold nothing"
        if self._fits(agent, good):
            return "and you could take it, which is waste"
        if in_the_way := rules.clashing(good) & mine:
            names, worth = text.listing(self.instance.name_goods(in_the_way)), self._worth(agent, *in_the_way)
            together = " together" * (len(in_the_way) > 1)
            clash = f"but it clashes with your {names},{together} worth {worth} to you"
            if value(in_the_way) >= value((good,)):
                return clash
            if len(in_the_way) > 1:
                return f"{clash}; the rule against waste covers giving up one good, not several"
            lesser, obstacle = list(in_the_way), f"{clash}, which {_TOO_FEW}"
        else:
            lesser = [held for held in sorted(mine) if value((held,)) < value((good,))]
            obstacle = f"but you are at your limit, and each good of yours that is worth less {_TOO_FEW}"
        if spare := [held for held in lesser if len(self.holders[held]) > rules.seats[held][0]]:
            return f"and you would gain by taking it in place of {self._name(spare[0])}, which is waste"
        return f"{obstacle}; the rule against waste asks nobody to step in"

    def _name(self, good: int) -> str:
        return text.shorten(self.instance.goods[good])

    def _worth(self, agent: int, *goods: int) -> str:
        return text.number(self.instance.worth(agent, goods))
