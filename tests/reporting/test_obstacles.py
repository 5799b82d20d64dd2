"""Terms that cannot be met: the cuts that show it, and the words that say why."""

import random
from itertools import combinations, product

import pytest
from ortools.linear_solver import pywraplp

import efx_verified as efx
from efx_verified import checker
from efx_verified.certifying.certificate import refutation_certificate
from efx_verified.model.rules import Rules
from efx_verified.reporting.obstacle import blame_of_cut, blame_of_lemmas
from efx_verified.reporting.words import obstacle_in
from efx_verified.search.problem import Problem
from efx_verified.search.refuting import counting, counting_program
from efx_verified.search.refuting.counting_alone import refutation_of_one_agent
from efx_verified.support.runtime import Deadline

from naive_terms import Definition
from samples import with_quotas

STUDENTS, TOPICS = ["Ida", "Jon", "Kim"], [f"Topic {k}" for k in range(1, 5)]


def instance_of(agents, goods, **terms):
    valuations = {agent: {"kind": "additive", "values": {goods[0]: 1}} for agent in agents}
    document = {"format": "efx-instance/3", "agents": agents, "goods": goods, "valuations": valuations}
    return efx.Instance.from_dict(document | terms)


def quota(name, per, members, least, most):
    return {
        "name": name,
        "per": per,
        "agents" if per == "good" else "goods": members,
        "bounds": [least, most],
    }


def theses(**terms):
    bounds = {"seats": {topic: [0, 1] for topic in TOPICS}, "loads": {name: [1, 1] for name in STUDENTS}}
    return instance_of(STUDENTS, TOPICS, **bounds | terms)


def counted(instance, orientation=False, deadline=None):
    """The certificate from counting alone, once the checker has accepted it."""
    cut = counting.start_or_cut(lambda: None, Rules(instance), orientation, deadline or Deadline())
    if cut is None:
        return None
    checker.check(certificate := refutation_certificate(instance, cut, {}, orientation=orientation))
    return certificate


def can_meet(instance, blame):
    """Whether some set of pairs meets just the blamed terms."""
    document, agents, goods = instance.to_dict(), instance.agents, instance.goods
    pairs = [(agent, good) for agent in agents for good in goods]

    def count(bound):
        agent, some = None if bound.agent is None else agents[bound.agent], [goods[g] for g in bound.goods]
        own = document["quotas"][bound.quota] if bound.rule == "quota" else {}
        span = {
            "seats": document.get("seats", {}).get("".join(some), [1, 1]),
            "load": document.get("loads", {}).get(agent, [0, None]),
            "clash": [0, 1],
            "quota": own.get("bounds"),
        }[bound.rule]
        who, what = [agent] if agent else own.get("agents", agents), some or own.get("goods", goods)
        return {(a, g) for a in who for g in what}, *span

    need, allow = [*map(count, blame.need)], [*map(count, blame.allow)]
    pins = {(agents[a], goods[g]) for a, g in blame.pins}
    if blame.conflicts:
        pairs = [(a, g) for a, g in pairs if g not in document["conflicts"].get(a, ())]
    if blame.orientation:
        pairs = [(a, g) for a, g in pairs if a in document["goods"][g]]
    pairs = [pair for pair in pairs if pair in pins or any(pair in some for some, _, _ in need)]
    sets = [
        {*held} for size in range(len(pairs) + 1) for held in combinations(pairs, size) if pins <= {*held}
    ]
    sets = [x for x in sets if all(most is None or len(x & some) <= most for some, _, most in allow)]
    if blame.sum and blame.need:
        assert blame.sum.room < blame.sum.asked == sum(least for _, least, _ in need)
        assert all(sum(len(x & some) for some, _, _ in need) <= blame.sum.room for x in sets)
    return any(all(len(x & some) >= least for some, least, _ in need) for x in sets)


