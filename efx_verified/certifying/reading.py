"""Turns a certificate that holds back into the model.

The checker accepts more than our readers do, such as an empty name, or "ana" beside "ana ". So nothing is
cleaned or validated here.
"""

import math
from fractions import Fraction
from typing import Any

from efx_verified.certifying.certificate import Certificate
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import Number, in_units
from efx_verified.model.parsing import Parts
from efx_verified.model.refutation import Bound
from efx_verified.model.scaling import Scaler
from efx_verified.model.tables import Table
from efx_verified.model.terms import Quota, Terms, members_of
from efx_verified.model.valuations import Additive, Bonus, BudgetAdditive, Coverage, KDemand, Valuation


def embedded_instance(certificate: Certificate) -> Instance:
    raw = certificate["instance"]
    agents, goods = ({name: k for k, name in enumerate(raw[part])} for part in ("agents", "goods"))
    edges = [tuple(sorted(map(agents.__getitem__, ends))) for ends in raw["goods"].values()]
    names, scaler = tuple(goods), Scaler(_number)
    valuations = [_valuation(raw["valuations"][agent], goods, names, scaler) for agent in agents]

    def lists(field: str) -> dict[int, frozenset[int]]:
        return {agents[a]: frozenset(goods[g] for g in listed) for a, listed in raw.get(field, {}).items()}

    terms = Terms(
        {goods[good]: (least, most) for good, (least, most) in raw.get("seats", {}).items()},
        {agents[agent]: (least, most) for agent, (least, most) in raw.get("loads", {}).items()},
        lists("conflicts"),
        [(goods[first], goods[second]) for first, second in raw.get("clashes", [])],
        raw.get("chores", False),
        {agents[agent]: _number(share) for agent, share in raw.get("entitlements", {}).items()},
        lists("pins"),
        [_quota(quota, place, agents, goods) for place, quota in enumerate(raw.get("quotas", []), start=1)],
    )
    return Instance(Parts(tuple(agents), names, Hypergraph.from_edges(edges, len(agents)), valuations), terms)


def _quota(raw: dict[str, Any], place: int, agents: dict[str, int], goods: dict[str, int]) -> Quota:
    indices = agents if raw["per"] == "good" else goods
    members = tuple(sorted(indices[name] for name in raw[members_of(raw["per"])]))
    return Quota(raw.get("name", f"quota {place}"), raw["per"], members, *raw["bounds"])


def bound_in(instance: Instance, fields: dict[str, Any]) -> Bound:
    """The count that an entry of a cut names, or a lemma about a quota."""
    return Bound(
        fields["rule"],
        instance.agent_names.index(fields["agent"]) if "agent" in fields else None,
        tuple(
            sorted(
                instance.good_names.indices([fields["good"]] if "good" in fields else fields.get("goods", []))
            )
        ),
        fields["quota"] - 1 if "quota" in fields else None,
        fields.get("times", 1),
    )


def _number(raw: int | str) -> Number:
    return raw if isinstance(raw, int) else Fraction(raw)


def _valuation(
    raw: dict[str, Any], goods: dict[str, int], names: tuple[str, ...], scaler: Scaler
) -> Valuation:
    if raw["kind"] == Bonus.kind:
        return Bonus(_valuation(raw["base"], goods, names, scaler), goods[raw["good"]], _number(raw["bonus"]))
    if raw["kind"] == Table.kind:
        rows = {frozenset(goods[g] for g in row["goods"]): _number(row["value"]) for row in raw["bundles"]}
        return Table(rows, names)
    numbers, budget = raw["weights" if "covers" in raw else "values"], _number(raw.get("budget", 0))
    scale = math.lcm(budget.denominator, *scaler.denominators(numbers.values()))
    units = scaler.units(numbers.values(), scale)
    if raw["kind"] == Coverage.kind:
        covers = {goods[good]: tuple(covered) for good, covered in raw["covers"].items()}
        return Coverage(covers, dict(zip(numbers, units, strict=True)), scale)
    weights = dict(zip(map(goods.__getitem__, numbers), units, strict=True))
    if raw["kind"] == BudgetAdditive.kind:
        return BudgetAdditive(weights, in_units(budget, scale), scale)
    return KDemand(weights, raw["k"], scale) if raw["kind"] == KDemand.kind else Additive(weights, scale)


def used_part(refutation: dict[str, Any]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The lemmas and the steps that the last step of a proof cites, directly or through other steps."""
    lemmas, clauses = len(refutation["lemmas"]), [*refutation["lemmas"], *refutation["proof"]]
    used = {len(clauses)}
    for number in range(len(clauses), lemmas, -1):
        if number in used:
            used.update(hint for hint in clauses[number - 1]["hints"] if isinstance(hint, int))
    numbers = sorted(used)
    return [clauses[n - 1] for n in numbers if n <= lemmas], [clauses[n - 1] for n in numbers if n > lemmas]


def involved_in(certificate: Certificate) -> tuple[list[str], list[str]]:
    """The agents and the goods that the used part of a refutation speaks of, in the instance's order."""
    lemmas, steps = used_part(certificate["refutation"])
    agents, goods = set[str](), set[str]()
    for lemma in lemmas:
        agents.update(lemma.get("agents", ()), (lemma[role] for role in ("agent", "other") if role in lemma))
        goods.update(*(lemma.get(part, ()) for part in ("bundle", "goods", "instead")))
        goods.update([lemma["good"]] if "good" in lemma else ())
        for good, agent in (pair for part in ("pairs", "absent", "present") for pair in lemma.get(part, ())):
            goods.add(good)
            agents.add(agent)
    goods.update(hint for step in steps for hint in step["hints"] if isinstance(hint, str))
    instance = certificate["instance"]
    return [a for a in instance["agents"] if a in agents], [g for g in instance["goods"] if g in goods]
