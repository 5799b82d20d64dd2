"""Seeded random terms, for the families of format 2."""

import random
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

Names = Sequence[str]
Fields = dict[str, Any]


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


TERM_FAMILIES: dict[str, Callable[[random.Random, Names, Names], Fields]] = {
    "reviewers": _reviewers,
    "projects": _projects,
    "courses": _courses,
    "constraints": _constraints,
    "chores": lambda *_: {"chores": True},
    "entitlements": _entitlements,
    "weighted-chores": lambda *arguments: _entitlements(*arguments) | {"chores": True},
}
