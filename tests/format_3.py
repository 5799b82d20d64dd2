"""Random evidence in format 3, true and nearly true, and certificates that are costly to check. No solver."""

from itertools import product

import costly
import samples
from naive_terms import Definition
from samples import some


def certificate(instance, claim, **evidence):
    return {"format": "efx-certificate/3", "instance": instance, "claim": claim, **evidence}


def around(rng, number, is_open=False):
    """Bounds that the number meets, often at one end."""
    most = rng.choice([number, number, number + 1, None if is_open else number + 1])
    return [rng.choice([0, 0, number, max(0, number - 1)]), most]


def close_call(rng, agents="abc", goods="uvwxyz"):
    """An instance, built around an allocation that is feasible and lies on many of its bounds."""
    agents, goods = [*agents], [*goods]
    x = {agent: set(some(rng, goods, rng.choice([0.2, 0.5]))) for agent in agents}
    ends = {good: some(rng, agents, rng.choice([0.4, 1, 1])) for good in goods}
    values = {a: {g: rng.choice([0, 1, 1, 2, "3/2"]) for g in goods if a in ends[g]} for a in agents}
    raw = costly.certificate(ends, {a: {"kind": "additive", "values": values[a]} for a in agents})["instance"]
    pairs = [[g, h] for g, h in product(goods, goods) if g < h and not any({g, h} <= x[a] for a in x)]
    raw |= {
        "format": "efx-instance/3",
        "seats": {g: around(rng, sum(g in x[a] for a in x)) for g in goods},
        "loads": {a: around(rng, len(x[a]), True) for a in some(rng, agents, 0.7)},
        "conflicts": {a: [g for g in some(rng, goods) if g not in x[a] and not values[a].get(g)] for a in x},
        "clashes": some(rng, pairs, 0.2),
        "pins": {a: some(rng, sorted(x[a])) for a in some(rng, agents, 0.6)},
        "quotas": [],
    }
    for per in rng.choices(["agent", "good", "group"], k=rng.randint(0, 4)):
        side = "agents" if per == "good" else "goods"
        quota = {"per": per, side: some(rng, raw[side], 0.5)}
        numbers = [sum(g in x[a] for g, a in pairs_in(raw, quota, at)) for at in subjects(raw, quota)]
        bounds = [around(rng, min(numbers))[0], around(rng, max(numbers), True)[1]]
        raw["quotas"].append(quota | {"bounds": bounds})
    return raw, x


def any_instance(rng):
    """Small enough to enumerate. Some are infeasible, and in some the pins alone break a bound."""
    if rng.random() < 0.3:
        return samples.with_quotas(rng).to_dict()
    raw, _ = close_call(rng, *rng.choice([("ab", "wxyz"), ("abc", "xyz")]))
    agent = rng.choice(raw["agents"])
    if rng.random() < 0.1:
        raw["loads"][agent] = [3, None]
    if rng.random() < 0.3:
        raw["pins"][agent] = [g for g in some(rng, raw["goods"], 0.6) if g not in raw["conflicts"][agent]]
    return raw


def subjects(raw, quota):
    """The field that picks each count of the quota."""
    per = quota["per"]
    return [{}] if per == "group" else [{per: name} for name in raw[f"{per}s"]]


def pairs_in(raw, *parts):
    """The pairs (good, agent) that the fields `agent`, `good`, `agents` and `goods` of the parts allow."""
    fields = raw | {key: value for part in parts for key, value in part.items()}
    return list(
        product(*([fields[one]] if one in fields else fields[f"{one}s"] for one in ("good", "agent")))
    )


def counts(raw):
    """Every count: the object that names it, its pairs, its least and its most."""
    named = [({"rule": "seats", "good": g}, {}, raw.get("seats", {}).get(g, [1, 1])) for g in raw["goods"]]
    for agent in raw["agents"]:
        named.append(({"rule": "load", "agent": agent}, {}, raw.get("loads", {}).get(agent, [0, None])))
        named += [({"rule": "clash", "agent": agent, "goods": c}, {}, [0, 1]) for c in raw.get("clashes", [])]
    for k, quota in enumerate(raw.get("quotas", []), 1):
        named += [
            ({"rule": "quota", "quota": k, **at}, quota, quota["bounds"]) for at in subjects(raw, quota)
        ]
    for name, quota, (least, most) in named:
        pairs = pairs_in(raw, quota, name)
        yield name, pairs, least, max(least, len(pairs)) if most is None else most


def any_lemma(rng, raw):
    """It is well formed, and may be false."""
    agents, goods = raw["agents"], list(raw["goods"])
    every_pair, quotas = pairs_in(raw), [count for count in counts(raw) if count[0]["rule"] == "quota"]
    if quotas and rng.random() < 0.35:
        name, pairs, _, _ = rng.choice(quotas)
        pairs = some(rng, pairs if rng.random() < 0.8 else every_pair, 0.6)
        return name | {"pairs": [list(pair) for pair in pairs], "held": rng.random() < 0.5}
    if rng.random() < 0.15:
        return {"rule": "pin", "agent": rng.choice(agents), "good": rng.choice(goods)}
    lemma = samples.any_lemma(rng, agents, goods)
    for part in some(rng, ["absent", "present"], 0.7) if lemma.get("rule") == "waste" else ():
        lemma[part] = [list(pair) for pair in some(rng, every_pair, 0.3)]
    return lemma


