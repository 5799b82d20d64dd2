"""True certificates that could mislead their readers."""

import json
import random

import costly
from support import FAULTS

MISLEADING = FAULTS / "misleading"

# What a reader must be told of each.
ODDITIES = {
    "clash-waste-big.json": "worth more to someone than her whole share: house to ana",
    "conflicts-all.json": "ben (barred from 3 of the 3 goods) has conflicts on much",
    "entitlement-tiny.json": "ben (0.001) has a smaller entitlement than others, who have 1",
    "house-withheld.json": "Nobody may have house",
    "load-zero.json": "ben (at most 0 of the 3 goods) has a lower limit",
    "one-of-25.json": "Margaret (at most 1 of the 25 goods) has a lower limit",
    "thousands-point.json": "of ana counts as 1, not 1000",
    "twin-agent-nfd.json": "look alike (another Unicode form",
    "twin-agent-space.json": "look alike (a stray space",
    "twin-good-cyrillic.json": "look alike (mixed scripts",
    "house-pinned.json": "envy of these does not count: house to ana",
    "residents-only.json": "Quotas let ben hold nothing",
}

_NAMES = [
    "ana",
    "Ana",
    "ana ",
    "a\u043fa",
    "\u0430na",
    "Jos\xe9",
    "Jose\u0301",
    "b, c",
    "",
    "Stra\xdfe",
    "STRASSE",
]
_NAMES += ["o'x", "o\u2019x", "n" * 70, *"defghijklm"]
_NUMBERS = [0, 1, 2, 3, 900, 10**30, "1.000", "12.345", "0.125", "7/3"]


def feasible(values, allocation, **terms):
    """A certificate that claims no more than that the allocation meets the terms."""
    goods = dict.fromkeys([good for row in (*values.values(), *allocation.values()) for good in row])
    certificate = costly.certificate(
        {good: list(values) for good in goods | terms.get("seats", {})},
        {agent: {"kind": "additive", "values": row} for agent, row in values.items()},
        claim="feasible-allocation",
        allocation=allocation,
    )
    version = 3 if terms.keys() & {"pins", "quotas"} else 2
    certificate["instance"] |= {"agents": list(values), **terms, "format": f"efx-instance/{version}"}
    return certificate | {"format": f"efx-certificate/{version}"}


def pins_and_quotas_met_by(x, goods, draw):
    """The fields of format 3, often with no slack."""
    quotas, share = [], draw.choice([0, 0.2, 0.5])
    for k in range(draw.choice([0, 1, 1, 2, 3, 7])):
        per = draw.choice(["agent", "good", "group"])
        side, names = ("agents", x) if per == "good" else ("goods", goods)
        members = [name for name in names if draw.random() < 0.5]
        counts = [len(set(members).intersection(mine)) for mine in x.values()]
        if per != "agent":
            counts = (
                [sum(good in x[a] for a in members) for good in goods] if per == "good" else [sum(counts)]
            )
        bounds = [draw.choice([0, min(counts)]), draw.choice([max(counts)] * 3 + [max(counts) + 1, None])]
        quotas.append({"name": f"q{k}", "per": per, side: members, "bounds": bounds})
    pins = {agent: [good for good in mine if draw.random() < share] for agent, mine in x.items()}
    return {"format": "efx-instance/3", "pins": pins, "quotas": quotas}


def odd_certificates(count):
    """Those of the folder, and random allocations under terms that are drawn to fit them.

    After `count` of format 2 come half as many of format 3.
    """
    yield from (json.loads(path.read_text()) for path in sorted(MISLEADING.glob("*.json")))
    draw = random.Random(1)
    for k in range(count + count // 2):
        agents, goods = (draw.sample(_NAMES, draw.randint(1, 12)) for _ in range(2))
        shared = draw.random() < 0.6
        holders = {
            g: draw.sample(agents, draw.randint(0, min(2, len(agents))) if shared else 1) for g in goods
        }
        given = {agent: [good for good in goods if agent in holders[good]] for agent in agents}
        terms, barred = {}, {}
        if shared:
            share = draw.choice([0, 0.1, 0.5])
            barred = {a: [g for g in goods if g not in given[a] and draw.random() < share] for a in agents}
            terms = {
                "seats": {
                    g: [draw.randint(0, len(h)), len(h) + draw.randint(0, 1)] for g, h in holders.items()
                },
                "loads": {
                    a: [draw.randint(0, len(mine)), draw.choice([None, len(mine), 99])]
                    for a, mine in given.items()
                    if draw.random() < 0.7
                },
                "conflicts": barred,
                "clashes": [goods[:2]]
                * (len(goods) > 1 and not set(holders[goods[0]]) & set(holders[goods[1]])),
            }
        elif k < count and draw.random() < 0.8:
            shares = {agent: draw.choice(_NUMBERS[1:]) for agent in agents if draw.random() < 0.5}
            terms = {"entitlements": shares, "chores": draw.random() < 0.3}
        if k >= count:
            terms |= pins_and_quotas_met_by(given, goods, draw)
            for quota in terms["quotas"]:
                quota["name"] = draw.choice(_NAMES)
                if draw.random() < 0.3:
                    del quota["name"]
        values = {a: {g: draw.choice(_NUMBERS) for g in goods if g not in barred.get(a, ())} for a in agents}
        yield feasible(values, given, **terms)
