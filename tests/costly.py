"""Small valid certificates on which a careless checker, audit or report takes quadratic time or memory."""

NOTHING = {"kind": "additive", "values": {}}


def certificate(goods, valuations, **claim):
    instance = {"format": "efx-instance/1", "agents": [*valuations], "goods": goods, "valuations": valuations}
    return {"format": "efx-certificate/1", "instance": instance, **claim}


def names(letter, size):
    return [f"{letter}{k}" for k in range(size)]


def envied(kind, bonus):
    """a holds x, and envies b's many goods until any one of them is removed."""

    def make(size):
        goods = names("g", size)
        weights = dict.fromkeys(goods, 1) | {"x": size - 1}
        valuation = {"kind": kind} | {
            "additive": {"values": weights},
            "budget-additive": {"values": weights, "budget": size},
            "k-demand": {"values": weights, "k": size},
            "coverage": {"covers": {good: [good] for good in weights}, "weights": weights},
            "table": {"bundles": [{"goods": goods, "value": 1}]},
        }[kind]
        if bonus:
            valuation = {"kind": "bonus", "base": valuation, "good": "x", "bonus": "1/2"}
        endpoints, allocation = {good: ["a"] for good in weights}, {"a": ["x"], "b": goods}
        return certificate(
            endpoints, {"a": valuation, "b": NOTHING}, claim="efx-allocation", allocation=allocation
        )

    return make


def refuted(goods, valuations, lemmas=(), variables=(), steps=()):
    """z has no endpoint, so there is no orientation. The other steps are true, and idle."""
    proof = [*steps, {"clause": [], "hints": ["z"]}]
    refutation = {"lemmas": list(lemmas), "variables": list(variables), "proof": proof}
    return certificate(goods | {"z": []}, valuations, claim="no-efx-orientation", refutation=refutation)


def one_step_cites_many_lemmas(size):
    """Each lemma's clause has a literal for each of a's edges."""
    goods = names("g", size)
    lemmas = [
        {"agent": "a", "other": "b", "bundle": ["g0"], "good": good, "within": []} for good in goods[1:]
    ]
    variables = [["g0", "b"], *([good, "a"] for good in goods)]
    step = {"clause": [-1, *range(2, size + 2)], "hints": [*range(1, size), "z"]}
    valuations = {"a": {"kind": "additive", "values": {"g0": 1}}, "b": NOTHING}
    return refuted({good: ["a"] for good in goods}, valuations, lemmas, variables, [step])


def many_steps_cite_a_long_lemma(size):
    goods = names("g", size)
    lemma = {"agent": "a", "other": "b", "bundle": ["g0"], "good": "g1", "within": goods[2:]}
    valuations = {"a": {"kind": "additive", "values": {"g0": 1}}, "b": NOTHING}
    steps = [{"clause": [-1, -2], "hints": [1]}] * size
    return refuted({good: ["a"] for good in goods}, valuations, [lemma], [["g0", "b"], ["g1", "b"]], steps)


def many_steps_cite_a_crowded_good(size):
    """Or cite a clause with a literal for each of its endpoints."""
    agents = names("a", size)
    steps = [{"clause": list(range(2, size + 1)), "hints": ["z"]}]
    steps += [{"clause": [-1, -2], "hints": ["g"]}, {"clause": [-1], "hints": ["g", 1]}] * size
    return refuted(
        {"g": agents}, dict.fromkeys(agents, NOTHING), (), [["g", agent] for agent in agents], steps
    )


def one_step_repeats_a_long_hint(size):
    goods, literals = names("g", size), list(range(1, size + 1))
    steps = [{"clause": literals, "hints": ["z"]}, {"clause": literals[1:], "hints": [*[1] * size, "z"]}]
    return refuted(
        {good: ["a"] for good in goods}, {"a": NOTHING}, (), [[good, "a"] for good in goods], steps
    )


def many_lemmas_value_a_large_cover(size):
    weights = dict.fromkeys(names("e", size), 1)
    valuations = {"a": {"kind": "coverage", "covers": {"x": [*weights]}, "weights": weights}, "b": NOTHING}
    lemmas = [{"agent": "a", "other": "b", "bundle": ["x"], "good": "z", "within": []}] * size
    return refuted({"x": ["a"]}, valuations, lemmas)


BASES = ("additive", "budget-additive", "k-demand", "coverage", "table")
ENVIED = {
    f"envied {kind}{' with a bonus' * bonus}": envied(kind, bonus)
    for kind in BASES
    for bonus in (False, True)
}
PROOFS = {
    make.__name__.replace("_", " "): make
    for make in (
        one_step_cites_many_lemmas,
        many_steps_cite_a_long_lemma,
        many_steps_cite_a_crowded_good,
        one_step_repeats_a_long_hint,
        many_lemmas_value_a_large_cover,
    )
}
KINDS = ENVIED | PROOFS


# Bounds. Each leaf may cost a pass over the instance, so either the leaves are few or the instance is small.


def leaf(unit=1, need=(), allow=(), **weights):
    return {"unit": unit, "need": list(need), "allow": list(allow), **weights}


def bounded(allocated, at_most, proof, measure="total", among="feasible", copies=1):
    bound = {"measure": measure, "among": among, "at_most": str(at_most), "proof": proof}
    return allocated | {"notes": {"bounds": [bound] * copies}}