def waste_lemma(rng, raw, x):
    """It says most of what is so in this allocation, so the quotas often decide whether it is true."""
    agent, good = rng.choice(raw["agents"]), rng.choice(list(raw["goods"]))
    others, instead = [a for a in raw["agents"] if a != agent], some(rng, sorted(x[agent] - {good}), 0.6)[:1]
    lemma = {"rule": "waste", "agent": agent, "good": good, "instead": instead}
    return lemma | {
        "without": [a for a in others if good not in x[a]],
        "lacks": [g for g in raw["goods"] if g != good and g not in x[agent]],
        "keepers": [a for a in others if x[a].issuperset(instead)],
        "absent": [[g, a] for g, a in some(rng, pairs_in(raw), 0.7) if g not in x[a]],
        "present": [[g, a] for g, a in some(rng, pairs_in(raw), 0.7) if g in x[a]],
    }


def any_cut(rng, raw):
    """It is well formed, and often shows nothing."""
    every = list(counts(raw))
    needy = [count for count in every if count[2]] or every
    return {
        side: [name | {"times": rng.choice([1, 1, 1, 2, 3])} for name, *_ in rng.choices(pool, k=size)]
        for side, pool, size in (("need", needy, rng.randint(0, 3)), ("allow", every, rng.randint(0, 3)))
    }


def with_idle_lemmas(raw, lemmas):
    """A good that needs more holders than there are settles the claim, so it holds if the lemmas do."""
    raw = raw | {"goods": raw["goods"] | {"!": []}, "seats": raw.get("seats", {}) | {"!": [99, 99]}}
    lemmas = [{"rule": "seats", "good": "!", "agents": [], "held": False}, *lemmas]
    refutation = {"lemmas": lemmas, "variables": [], "proof": [{"clause": [], "hints": [1]}]}
    return certificate(raw, "no-efx-allocation", refutation=refutation)


def any_certificate(rng):
    """An allocation, a cut or a lemma. It is well formed, and may be false."""
    kind, noun = rng.randrange(4), rng.choice(["allocation", "allocation", "orientation"])
    raw, x = close_call(rng) if kind < 2 else (any_instance(rng), None)
    if kind == 0:
        claim = rng.choice([f"efx-{noun}", "ef1-allocation", "feasible-allocation"])
        return certificate(raw, claim, allocation={agent: sorted(x[agent]) for agent in x})
    if kind == 3:
        cuts = [any_cut(rng, raw) for _ in range(20)]
        cut = next((cut for cut in cuts if cut_holds(raw, cut, noun == "orientation")), cuts[0])
        return certificate(raw, f"no-feasible-{noun}", cut=cut)
    return with_idle_lemmas(raw, [waste_lemma(rng, raw, x) if x else any_lemma(rng, raw)])


def cut_holds(raw, cut, orientation):
    """The rule of docs/certificates.md, pair by pair."""
    known, definition, need = list(counts(raw)), Definition(raw), 0
    weights = dict.fromkeys(pairs_in(raw), 0)
    for side, sign in (("need", 1), ("allow", -1)):
        for entry in cut[side]:
            _, pairs, least, most = next(count for count in known if count[0].items() <= entry.items())
            need += entry["times"] * (least if sign > 0 else -most)
            weights |= {pair: weights[pair] + sign * entry["times"] for pair in pairs}
    for (good, agent), weight in weights.items():
        is_open = good not in definition.term("conflicts", agent, [])
        is_open &= not orientation or agent in raw["goods"][good]
        need -= weight if good in definition.pins(agent) else max(0, weight) * is_open
    return need > 0


def lemma_holds(raw, lemma):
    """The rules of docs/certificates.md for a well-formed lemma that is not about seats or a load."""
    definition, rule, agent = Definition(raw), lemma.get("rule"), lemma.get("agent")
    quotas = [count for count in counts(raw) if count[0]["rule"] == "quota"]
    if rule == "pin":
        return lemma["good"] in definition.pins(agent)
    if rule == "quota":
        _, pairs, least, most = next(count for count in quotas if count[0].items() <= lemma.items())
        named = set(map(tuple, lemma["pairs"]))
        return named <= {*pairs} and (len(named) > most if lemma["held"] else len({*pairs} - named) < least)
    good = lemma["good"]
    low, high = (lemma["instead"], [good]) if rule else (lemma["within"], lemma["bundle"])
    if definition.usable(agent, set(low)) >= definition.usable(agent, set(high)):
        return False
    if not rule:
        return not definition.pins(lemma["other"]) & {good, *high}
    without, lacks, keepers = {agent, *lemma["without"]}, {good, *lemma["lacks"]}, {agent, *lemma["keepers"]}
    absent = {*product([good], without), *product(lacks, [agent]), *map(tuple, lemma.get("absent", []))}
    present = {*product(low, keepers), *map(tuple, lemma.get("present", []))}
    conditions = [len(low) < 2, not definition.pins(agent) & {*low}]
    for name, pairs, least, most in counts(raw):
        gains, loses = (good, agent) in pairs, any((g, agent) in pairs for g in low)
        out, held = absent, present
        if name["rule"] != "quota":
            out, held = {*product([good], without), *product(lacks, [agent])}, {*product(low, keepers)}
        conditions += [len({*pairs} - out) < most] * (gains and not loses)
        conditions += [len({*pairs} & held) > least] * (loses and not gains)
    return all(conditions)


