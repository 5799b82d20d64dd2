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
