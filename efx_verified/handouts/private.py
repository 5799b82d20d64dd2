"""A certificate for one person, which holds nobody else's values, endpoints, conflicts or notes.

An order can betray values too: a sheet's goods stand as its first bidder named them. So all is sorted.
"""

import random
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from efx_verified.certifying.certificate import Certificate, format_for
from efx_verified.handouts.lists import in_order
from efx_verified.model.terms import FIELDS, format_of, members_of
from efx_verified.reporting.fine_print import BLANK

_FEWEST_IN_A_NAMED_GROUP = 5  # the name of a smaller quota could tell who its members are
_shuffle = random.SystemRandom().shuffle  # a seed would let anyone undo it


class Private:
    """Under seats or loads, the others go by an `alias`, which is the same on every page."""

    def __init__(self, certificate: Certificate) -> None:
        self._source = source = certificate["instance"]
        self.is_anonymous = bool(source.get("seats") or source.get("loads"))
        self.agents = sorted(source["agents"], key=in_order)
        self.alias = dict(zip(self.agents, self.agents, strict=True))
        if self.is_anonymous:
            _shuffle(shuffled := self.agents.copy())
            self.alias = dict(zip(shuffled, _aliases(self.agents), strict=False))
        self._goods = sorted(source["goods"], key=in_order)
        self._place = dict(zip(self._goods, count()))
        self._edges: dict[str, list[str]] = {agent: [] for agent in self.agents}
        for good in self._goods:
            for agent in source["goods"][good]:
                self._edges[agent].append(good)
        self._claim = certificate["claim"].replace("orientation", "allocation")
        self._bundles = self._by_agent(certificate["allocation"])
        self._left = {"unallocated": self._sorted(left)} if (left := certificate.get("unallocated")) else {}
        self._terms = self._common_terms()

    def _sorted(self, goods: Iterable[str]) -> list[str]:
        return sorted(goods, key=self._place.__getitem__)

    def _by_agent(self, lists: dict[str, list[str]]) -> dict[str, list[str]]:
        return {agent: self._sorted(lists[agent]) for agent in self.alias if agent in lists}

    def _common_terms(self) -> dict[str, Any]:
        source, place = self._source, self._place
        terms = {
            "seats": {good: source["seats"][good] for good in self._sorted(source.get("seats", ()))},
            "clashes": sorted(
                map(self._sorted, source.get("clashes", ())), key=lambda p: [*map(place.get, p)]
            ),
            "pins": self._by_agent(source.get("pins", {})),
            "quotas": sorted(map(self._quota, source.get("quotas", ())), key=self._quota_order),
            "chores": source.get("chores"),
        }
        for field in ("loads", "entitlements"):
            terms[field] = {
                agent: source[field][agent] for agent in self.alias if agent in source.get(field, ())
            }
        return terms

    def _quota(self, quota: dict[str, Any]) -> dict[str, Any]:
        members = quota[field := members_of(quota["per"])]
        of_agents, name = field == "agents", quota.get("name", "")
        ordered = (
            sorted(members, key=lambda a: in_order(self.alias[a])) if of_agents else self._sorted(members)
        )
        is_telling = self.is_anonymous and (
            (of_agents and len(members) < _FEWEST_IN_A_NAMED_GROUP)
            or any(agent in name for agent in self.agents)
        )
        name = "a quota" if is_telling or not name else name
        return {"name": name, "per": quota["per"], field: ordered, "bounds": quota["bounds"]}

    def _quota_order(self, quota: dict[str, Any]) -> Any:
        members = [self.alias[agent] for agent in quota.get("agents", ())] or quota.get("goods", [])
        return in_order(quota["name"]), quota["per"], members, str(quota["bounds"])

    def _valuation(self, agent: str) -> dict[str, Any]:
        return self._in_order(self._source["valuations"][agent])

    def _in_order(self, valuation: dict[str, Any]) -> dict[str, Any]:
        tidy = dict(valuation)
        for field in valuation.keys() & {"values", "covers"}:
            tidy[field] = {good: valuation[field][good] for good in self._sorted(valuation[field])}
        if "bundles" in valuation:
            rows = [row | {"goods": self._sorted(row["goods"])} for row in valuation["bundles"]]
            tidy["bundles"] = sorted(rows, key=lambda row: row["goods"])
        return tidy | ({"base": self._in_order(valuation["base"])} if "base" in valuation else {})

    def of(self, agent: str) -> Certificate:
        return self._speaking_for([agent], self.alias | {agent: agent})

    def of_everyone(self) -> Certificate:
        """Not to be handed on. From it, all can be explained at once, in the names that their pages use."""
        return self._speaking_for(list(self.alias), self.alias)

    def _speaking_for(self, voices: list[str], names: dict[str, str]) -> Certificate:
        def renamed(by_agent: dict[str, Any]) -> dict[str, Any]:
            return {names[agent]: entry for agent, entry in by_agent.items()}

        barred = self._source.get("conflicts", {})
        terms: dict[str, Any] = self._terms | {
            "conflicts": {a: self._sorted(barred[a]) for a in voices if barred.get(a)}
        }
        terms |= {field: renamed(terms[field]) for field in ("loads", "conflicts", "pins", "entitlements")}
        terms["quotas"] = [
            quota | {"agents": [names[agent] for agent in quota["agents"]]} if "agents" in quota else quota
            for quota in terms["quotas"]
        ]
        stated = {field: terms[field] for field in FIELDS if terms[field]}
        endpoints: dict[str, list[str]] = {good: [] for good in self._goods}
        for agent in voices:
            for good in self._edges[agent]:
                endpoints[good].append(names[agent])
        valuations = dict.fromkeys(self.alias, BLANK) | {agent: self._valuation(agent) for agent in voices}
        return {
            "format": format_for(self._claim, format_of(stated)),
            "claim": self._claim,
            "allocation": renamed(self._bundles),
            **self._left,
            "instance": {
                "format": f"efx-instance/{format_of(stated)}",
                "agents": [names[agent] for agent in self.alias],
                "goods": endpoints,
                "valuations": renamed(valuations),
                **stated,
            },
        }


def _aliases(names: list[str]) -> Iterator[str]:
    """No real name begins as they do."""
    stems = (f"Person {'X' * length}" for length in count())
    stem = next(
        stem for stem in stems if not any(name.casefold().startswith(stem.casefold()) for name in names)
    )
    return (f"{stem}{number}" for number in count(1))
