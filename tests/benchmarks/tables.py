"""Seeded additive tables, as a row of values for each agent."""

import random


def points(rng, agents, goods):
    """Each spreads 1,000 points, around appraisals that they share, and passes over a fifth of the goods."""
    appraisals, rows = [rng.lognormvariate(0, 1) for _ in range(goods)], []
    for _ in range(agents):
        wishes = [x * rng.lognormvariate(0, 0.7) if rng.random() < 0.8 else 0 for x in appraisals]
        rows.append([round(1000 * wish / (sum(wishes) or 1)) for wish in wishes])
    return rows


def widely_spread(rng, agents, goods):
    return [[int(2 ** (20 * rng.random())) for _ in range(goods)] for _ in range(agents)]


def few_types(rng, agents, goods):
    types = widely_spread(rng, rng.choice([2, 3, 3]), goods)
    return [types[agent % len(types)] for agent in range(agents)]


def identically_ordered(rng, agents, goods):
    return [sorted(rng.choices(range(1, 1001), k=goods)) for _ in range(agents)]


def zero_rich(rng, agents, goods):
    return [[rng.choice([0, 0, 0, 1, 2, 7]) for _ in range(goods)] for _ in range(agents)]


def values(family, agents, goods, seed):
    rows = family(random.Random(seed), agents, goods)
    return {f"a{i}": {f"g{g}": value for g, value in enumerate(row)} for i, row in enumerate(rows)}