# Certificates that hold, and on which a careless checker takes quadratic time.


def spread(size):
    """Each agent values two goods and holds one. Each good has a free seat that nobody may gain by."""
    agents, goods = costly.names("a", size), costly.names("g", size)
    ends = {good: [agents[k - 1], agents[k]] for k, good in enumerate(goods)}
    values = {a: {goods[k]: 1, goods[(k + 1) % size]: 1} for k, a in enumerate(agents)}
    raw = costly.certificate(ends, {a: {"kind": "additive", "values": values[a]} for a in agents})["instance"]
    raw |= {"format": "efx-instance/3", "seats": {good: [0, 2] for good in goods}}
    raw["quotas"] = [{"per": "agent", "goods": goods, "bounds": [1, 1]}]
    return raw, agents, goods


def everyone_has_a_pin_and_quotas_of_her_own(size):
    raw, agents, goods = spread(size)
    raw["pins"] = {agent: [good] for agent, good in zip(agents, goods, strict=True)}
    raw["quotas"] += [{"per": "agent", "goods": [good], "bounds": [0, 1]} for good in goods]
    raw["quotas"] += [{"per": "good", "agents": [agent], "bounds": [0, 1]} for agent in agents]
    return certificate(raw, "efx-allocation", allocation=raw["pins"])


def one_agent_wants_many_goods(size, blocked_by):
    """She would give up any of her goods for any of the free ones."""
    held, free = costly.names("h", size), costly.names("g", size)
    values = {"a": {"kind": "additive", "values": dict.fromkeys(held, 1) | dict.fromkeys(free, 2)}}
    raw = costly.certificate({good: ["a"] for good in held + free}, values)["instance"]
    raw |= {"format": "efx-instance/3", "seats": {good: [0, 1] for good in held + free}}
    raw |= {"loads": {"a": [0, size]}, "quotas": blocked_by(held, free)}
    return certificate(raw, "efx-allocation", allocation={"a": held})


def she_must_keep_each_good(size):
    return one_agent_wants_many_goods(
        size, lambda held, _: [{"per": "group", "goods": [good], "bounds": [1, 1]} for good in held]
    )


def she_may_take_no_good_of_her_round(size):
    return one_agent_wants_many_goods(
        size,
        lambda held, free: [
            {"per": "agent", "goods": held + free, "bounds": [0, size]},
            {"per": "good", "agents": ["a"], "bounds": [0, 1]},
            {"per": "group", "goods": free, "bounds": [0, 0]},
        ],
    )


def many_lemmas_cite_large_counts(size):
    raw, agents, goods = spread(size)
    raw["quotas"] = [{"per": "agent", "goods": goods, "bounds": [0, size]}]
    raw["quotas"] += [{"per": "good", "agents": agents, "bounds": [0, 1]}]
    raw["pins"] = {"a0": goods[2:]}
    pairs = [{"good": good, "pairs": [[good, "a0"], [good, "a1"]]} for good in goods]
    lemmas = [{"rule": "quota", "quota": 2, "held": True, **fields} for fields in pairs]
    lemmas += [{"rule": "pin", "agent": "a0", "good": good} for good in goods[2:]]
    lemmas += [{"agent": "a0", "other": "a1", "bundle": ["g0"], "good": g, "within": [g]} for g in goods[2:]]
    proof = with_idle_lemmas(raw, lemmas)
    proof["instance"]["seats"]["!"] = [size + 1, size + 1]
    return proof


def a_cut_allows_much_and_repeats_itself(size):
    raw, agents, goods = spread(size)
    raw["seats"]["g0"] = [size + 1, size + 1]
    need = [{"rule": "seats", "good": "g0", "times": size}] * size
    allow = [{"rule": "quota", "quota": 1, "agent": agent, "times": 1} for agent in agents]
    allow += [{"rule": "seats", "good": good, "times": 1} for good in goods[1:]]
    return certificate(raw, "no-feasible-allocation", cut={"need": need, "allow": allow})


COSTLY = {
    make.__name__.replace("_", " "): make
    for make in (
        everyone_has_a_pin_and_quotas_of_her_own,
        she_must_keep_each_good,
        she_may_take_no_good_of_her_round,
        many_lemmas_cite_large_counts,
        a_cut_allows_much_and_repeats_itself,
    )
}
