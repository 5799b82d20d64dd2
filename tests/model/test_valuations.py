from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified import checker

import naive
import samples


@settings(max_examples=300)
@given(samples.rngs)
def test_the_model_and_the_checker_value_bundles_as_defined(rng):
    instance = samples.any_instance(rng, 3, 9)
    document = instance.to_dict()
    checked = checker.Instance(document)
    for agent, valuation in zip(instance.agents, instance.valuations, strict=True):
        indices = rng.sample(range(len(instance.goods)), rng.randint(0, len(instance.goods)))
        bundle = instance.name_goods(indices)
        expected = naive.value(document, agent, bundle)
        assert instance.value(agent, bundle) == checked.valuations[agent].value(bundle) == expected
        if bundle:
            without = {good: naive.value(document, agent, set(bundle) - {good}) for good in bundle}
            assert Fraction(valuation.value_less_one(indices), valuation.scale) == max(without.values())
            assert checked.valuations[agent].values_less_each(bundle) == without
            rests = valuation.values_less_each(indices).items()
            assert {instance.goods[good]: Fraction(rest, valuation.scale) for good, rest in rests} == without


@settings(max_examples=300)
@given(samples.rngs)
def test_a_table_is_accepted_exactly_when_it_is_monotone(rng):
    goods = list("abcdefghi")[: rng.choice([3, 9])]
    rows = {frozenset(rng.sample(goods, rng.randint(1, 3))) for _ in range(rng.randint(1, 9))}
    rows = {row: len(row) + rng.randint(0, 2) for row in sorted(rows, key=sorted)}
    monotone = not any(a < b and rows[a] > rows[b] for a in rows for b in rows)
    table = {"kind": "table", "bundles": [{"goods": sorted(row), "value": v} for row, v in rows.items()]}
    document = {
        "format": "efx-instance/1",
        "agents": ["ana"],
        "goods": {good: ["ana"] for good in goods},
        "valuations": {"ana": table},
    }
    for read, error in ((efx.Instance.from_dict, efx.InputError), (checker.Instance, checker.Rejected)):
        if monotone:
            assert list(read(document).agents) == ["ana"]
        else:
            with pytest.raises(error, match="worth"):
                read(document)


@given(samples.rngs)
def test_the_full_form_round_trips(rng):
    document = samples.any_instance(rng).to_dict()
    assert efx.Instance.from_dict(document).to_dict() == document


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (0.1, Fraction(1, 10)),
        ("1/3", Fraction(1, 3)),
        (Decimal("2.50"), Fraction(5, 2)),
        (1e22, 10**22),
        (5e-324, Fraction(5, 10**324)),
        (10**17 + 1, 10**17 + 1),
    ],
)
def test_numbers_are_exact(raw, expected):
    instance = efx.Instance.from_values({"ana": {"x": raw, "y": "1/7"}})
    assert instance.value("ana", ["x"]) == expected
    assert (
        Fraction(efx.solve(instance).certificate["instance"]["valuations"]["ana"]["values"]["x"]) == expected
    )


def test_undeclared_endpoints_are_the_agents_who_value_the_good():
    rows = [
        {"goods": ["x"], "value": 2},
        {"goods": ["x", "y"], "value": 2},
        {"goods": ["x", "z"], "value": 3},
    ]
    instance = efx.Instance.from_values({"ana": {"kind": "table", "bundles": rows}, "ben": {"x": 0, "z": 1}})
    assert instance.to_dict()["goods"] == {"x": ["ana"], "y": [], "z": ["ana", "ben"]}
    assert instance.value("ana", ["x", "y"]) == 2
    assert efx.solve(instance).status is efx.Status.FOUND


@pytest.mark.parametrize(
    ("theorem", "method"), [(1, "hypergraph"), (2, "multi-hypergraph"), (2, "local-search")]
)
@given(rng=samples.rngs)
def test_callables_give_certificates_that_hold_for_the_callables(theorem, method, rng):
    document = samples.theorem_instance(rng, theorem, "monotone")[0].to_dict()
    callables = {i: lambda goods, i=i: naive.value(document, i, goods) for i in document["agents"]}
    certificate = efx.solve(
        efx.Instance.from_values(callables, goods=document["goods"]), method=method
    ).certificate
    assert naive.is_efx(document, certificate["allocation"])
    assert certificate["notes"]["callables"]["agents"] == document["agents"]
    for agent, table in certificate["instance"]["valuations"].items():
        assert all(row["value"] == naive.value(document, agent, row["goods"]) for row in table["bundles"])
    for i in document["agents"]:
        for bundle in certificate["allocation"].values():
            assert naive.value(certificate["instance"], i, bundle) == naive.value(document, i, bundle)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda goods: {0: 0, 1: 5}.get(len(goods), 1), "never lower a value"),
        (lambda goods: 1, "empty bundle"),
        (lambda goods: -len(goods), "negative"),
        (lambda goods: float("nan") if goods else 0, "not a finite number"),
        (lambda goods: None, "expected a number"),
    ],
)
def test_a_bad_callable_is_an_input_error(function, message):
    with pytest.raises(efx.InputError, match=f'agent "ana".*{message}'):
        efx.solve(efx.Instance.from_values({"ana": function}, goods=["x", "y", "z"]))
