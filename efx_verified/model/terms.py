"""The terms of a division beyond its values: constraints, chores and entitlements."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from efx_verified.model.numbers import Number, to_json
from efx_verified.support.text import joined

Seats = tuple[int, int]  # the least and the most holders
Load = tuple[int, int | None]  # the least and the most goods; None is no limit

ONE_SEAT: Seats = (1, 1)
ANY_LOAD: Load = (0, None)
CONSTRAINTS = ("seats", "loads", "conflicts", "clashes", "pins", "quotas")
FIELDS = (*CONSTRAINTS, "chores", "entitlements")
Per = Literal["agent", "good", "group"]


def format_of(fields: Collection[str]) -> int:
    """The lowest version that has all these fields of terms."""
    return 3 if "pins" in fields or "quotas" in fields else 2 if fields else 1


def members_of(per: Per) -> str:
    """What a quota lists."""
    return "agents" if per == "good" else "goods"


class Quota(NamedTuple):
    """Each agent holds that many of some goods; each good has that many of some agents; or some goods do."""

    name: str
    per: Per
    members: tuple[int, ...]
    least: int
    most: int | None

    def to_json(self, agents: Sequence[str], goods: Sequence[str]) -> dict[str, Any]:
        members = [(agents if self.per == "good" else goods)[member] for member in self.members]
        bounds = [self.least, self.most]
        return {"name": self.name, "per": self.per, members_of(self.per): members, "bounds": bounds}


@dataclass(frozen=True)
class Terms:
    """By index, and with no entry that merely repeats the default. Falsy if there is nothing to say."""

    seats: Mapping[int, Seats] = field(default_factory=dict)
    loads: Mapping[int, Load] = field(default_factory=dict)
    conflicts: Mapping[int, frozenset[int]] = field(default_factory=dict)
    clashes: Sequence[tuple[int, int]] = ()
    chores: bool = False
    entitlements: Mapping[int, Number] = field(default_factory=dict)
    pins: Mapping[int, frozenset[int]] = field(default_factory=dict)
    quotas: Sequence[Quota] = ()

    @cached_property
    def stated(self) -> list[str]:
        return [name for name in FIELDS if getattr(self, name)]

    def __str__(self) -> str:
        return joined(self.stated)

    def __bool__(self) -> bool:
        return bool(self.stated)

    @property
    def format(self) -> int:
        return format_of(self.stated)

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
        def lists(by_agent: Mapping[int, frozenset[int]]) -> dict[str, list[str]]:
            return {agents[a]: [goods[g] for g in sorted(by_agent[a])] for a in sorted(by_agent)}

        fields = {
            "seats": {goods[good]: list(bounds) for good, bounds in sorted(self.seats.items())},
            "loads": {agents[agent]: list(bounds) for agent, bounds in sorted(self.loads.items())},
            "conflicts": lists(self.conflicts),
            "pins": lists(self.pins),
            "quotas": [quota.to_json(agents, goods) for quota in self.quotas],
            "clashes": [[goods[first], goods[second]] for first, second in self.clashes],
            "chores": self.chores,
            "entitlements": {
                agents[agent]: to_json(share) for agent, share in sorted(self.entitlements.items())
            },
        }
        return {name: fields[name] for name in self.stated}


NO_TERMS = Terms()
