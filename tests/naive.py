"""The definitions, written as directly as possible on the full form. Shares no code with the package."""

from fractions import Fraction
from itertools import combinations, permutations, product


def evaluate(valuation, bundle):
    bundle, kind = set(bundle), valuation["kind"]
    if kind == "bonus":
        base = evaluate(valuation["base"], bundle)
        return base + (Fraction(valuation["bonus"]) if base and valuation["good"] in bundle else 0)
    if kind == "table":
        rows = valuation["bundles"]
        return max((Fraction(row["value"]) for row in rows if set(row["goods"]) <= bundle), default=0)
    if kind == "coverage":
        covered = {element for good in bundle for element in valuation["covers"].get(good, [])}
        return sum(Fraction(valuation["weights"][element]) for element in covered)
    values = sorted((Fraction(valuation["values"].get(good, 0)) for good in bundle), reverse=True)
    if kind == "k-demand":
        return sum(values[: valuation["k"]])
    if kind == "budget-additive":
        return min(sum(values), Fraction(valuation["budget"]))
    assert kind == "additive"
    return sum(values)


def value(instance, agent, bundle):
    return evaluate(instance["valuations"][agent], bundle)


def is_efx(instance, allocation):
    return all(
        value(instance, i, allocation[i]) >= value(instance, i, set(allocation[j]) - {good})
        for i, j in permutations(instance["agents"], 2)
        for good in allocation[j]
    )


def given_out(allocation):
    return [good for bundle in allocation.values() for good in bundle]


def is_complete(instance, allocation):
    return sorted(given_out(allocation)) == sorted(instance["goods"])


def is_orientation(instance, allocation):
    return all(agent in instance["goods"][good] for agent in allocation for good in allocation[agent])


def is_envied(instance, allocation, j):
    return any(value(instance, i, allocation[j]) > value(instance, i, allocation[i]) for i in allocation)


def properties(instance, theorem, root, partial):
    """Which of Properties (1)-(4) hold."""
    edges, agents, taken = instance["goods"], instance["agents"], given_out(partial)
    free = {i: [good for good in edges if i in edges[good] and good not in taken] for i in agents}
    envied = {j for j in agents if is_envied(instance, partial, j)}
    neighbours = {i for ends in edges.values() if root in ends for i in ends} - {root}

    def content(i, goods):
        return value(instance, i, partial[i]) >= value(instance, i, goods)

    def group(i, good):
        return [good] if theorem == 1 else [g for g in free[i] if set(edges[g]) == set(edges[good])]

    return {
        1: len(set(taken)) == len(taken) and is_orientation(instance, partial) and is_efx(instance, partial),
        2: root not in envied and all(any(root in edges[g] for g in partial[i]) for i in neighbours & envied),
        3: all(content(i, group(i, good)) for i in agents for good in free[i]),
        4: all(content(i, free[i]) for i in (envied if theorem == 1 else set(agents) - {root})),
    }


def efx_allocations(instance, orientation=False):
    agents, goods = instance["agents"], list(instance["goods"])
    for holders in product(*(instance["goods"][good] if orientation else agents for good in goods)):
        allocation = {i: [g for g, holder in zip(goods, holders, strict=True) if holder == i] for i in agents}
        if is_efx(instance, allocation):
            yield allocation


def cycles(edges, length):
    """The Berge cycles of this length, as pairs of vertices and edges."""
    for chosen in permutations(edges, length):
        for vertices in product(*(set(chosen[k - 1]) & set(chosen[k]) for k in range(length))):
            if len(set(vertices)) == length:
                yield vertices, chosen


def girth(edges):
    patches = {frozenset(edge) for edge in edges}
    return next((k for k in range(2, len(patches) + 1) if any(cycles(patches, k))), None)


def admits(theorem, edges, root):
    """The weaker hypotheses."""
    edges = [frozenset(edge) for edge in edges]
    if any(len(a & b) > 1 for a, b in combinations(edges if theorem == 1 else set(edges), 2)):
        return False
    triangles = cycles(set(edges), 3)
    if theorem == 1:
        return not any(root in vertices for vertices, _ in triangles)
    thin = all(edges.count(edge) <= len(edge) - 2 for edge in edges if root in edge)
    return thin and not any(root in edge for _, used in triangles for edge in used)
