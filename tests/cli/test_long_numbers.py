"""Sums and products that pass Python's limit on the digits of an integer, and how numbers are shown."""

import json
import random
import sys
from fractions import Fraction

import pytest

import efx_verified as efx
from efx_verified import checker
from efx_verified.search.problem import Problem
from efx_verified.search.smt.terms import TermsFormula
from efx_verified.support import text

LIMIT = sys.int_info.default_max_str_digits
COPRIME = [10**399 + k for k in (1, 3, 7, 9, 13)]


def ring(agents, digits):
    """Each agent has a denominator of her own, so only a sum across agents is long."""
    rng = random.Random(0)
    return {
        f"a{k}": {f"g{k}": f"2/{below}", f"g{(k + 1) % agents}": f"1/{below}"}
        for k in range(agents)
        for below in [rng.randrange(10 ** (digits - 1), 10**digits)]
    }


@pytest.fixture
def longest():
    """Values and entitlements whose common denominators and sizes are all near their limits."""
    numbers = [*(f"1/{below}" for below in COPRIME), "9" * 400]
    row = {f"g{k}": number for k, number in enumerate(numbers)}
    shares = {f"a{k}": number for k, number in enumerate(numbers)}
    return efx.Instance.from_values(dict.fromkeys(shares, row), entitlements=shares)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("1234", "1234"),
        ("1/3", "1/3"),
        ("0.125", "0.125"),
        ("1.234", "1.2340"),
        ("-999.001", "-999.0010"),
        ("12.5", "12.5"),
        ("1.2345", "1.2345"),
        ("1000.125", "1000.125"),
        ("9" * 40, "9" * 40),
        ("9" * 41, "about 1e+41"),
        (Fraction(123, 10**4) + Fraction(1, 7**6000), "about 0.0123"),
        (Fraction("123.456") + Fraction(1, 7**6000), "about 123.4560"),
        (Fraction(1234, 10**5003), "about 1.2340e-5000"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "long",
)
def test_a_number_is_short_and_never_looks_like_thousands(value, shown):
    assert text.number(Fraction(value)) == shown


@pytest.mark.parametrize("size", [(14, 399), (700, 12)], ids=["long", "many"])
@pytest.mark.parametrize("terms", [[], ["--load", "1"], ["--chores"]], ids=" ".join)
@pytest.mark.slow
def test_a_sum_across_agents_may_be_of_any_length(efx_command, write, tmp_path, size, terms):
    values = ring(*size)
    path, saved = write("i.json", values), tmp_path / "c.json"
    solved = efx_command("solve", path, *terms, "--explain", "-o", saved)
    assert solved.code == 0 and max(map(len, solved.out.split())) < 200
    assert terms == ["--chores"] or "about " in solved.text
    assert checker.judge(str(saved))[0] == 0 and "in all" in efx.report(saved)
    allocation = write("x.json", json.loads(saved.read_text())["allocation"])
    assert efx_command("check", path, allocation, *terms).code == 0
    assert sys.get_int_max_str_digits() == LIMIT


def test_a_long_total_is_noted_rounded_down():
    instance = efx.Instance.from_values(ring(14, 399), load=1)
    total = sum(instance.value(f"a{k}", [f"g{k}"]) for k in range(14))
    noted = Fraction(efx.solve(instance).certificate["notes"]["total_without_fairness"])
    assert 0 <= total - noted < total / 10**48


def test_z3_is_given_a_long_product_in_full(longest):
    formula = TermsFormula(Problem(longest))
    assert any(len(word) > LIMIT for demand in formula.fairness() for word in demand.split())


def test_a_false_claim_with_the_longest_numbers_is_rejected(efx_command, write, longest):
    allocation = {"a0": ["g0", "g1", "g2", "g5"], "a1": ["g3", "g4"]}
    certificate = {"format": "efx-certificate/2", "claim": "efx-allocation", "allocation": allocation}
    path = write("c.json", certificate | {"instance": longest.to_dict()})
    assert efx_command("verify", path).code == efx_command("verify", path, "--json").code == 1
    arguments = "check", write("i.json", longest.to_dict()), write("x.json", allocation)
    assert efx_command(*arguments).code == efx_command(*arguments, "--json").code == 1
    assert len(efx.verify(path).message) < 200