def can_meet_in_fractions(document, orientation):
    """Like a cut, it overlooks that a pin may be no endpoint."""
    solver, agents, goods = pywraplp.Solver.CreateSolver("GLOP"), document["agents"], document["goods"]
    definition, x = Definition(document), {}
    for agent, good in product(agents, goods):
        pinned, barred = (good in definition.term(field, agent, []) for field in ("pins", "conflicts"))
        is_open = not barred and (agent in goods[good] or not orientation)
        x[agent, good] = solver.NumVar(int(pinned), int(pinned or is_open), "")
    counts = [(agents, [good], definition.term("seats", good, [1, 1])) for good in goods]
    counts += [([agent], goods, definition.term("loads", agent, [0, None])) for agent in agents]
    counts += [([agent], clash, [0, 1]) for agent in agents for clash in document.get("clashes", [])]
    counts += [([agent], q["goods"], q["bounds"]) for q in definition.quotas("agent") for agent in agents]
    counts += [(q["agents"], [good], q["bounds"]) for q in definition.quotas("good") for good in goods]
    counts += [(agents, q["goods"], q["bounds"]) for q in definition.quotas("group")]
    for who, what, (least, most) in counts:
        row = solver.Constraint(least, solver.infinity() if most is None else most)
        for pair in product(who, what):
            row.SetCoefficient(x[pair], 1)
    return solver.Solve() == solver.OPTIMAL


def is_feasible(instance, orientation):
    return next(Definition(instance.to_dict(), orientation).allocations("feasible"), None) is not None