def one_each(size, value=1, **terms):
    """Each agent holds the only good that she values."""
    wishes = dict(zip(names("a", size), names("g", size), strict=True))
    valuations = {agent: {"kind": "additive", "values": {good: value}} for agent, good in wishes.items()}
    allocation = {agent: [good] for agent, good in wishes.items()}
    return under_terms(certificate({g: [a] for a, g in wishes.items()}, valuations), allocation, terms)


def one_for_all(size, **terms):
    """a0 values every good, and holds the first. The other seats are free."""
    goods = names("g", size)
    valuations = {"a0": {"kind": "additive", "values": dict.fromkeys(goods, 1)}}
    terms["seats"] = {good: [0, 1] for good in goods}
    return under_terms(certificate({good: ["a0"] for good in goods}, valuations), {"a0": ["g0"]}, terms)


def under_terms(bare, allocation, terms):
    instance = bare["instance"] | {"format": "efx-instance/3", **terms}
    claim = {"claim": "feasible-allocation", "allocation": allocation}
    return {"format": "efx-certificate/3", "instance": instance, **claim}


def many_bounds(size):
    return bounded(one_each(2), 2, [leaf()], copies=size)


def a_deep_tree(size):
    """All its splits come first, so that each case settles as many pairs as it can."""
    pairs = [[good, agent] for good in names("g", 10) for agent in names("a", 10)]
    depth = min(size // 8, len(pairs))
    return bounded(one_each(10), 10, [*pairs[:depth], *[leaf()] * (depth + 1)])


def many_agents_bid_for_every_good(size):
    """A load adds to an agent's bid for each good, and seats to a good's from each agent."""
    loads = [{"rule": "load", "agent": agent, "times": k} for k, agent in enumerate(names("a", size))]
    seats = [{"rule": "seats", "good": good, "times": 1} for good in names("g", size)]
    return bounded(one_each(size), size**3, [["g0", "a1"], *[leaf(1, loads, seats)] * 2])


def many_agents_envy_one(size):
    facts = [{"rule": "efx", "agent": a, "other": "a0", "good": "g0", "times": 1} for a in names("a", size)]
    return bounded(one_each(size), 3 * size, [["g0", "a0"], leaf(1, facts), leaf()], among="efx")


def many_entries(size):
    entries = [
        {"rule": "load", "agent": "a0", "times": 1},
        {"rule": "seats", "good": "g0", "times": 1},
    ] * size
    return bounded(one_each(size), size**3, [leaf(1, entries, entries)])


def a_product_of_many_huge_numbers(size):
    weights = dict.fromkeys(names("a", size), 10**399)
    proof = [leaf(10**399, weights=weights)]  # every good has a premium
    return bounded(one_each(size, 10**399 - 1), f"1e{400 * size}", proof, "nash")


def a_group_quota_has_every_pair(size):
    quotas = [{"per": "group", "goods": names("g", size), "bounds": [0, size]}]
    cited = [{"rule": "quota", "quota": 1, "times": 1}] * 8
    return bounded(one_each(size, quotas=quotas), size, [leaf(8, (), cited)])


def clique(size, copies):
    """The instance lists about `size` clashes, and the leaf cites them all as one count."""
    goods = names("g", int((2 * size) ** 0.5))
    clashes = [[good, other] for k, good in enumerate(goods) for other in goods[:k]]
    cited = [{"rule": "clash", "agent": "a0", "goods": goods, "times": 1}] * copies
    return bounded(one_for_all(size, clashes=clashes), size, [leaf(copies, (), cited)])


def a_big_clique(size):
    return clique(size, 8)


def powers_of_ten(measure, exponent):
    """One bound is vast. The other is minute, and holds since nothing has value."""
    proof = [leaf(weights={"a0": 1}) if measure == "nash" else leaf()]
    vast, minute = (bounded(one_each(1, 0), f"1e{sign}{exponent}", proof, measure) for sign in ("", "-"))
    vast["notes"]["bounds"] += minute["notes"]["bounds"]
    return vast


def a_long_row_is_cited_often(size):
    facts = [{"rule": "no-worse", "agent": "a0", "times": 0}] * size
    return bounded(one_for_all(size), size, [leaf(1, facts)], among="no-worse")


def a_large_quota_is_cited_often(size):
    quotas = [{"per": "good", "agents": names("a", size), "bounds": [0, 1]}]
    cited = [{"rule": "quota", "quota": 1, "good": good, "times": 0} for good in names("g", size)]
    return bounded(one_each(size, quotas=quotas), size, [leaf(1, (), cited)])


def a_big_clique_is_cited_often(size):
    return clique(size, size)


def every_good_seats_everyone(size):
    return bounded(one_each(size, seats={good: [0, size] for good in names("g", size)}), size, [leaf()])


def by_name(*makers):
    return {make.__name__.replace("_", " "): make for make in makers}


BOUNDS = by_name(
    many_bounds,
    a_deep_tree,
    many_agents_bid_for_every_good,
    many_agents_envy_one,
    many_entries,
    a_product_of_many_huge_numbers,
    a_group_quota_has_every_pair,
    a_big_clique,
)
# From a size of 130, a leaf of these would take more passes than the checker allows.
OVERPRICED = by_name(
    a_long_row_is_cited_often,
    a_large_quota_is_cited_often,
    a_big_clique_is_cited_often,
    every_good_seats_everyone,
)
