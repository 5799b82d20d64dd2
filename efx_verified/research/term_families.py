"""Seeded random terms, for the families of formats 2 and 3."""

import random
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, get_args

from efx_verified.model.terms import Per, members_of

Names = Sequence[str]
Fields = dict[str, Any]
Family = Callable[[random.Random, Names, Names], Fields]


def _conflicts(rng: random.Random, agents: Names, goods: Names, each: int) -> dict[str, list[str]]:
    return {agent: rng.sample(goods, rng.randint(0, min(each, len(goods) // 4))) for agent in agents}


def _reviewers(rng: random.Random, agents: Names, goods: Names) -> Fields:
    seats = min(3, max(1, len(agents) // 2))
    load = [seats * len(goods) // len(agents), -(-seats * len(goods) // len(agents))]
    conflicts = _conflicts(rng, agents, goods, 3)
    return {
        "seats": dict.fromkeys(goods, seats),
        "loads": dict.fromkeys(agents, load),
        "conflicts": conflicts,
    }


def _projects(_rng: random.Random, agents: Names, goods: Names) -> Fields:
    places = -(-len(agents) // max(1, len(goods)))
    return {"seats": dict.fromkeys(goods, (0, places)), "loads": dict.fromkeys(agents, 1)}


def _courses(rng: random.Random, agents: Names, goods: Names) -> Fields:
    places = max(2, 6 * len(agents) // max(1, len(goods)))
    return {
        "seats": {good: [0, rng.randint(1, places)] for good in goods},
        "loads": {agent: [0, rng.randint(2, 4)] for agent in agents},
        "conflicts": _conflicts(rng, agents, goods, 2),
        "clashes": [rng.sample(goods, 2) for _ in range(len(goods) // 2)],
    }


def _constraints(rng: random.Random, agents: Names, goods: Names) -> Fields:
    """Anything goes, so small ones are often infeasible or have no EFX allocation."""
    seats = [[0, 0], *[[0, 1], [1, 1], [0, 2]] * 3, [1, 2], [1, 2], [2, 2], [0, 3]]
    loads = [[0, 0], *[[0, None], [0, 2], [1, 2], [1, None]] * 2, [0, 1], [1, 1], [2, 2], [2, 2], [0, 3]]
    same_seats, same_load = rng.choice([None, rng.choice(seats)]), rng.choice([None, rng.choice(loads)])
    pairs = list(combinations(goods[:20], 2))
    return {
        "seats": {good: same_seats or rng.choice(seats) for good in goods},
        "loads": {agent: same_load or rng.choice(loads) for agent in agents},
        "conflicts": {
            agent: rng.sample(goods, min(1, len(goods))) for agent in agents if rng.random() < 0.25
        },
        "clashes": rng.sample(pairs, min(len(pairs), rng.choice([0, 0, 1, 2, 4]))),
    }


def _entitlements(rng: random.Random, agents: Names, _goods: Names) -> Fields:
    return {"entitlements": {agent: rng.choice([1, 2, 3, "3/2"]) for agent in agents} | {agents[0]: 4}}


def _quota(name: str, per: Per, members: Names, bounds: Sequence[int | None]) -> Fields:
    return {"name": name, "per": per, members_of(per): members, "bounds": bounds}


def _batches(names: Names, size: int) -> list[Names]:
    return [names[start : start + size] for start in range(0, len(names), size)]


def _school(rng: random.Random, agents: Names, goods: Names) -> Fields:
    """A workshop in each of two rounds, with few places in each for one class. Some pupils are pinned."""
    rounds = [some for some in (goods[: len(goods) // 2], goods[len(goods) // 2 :]) if some]
    classes, fewest = _batches(agents, min(24, -(-len(agents) // 2))), max(1, len(goods) // 2)
    places, of_one_class = 1 + 6 * len(agents) // (5 * fewest), 1 + 3 * len(classes[0]) // (2 * fewest)
    pinned = rng.sample(agents, 1 + len(agents) // 40) if goods else []
    return {
        "seats": dict.fromkeys(goods, (0, places)),
        "pins": {agent: [rng.choice(goods)] for agent in pinned},
        "quotas": [
            *(_quota(f"round {k}", "agent", some, [1, 1]) for k, some in enumerate(rounds, 1)),
            *(_quota(f"class {k}", "good", some, [0, of_one_class]) for k, some in enumerate(classes, 1)),
        ],
    }


def _theses(rng: random.Random, agents: Names, goods: Names) -> Fields:
    """One topic each. A supervisor has up to four topics, and takes her share of the students or one more."""
    offers = _batches(goods, max(1, min(4, len(goods) // 2)))
    caps = [-(-len(agents) * len(topics) // len(goods)) + rng.randint(0, 1) for topics in offers]
    quotas = [_quota(f"supervisor {k + 1}", "group", offers[k], [0, cap]) for k, cap in enumerate(caps)]
    return _projects(rng, agents, goods) | {"quotas": quotas}


def _seniors(rng: random.Random, agents: Names, goods: Names) -> Fields:
    """Reviewers, of whom each paper needs a senior one."""
    fields = _reviewers(rng, agents, goods)
    seniors = agents if len(agents) < 2 else rng.sample(agents, max(2, -(-3 * len(agents) // 5)))
    return fields | {"quotas": [_quota("seniors", "good", seniors, [1, None])]}


def _quotas(rng: random.Random, agents: Names, goods: Names) -> Fields:
    """Anything goes here too. Some of the other constraints are left out, so that more can be met."""
    fields = {name: term for name, term in _constraints(rng, agents, goods).items() if rng.random() < 0.5}
    if rng.random() < 0.6:
        fields["seats"] = {good: rng.choice([[0, 1], [0, 2], [0, 2], [0, 3], [1, 2]]) for good in goods}
    pins = {}
    for agent in rng.sample(agents, rng.randint(0, min(3, len(agents)))):
        allowed = [good for good in goods if good not in fields.get("conflicts", {}).get(agent, ())]
        pins[agent] = rng.sample(allowed, min(len(allowed), rng.choice([1, 1, 1, 2])))
    bounds = [(0, 0), (2, None), (2, 2), *[(0, 1), (0, 1), (0, 2), (1, 1), (1, 2), (1, None)] * 2]
    quotas = []
    for number in range(1, rng.randint(not pins, 2) + 1):
        per = rng.choice(get_args(Per))
        members = [name for name in (agents if per == "good" else goods) if rng.random() < 0.65]
        quotas.append(_quota(f"quota {number}", per, members, rng.choice(bounds)))
    return fields | {"pins": pins, "quotas": quotas}


TERM_FAMILIES: dict[str, Family] = {
    "reviewers": _reviewers,
    "projects": _projects,
    "courses": _courses,
    "constraints": _constraints,
    "chores": lambda *_: {"chores": True},
    "entitlements": _entitlements,
    "weighted-chores": lambda *arguments: _entitlements(*arguments) | {"chores": True},
}
QUOTA_FAMILIES: dict[str, Family] = {
    "school": _school,
    "theses": _theses,
    "seniors": _seniors,
    "quotas": _quotas,
}
