"""The terms of a division beyond its values: constraints, chores and entitlements. They make format 2."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from efx_verified.model.numbers import Number, to_json
from efx_verified.support.text import joined

Seats = tuple[int, int]  # the least and the most holders
Load = tuple[int, int | None]  # the least and the most goods; None is no limit

ONE_SEAT: Seats = (1, 1)
ANY_LOAD: Load = (0, None)
CONSTRAINTS = ("seats", "loads", "conflicts", "clashes")
FIELDS = (*CONSTRAINTS, "chores", "entitlements")


@dataclass(frozen=True)
class Terms:
    """By index, and with no entry that merely repeats the default. Falsy if there is nothing to say."""

    seats: Mapping[int, Seats] = field(default_factory=dict)
    loads: Mapping[int, Load] = field(default_factory=dict)
    conflicts: Mapping[int, frozenset[int]] = field(default_factory=dict)
    clashes: Sequence[tuple[int, int]] = ()
    chores: bool = False
    entitlements: Mapping[int, Number] = field(default_factory=dict)

    @cached_property
    def stated(self) -> list[str]:
        return [name for name in FIELDS if getattr(self, name)]

    def __str__(self) -> str:
        return joined(self.stated)

    def __bool__(self) -> bool:
        return bool(self.stated)

    @cached_property
    def constrained(self) -> bool:
        return any(name in CONSTRAINTS for name in self.stated)

    @cached_property
    def clashing(self) -> dict[int, set[int]]:
        """For each good in a clash, the goods that it clashes with."""
        others: dict[int, set[int]] = {}
        for first, second in self.clashes:
            others.setdefault(first, set()).add(second)
            others.setdefault(second, set()).add(first)
        return others

    def seats_of(self, good: int) -> Seats:
        return self.seats.get(good, ONE_SEAT)

    def load_of(self, agent: int, goods: int) -> tuple[int, int]:
        """With no limit, her most is all of the instance's `goods`."""
        least, most = self.loads.get(agent, ANY_LOAD)
        return least, max(least, goods) if most is None else most

    def to_json(self, agents: Sequence[str], goods: Sequence[str]) -> dict[str, Any]:
        fields = {
            "seats": {goods[good]: list(bounds) for good, bounds in sorted(self.seats.items())},
            "loads": {agents[agent]: list(bounds) for agent, bounds in sorted(self.loads.items())},
            "conflicts": {
                agents[a]: [goods[g] for g in sorted(self.conflicts[a])] for a in sorted(self.conflicts)
            },
            "clashes": [[goods[first], goods[second]] for first, second in self.clashes],
            "chores": self.chores,
            "entitlements": {
                agents[agent]: to_json(share) for agent, share in sorted(self.entitlements.items())
            },
        }
        return {name: fields[name] for name in self.stated}


NO_TERMS = Terms()