@pytest.mark.parametrize("as_if_large", [False, True])
def test_cuts_hold_and_their_blamed_terms_cannot_be_met(as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr(counting, "_FEW_COLUMNS", 5)
        monkeypatch.setattr(counting_program, "_FEW_COLUMNS", 1)
    rng, found = random.Random(as_if_large), 0
    for number in range(150):
        instance, orientation = with_quotas(rng, 3, 3), number % 3 == 0
        if certificate := counted(instance, orientation):
            assert not is_feasible(instance, orientation)
            assert not can_meet(instance, blame_of_cut(Rules(instance), certificate["cut"], orientation))
            assert min(map(len, obstacle_in(instance, certificate))) > 10
        found += bool(certificate)
        assert bool(certificate) != can_meet_in_fractions(instance.to_dict(), orientation)
    assert found > 30


FIR = quota("Fir", "group", TOPICS[:3], 0, 2)
CASES = [
    (
        theses(quotas=[FIR], conflicts=dict.fromkeys(STUDENTS, TOPICS[3:])),
        '"Fir" takes at most 2, but 3 students (Ida, Jon, Kim) can only have its topics',
        'Lift a conflict, raise the upper bound of "Fir", or ask for a lower --load.',
    ),
    (
        theses(quotas=[quota("Oak", "agent", TOPICS[:1], 0, 1), FIR | {"bounds": [0, 1]}]),
        '3 students (Ida, Jon, Kim) need 1 topic each, but "Fir" takes at most 1 and "Topic 4" may have at '
        "most 1 student: there is room for at most 2 of the 3 needed",
        'Raise the upper bound of "Fir", allow more --seats, or ask for a lower --load.',
    ),
    (
        theses(quotas=[FIR], pins={name: [topic] for name, topic in zip(STUDENTS, TOPICS, strict=False)}),
        '"Fir" takes at most 2, but 3 pins (Ida on Topic 1, Jon on Topic 2, Kim on Topic 3) ask for more',
        'Remove a pin, or raise the upper bound of "Fir".',
    ),
    (
        theses(loads={}, clashes=[TOPICS[:2]], pins={"Ida": TOPICS[:2]}),
        '"Topic 1" and "Topic 2" clash, but both are pinned to "Ida"',
        "Remove a pin, or lift a clash.",
    ),
    (
        instance_of(
            STUDENTS, TOPICS, quotas=[quota("Senior", "good", ["Kim"], 1, None)], pins={"Ida": TOPICS[1:2]}
        ),
        '"Topic 2" needs 1 student from "Senior", but may have at most 1 student and 1 pin (Ida on Topic 2) '
        "uses up all of that",
        'Remove a pin, allow more --seats, or relax the lower bound of "Senior".',
    ),
]


@pytest.mark.parametrize(("instance", "words", "advice"), CASES)
def test_solve_inspect_and_the_report_name_the_terms_at_odds(instance, words, advice):
    for method in ("auto", "brute", "cpsat", "z3"):
        certificate = efx.solve(instance, method=method).certificate
        assert obstacle_in(instance, certificate) == (words, advice)
    facts = efx.inspect(instance)["terms"]
    assert (facts["feasible"], facts["obstacle"], facts["advice"]) == (False, words, advice)
    assert words.rpartition('"')[2] in efx.report(certificate)


def test_a_cut_with_unequal_weights_lists_its_terms():
    overlapping = [
        quota(f"Q{k}", "group", [*pair], 0, 1) for k, pair in enumerate(combinations(TOPICS[:3], 2))
    ]
    instance = theses(loads={}, quotas=[*overlapping, quota("Fir", "group", TOPICS[:3], 2, None)])
    certificate = counted(instance)
    assert [count["times"] for count in certificate["cut"]["need"]] == [2]
    assert obstacle_in(instance, certificate).words == "these cannot all be met: 4 quotas (Q0, Q1, Q2, Fir)"


def test_a_refutation_by_lemmas_names_its_terms():
    clashes = [[*pair] for pair in combinations(TOPICS, 2)]
    instance = theses(loads={"Jon": [2, 2]}, clashes=clashes)
    certificate = efx.solve(instance).certificate
    assert obstacle_in(instance, certificate) == (
        'these cannot all be met: the load of "Jon" (2); 6 clashes (Topic 1 with Topic 2, '
        'Topic 1 with Topic 3, Topic 1 with Topic 4, Topic 2 with Topic 3 and 2 more) for "Jon"',
        "Lift a clash, or ask for a lower --load.",
    )


def test_the_terms_that_lemmas_use_cannot_be_met(monkeypatch):
    monkeypatch.setattr(counting, "start_or_cut", lambda *_: None)
    rng, found = random.Random(2), 0
    for number in range(60):
        instance, orientation = with_quotas(rng, 3, 3), number % 2 == 0
        if not is_feasible(instance, orientation):
            certificate = efx.solve(instance, orientation=orientation).certificate
            assert not can_meet(
                instance, blame_of_lemmas(Rules(instance), certificate["refutation"], orientation)
            )
            assert min(map(len, obstacle_in(instance, certificate))) > 10
            found += 1
    assert found > 15


def conference(seniors, bounds=(1, None), barred=0):
    """Each has a conflict of her own. All seniors but two have one with the first `barred` papers too."""
    agents, goods = [f"r{k}" for k in range(120)], [f"Paper {k}" for k in range(130)]
    conflicts = {
        agent: [goods[k + 10], *goods[: barred * (2 <= k < seniors)]] for k, agent in enumerate(agents)
    }
    terms = {"seats": {good: [3, 3] for good in goods}, "loads": {agent: [3, 4] for agent in agents}}
    return instance_of(
        agents,
        goods,
        conflicts=conflicts,
        quotas=[quota("Senior", "good", agents[:seniors], *bounds)],
        **terms,
    )


def test_large_instances_get_short_words():
    def words(instance):
        return obstacle_in(instance, counted(instance)).words

    assert counted(conference(40)) is None
    assert words(conference(30)) == (
        'all 130 papers need 1 reviewer each from "Senior", but 30 reviewers (r0, r1, r2, r3 and 26 more) '
        "may take at most 4 papers each: there is room for at most 120 of the 130 needed"
    )
    assert words(conference(40, (4, None))).endswith(
        'needs 4 reviewers from "Senior", but may have at most 3 reviewers'
    )
    assert words(conference(40, barred=9)).endswith(
        "but 2 reviewers (r0, r1) may take at most 4 papers each and conflicts leave no other choice: "
        "there is room for at most 8 of the 9 needed"
    )


def test_one_agent_whose_own_terms_clash_is_found_in_a_large_instance():
    document = conference(40).to_dict()
    papers = list(document["goods"])
    document["quotas"].append(quota("Urgent", "agent", papers[:4], 0, 3))
    document["clashes"] = [[*pair] for pair in combinations(papers[:6], 2)]
    document["conflicts"]["r77"] = papers[6:]
    instance = efx.Instance.from_dict(document)
    found = refutation_of_one_agent(Problem(instance, fair=False), Deadline())
    checker.check(certificate := refutation_certificate(instance, found, {}, orientation=False))
    assert obstacle_in(instance, certificate).words.endswith('more) for "r77"; the conflicts')


def test_a_pin_outside_an_orientation_is_named():
    instance = theses(loads={}, pins={"Kim": TOPICS[2:3]})
    assert obstacle_in(instance, efx.solve(instance, orientation=True).certificate) == (
        '"Topic 3" is pinned to "Kim", but an orientation may give it only to its endpoints',
        "Remove a pin, or do without --orientation.",
    )


def test_counting_gives_up_at_the_deadline():
    assert counted(conference(30), deadline=Deadline(0)) is None
