"""The fine print on pins and quotas. `templates/fine_print.js` says the same."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from efx_verified.model.terms import members_of
from efx_verified.reporting.phrases import MOST_NAMED, exact, named, some, some_pairs, span
from efx_verified.reporting.words import Nouns
from efx_verified.support import text

_MOST_MEMBERS = 3  # of a quota, that are named

Allocation = Mapping[str, Sequence[str]]


class _Quota(NamedTuple):
    name: str
    per: str
    members: list[str]
    least: int
    most: int | None


class Quotas:
    def __init__(self, instance: dict[str, Any], noun: Nouns) -> None:
        self.agents, self.noun = instance["agents"], noun
        every = (
            _Quota(raw.get("name", f"quota {k}"), raw["per"], raw[members_of(raw["per"])], *raw["bounds"])
            for k, raw in enumerate(instance.get("quotas", ()), start=1)
        )
        self.all = [quota for quota in every if quota.least or quota.most is not None]
        self.on_agent: dict[str, list[_Quota]] = defaultdict(list)
        self.on_good: dict[str, list[_Quota]] = defaultdict(list)
        for quota in self.all:
            for member in quota.members:
                (self.on_agent if quota.per == "good" else self.on_good)[member].append(quota)

    def common(self) -> Iterator[str]:
        good, agent = self.noun.good, self.noun.agent
        for per, opening, counted, listed in (
            ("agent", f"Quotas on what each {agent} holds", good, good),
            ("good", f"Quotas on who holds each {good}", "holder", agent),
            ("group", f"Quotas on groups of {good}s, in all", "holder", good),
        ):
            alike = defaultdict(list)
            for quota in self.all:
                if quota.per == per:
                    alike[_described(quota, counted, listed)].append(quota.name)
            if rarest_first := sorted(alike.items(), key=lambda entry: len(entry[1])):
                yield f"{opening}: {some(rarest_first, lambda entry: _together(*entry))}"

    def closes(self, good: str) -> bool:
        return any(quota.most == 0 for quota in self.on_good.get(good, ()))

    def shut_out(self, most_seats: int) -> dict[str, None]:
        """Those whom a quota allows no good, or who are left no seat by one that reserves them all."""
        reserving = sum(quota.per == "good" and quota.least >= most_seats > 0 for quota in self.all)
        return {
            agent: None
            for agent in (self.agents if self.all else ())
            for hers in [self.on_agent.get(agent, ())]
            if any(quota.most == 0 for quota in hers)
            or sum(quota.least >= most_seats > 0 for quota in hers) < reserving
        }

    def differences(self, shut_out: Mapping[str, None]) -> Iterator[str]:
        """Classes with one cap are treated alike. A large group with bounds of its own is in the terms."""
        if shut_out:
            yield f"Quotas let {some(list(shut_out), named)} hold nothing"
        if not self.on_agent:
            return
        kinds = {a: frozenset((q.least, q.most) for q in self.on_agent.get(a, ())) for a in self.agents}
        sizes, few = Counter(kinds.values()), max(MOST_NAMED, len(self.agents) // 10)
        usual = max(sizes, key=lambda kind: (sizes[kind], -len(kind)))
        odd = [a for a, kind in kinds.items() if kind != usual and sizes[kind] <= few and a not in shut_out]
        if odd:
            odd.sort(key=lambda agent: sizes[kinds[agent]])
            yield f"Quotas treat {some(odd, self._with_quotas)} differently from others"

    def _with_quotas(self, agent: str) -> str:
        hers = self.on_agent.get(agent, [])
        return f"{named(agent)} (under {some(hers, lambda quota: named(quota.name)) or 'none'})"

    def left_empty(self, held: Mapping[str, int]) -> dict[str, str]:
        """The goods with no holder in a group that is full, each with that quota's name."""
        empty: dict[str, str] = {}
        for name, per, members, _, most in self.all:
            if per == "group" and most and sum(held[good] for good in members) == most:
                empty |= {good: name for good in members if not held[good] and good not in empty}
        return empty


def _described(quota: _Quota, counted: str, listed: str) -> str:
    members = text.plural(len(quota.members), listed)
    if 0 < len(quota.members) <= _MOST_MEMBERS:
        members = some(quota.members, named)
    bounds = span((quota.least, quota.most), counted)
    return f"{bounds} {'for' if quota.per == 'group' else 'among'} {members}"


def _together(described: str, names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"{named(names[0])} ({described})"
    others = named(names[1]) if len(names) == 2 else f"{len(names) - 1:,} like it"
    return f"{named(names[0])} and {others} (each {described})"


class Pins:
    def __init__(self, instance: dict[str, Any], quotas: Quotas) -> None:
        self.instance, self.quotas, stated = instance, quotas, instance.get("pins", {})
        self.of: dict[str, list[str]] = {a: stated[a] for a in instance["agents"] if stated.get(a)}

    def common(self) -> Iterator[str]:
        if self.of:
            good = self.quotas.noun.good
            yield (
                f"Pinned {good}s count towards every bound, but not as part of a share that is compared. "
                f"A {good} that someone cannot add to her pins counts as worth 0 to her"
            )

    def set_aside(self, wanted: Mapping[str, int]) -> str:
        """The most wanted first, so that trifles cannot hide a house."""
        pairs = [(good, agent) for agent, goods in self.of.items() for good in goods]
        pairs.sort(key=lambda pair: (-wanted[pair[0]], -len(self.of[pair[1]])))
        return f"Pins are set aside, so envy of these does not count: {some_pairs(pairs, 'to')}"

    def shutting_out(self, allocation: Allocation, limits: Mapping[str, int]) -> Iterator[str]:
        """A pin can also be a burden: a trifle that keeps its holder from a house."""
        clashing, found = defaultdict(list), []
        for first, second in self.instance.get("clashes", ()) if self.of else ():
            clashing[first].append(second)
            clashing[second].append(first)
        for agent, pins in self.of.items():
            values = {good: exact(raw) for good, raw in self.instance["valuations"][agent]["values"].items()}
            hers = [
                quota for pin in pins for quota in self.quotas.on_good.get(pin, ()) if quota.per == "agent"
            ]
            used = Counter(map(id, hers))
            filled = {id(quota): quota.members for quota in hers if used[id(quota)] == quota.most}
            shut = set(values) if len(pins) >= limits[agent] else set()
            shut.update(*filled.values(), *(clashing[pin] for pin in pins))
            shut.difference_update(pins)
            best = max(filter(shut.__contains__, values), key=values.__getitem__, default=None)
            if best is not None and values[best] > sum(values.get(good, 0) for good in allocation[agent]):
                found.append((agent, best))
        if found:
            yield (
                f"Pins keep someone from a {self.quotas.noun.good} that is worth more to her than her whole "
                f"share: {some_pairs(found, 'from')}"
            )
