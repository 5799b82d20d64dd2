"""Which of her choices each holding is."""

from efx_verified.model.instance import Instance
from efx_verified.model.numbers import Number
from efx_verified.support.lots import LOTS, divisible_of


def is_of_ranks(instance: Instance) -> bool:
    return (instance.layout or {}).get("cells") == "ranks" or instance.is_ranked


class Choices:
    """Goods of equal value to her are the same choice.

    On a form of ranks, a skipped rank still counts, and a lot has the rank that she gave to the whole.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.are_ranks = is_of_ranks(instance)
        everyone = range(len(instance.agents))
        self._of_the_form = self._levels(*everyone) if self.are_ranks else None

    def _worth(self, agent: int, good: int) -> Number:
        worth = self._instance.worth(agent, (good,))
        return worth * LOTS if divisible_of(self._instance.goods[good]) else worth

    def _levels(self, *agents: int) -> dict[object, int]:
        instance = self._instance
        values = {
            self._worth(agent, good)
            for agent in agents
            for good in instance.valuations[agent].valued_goods()
            if self.are_ranks or not divisible_of(instance.goods[good])
        }
        return {value: rank for rank, value in enumerate(sorted(values - {0}, reverse=True), start=1)}

    def ranks(self, agent: int, bundle: list[int]) -> list[int | None]:
        """1 is her first choice, and None is what she did not ask for."""
        levels = self._of_the_form or self._levels(agent)
        return [levels.get(self._worth(agent, good)) for good in bundle]


def ordinal(number: int) -> str:
    """
    >>> [ordinal(number) for number in (1, 2, 3, 4, 11, 22, 113)]
    ['1st', '2nd', '3rd', '4th', '11th', '22nd', '113th']
    """
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
