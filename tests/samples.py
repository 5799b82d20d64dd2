"""Random small instances, rich in prizes, trifles, complements, ties and zeros."""

from itertools import combinations

from hypothesis import strategies as st

from efx_verified import Instance
from efx_verified.model.preferences import Preferences
from efx_verified.research.generators import KINDS, draw_instance, instance_on
from efx_verified.research.term_families import TERM_FAMILIES

import naive

rngs = st.randoms(use_true_random=True)


def any_edges(rng, agents, count):
    sizes = [0, 1, 2, 2, 2, 2, 3, 3, 4]
    return [tuple(rng.sample(range(agents), min(agents, rng.choice(sizes)))) for _ in range(count)]


def edges_for_theorem(rng, theorem, agents, root):
    """Edges that meet the weaker hypotheses, so there may be triangles away from the root."""
    edges = []
    if theorem == 2 and rng.random() < 0.8:
        edges = [(root, *rng.sample([a for a in range(agents) if a != root], rng.choice([2, 2, 3])))]
    for edge in any_edges(rng, agents, 12):
        copies = [edge] * (1 if theorem == 1 else rng.choice([1, 2, 3, 4]))
        if len(edges) < 11 and naive.admits(theorem, edges + copies, root):
            edges += copies
    return edges


def monotone_table(rng, goods):
    """Any monotone valuation with small steps can come out of this."""
    rows = {(): 0}
    for size in range(1, len(goods) + 1):
        for bundle in combinations(goods, size):
            floor = max(rows[subset] for subset in combinations(bundle, size - 1))
            rows[bundle] = floor + rng.choice([0, 0, 1, 2, 3, 7])
    return {"kind": "table", "bundles": [{"goods": list(row), "value": value} for row, value in rows.items()]}


def valued(rng, edges, agents, kind):
    """An instance on these edges. The kind "monotone" means arbitrary full tables."""
    values = rng.choice(["prizes", "prizes", "uniform", "binary", "near-identical"])
    if kind != "monotone":
        return instance_on(edges, agents, rng, kind, values)
    document = instance_on(edges, agents, rng, "table", values).to_dict()
    for agent in document["agents"]:
        goods = [good for good, ends in document["goods"].items() if agent in ends]
        if len(goods) <= 5:
            document["valuations"][agent] = monotone_table(rng, goods)
    return Instance.from_dict(document)


def any_instance(rng, most_agents=4, most_goods=6):
    agents = rng.randint(1, most_agents)
    edges = any_edges(rng, agents, rng.randint(0, most_goods))
    instance = valued(rng, edges, agents, rng.choice([*KINDS, "monotone"]))
    if rng.random() < 0.8 or not instance.graph.edges_at[0]:
        return instance
    document, good = instance.to_dict(), instance.goods[rng.choice(instance.graph.edges_at[0])]
    bonus = {"kind": "bonus", "good": good, "bonus": rng.choice(["1/2", 3, 50])}
    document["valuations"]["a1"] = bonus | {"base": document["valuations"]["a1"]}
    return Instance.from_dict(document)


def theorem_instance(rng, theorem, kind):
    """An instance, and the name of a valid root."""
    agents = rng.randint(4, 7)
    root = rng.randrange(agents)
    instance = valued(rng, edges_for_theorem(rng, theorem, agents, root), agents, kind)
    return instance, instance.agents[root]


class OnlyComparisons(Preferences):
    """Has none of the fast paths."""

    def __init__(self, instance):
        self.valuations = instance.valuations

    def prefers(self, agent, bundle, other):
        return self.valuations[agent].value(bundle) > self.valuations[agent].value(other)


def with_terms(rng, most_agents=3, most_goods=4):
    """A tiny instance of format 2, or now and then one whose terms are all the defaults."""
    family = rng.choice([*TERM_FAMILIES, *["constraints"] * 9])
    agents, values = rng.randint(2, most_agents), rng.choice(["prizes", "prizes", "binary", "heavy-tailed"])
    edge_size = agents - (rng.random() < 0.3)
    return draw_instance(rng, family, agents, rng.randint(1, most_goods), edge_size, "additive", values)


def pins_and_quotas(rng, document):
    """The fields of format 3 for a small instance, at least one of them."""
    agents, goods, conflicts = document["agents"], list(document["goods"]), document.get("conflicts", {})
    bounds = [[0, 0], *[[0, 1], [0, 2], [1, None]] * 3, [1, 1], [1, 2], [0, 3], [2, None]]
    pins = {
        a: [g for g in some(rng, goods, 0.25) if g not in conflicts.get(a, [])] for a in some(rng, agents)
    }
    quotas = []
    for k in range(rng.randint(not any(pins.values()), 2)):
        per = rng.choice(["agent", "good", "group"])
        side, names = ("agents", agents) if per == "good" else ("goods", goods)
        quotas.append(
            {"name": f"q{k}", "per": per, side: some(rng, names, 0.6), "bounds": rng.choice(bounds)}
        )
    return {"format": "efx-instance/3", "pins": pins, "quotas": quotas}


def with_quotas(rng, most_agents=3, most_goods=4):
    """A tiny instance of format 3. Its other constraints are loose, so that it is often feasible."""
    agents, goods = rng.randint(2, most_agents), rng.randint(2, most_goods)
    document = draw_instance(rng, "constraints", agents, goods, agents, "additive", "prizes").to_dict()
    document = {key: x for key, x in document.items() if key not in ("seats", "loads") or rng.random() < 0.5}
    if "seats" not in document and rng.random() < 0.8:
        document["seats"] = {good: rng.choice([[0, 1], [0, 2], [0, 3], [1, 2]]) for good in document["goods"]}
    return Instance.from_dict(document | pins_and_quotas(rng, document))


def some(rng, names, chance=0.4):
    return [name for name in names if rng.random() < chance]


def any_lemma(rng, agents, goods):
    agent, good, held = rng.choice(agents), rng.choice(goods), rng.random() < 0.5
    others, rest = [a for a in agents if a != agent], [g for g in goods if g != good]
    waste = {"instead": some(rng, rest, 0.25), "without": some(rng, others, 0.7), "lacks": some(rng, rest)}
    envy = {"other": rng.choice(others), "bundle": some(rng, rest, 0.6), "within": some(rng, goods, 0.3)}
    return rng.choice(
        [
            {"rule": "seats", "good": good, "agents": some(rng, agents, 0.6), "held": held},
            {"rule": "load", "agent": agent, "goods": some(rng, goods, 0.6), "held": held},
            {"rule": "waste", "agent": agent, "good": good, "keepers": some(rng, others), **waste},
            {"agent": agent, "good": good, **envy},
        ]
    )
