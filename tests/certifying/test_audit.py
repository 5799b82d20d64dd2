"""`efx check`, and allocations as files."""

import csv
from fractions import Fraction
from functools import partial
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efx_verified as efx
from efx_verified.formats.allocations import load_allocation

import naive
import samples
from support import CORPUS, TRAPS


@settings(max_examples=400)
@given(samples.rngs)
def test_every_criterion_follows_its_definition(rng):
    instance = samples.any_instance(rng, 3, 6)
    document, x = instance.to_dict(), {agent: set() for agent in instance.agents}
    for good in instance.goods:
        if rng.random() < 0.95:
            x[rng.choice(instance.agents)].add(good)
    v, pairs, audit = partial(naive.value, document), list(permutations(x, 2)), efx.check(instance, x)
    triples = [(i, j, g) for i, j in pairs for g in x[j]]
    assert audit.complete.valid == naive.is_complete(document, x)
    assert audit.orientation.valid == naive.is_orientation(document, x)
    assert audit.envy_free.valid == all(v(i, x[i]) >= v(i, x[j]) for i, j in pairs)
    assert bool(audit) == audit.efx.valid == naive.is_efx(document, x)
    counted = [(i, j, g) for i, j, g in triples if v(i, [g]) or v(i, x[j] - {g}) < v(i, x[j])]
    assert audit.efx_ignoring_zeros.valid == all(v(i, x[i]) >= v(i, x[j] - {g}) for i, j, g in counted)
    assert audit.ef1.valid == all(any(v(i, x[i]) >= v(i, x[j] - {g}) for g in x[j]) for i, j in pairs if x[j])
    ratios = [Fraction(v(i, x[i]), rest) for i, j, g in triples if (rest := v(i, x[j] - {g}))]
    assert audit.alpha == min([1, *ratios])
    for verdict in (audit.envy_free, audit.efx, audit.efx_ignoring_zeros, audit.ef1):
        if not verdict:
            agent, other, without = (verdict.witness.get(part) for part in ("agent", "envies", "without"))
            assert (
                verdict.witness["value"]
                == v(agent, x[other] - {without})
                > verdict.witness["own_value"]
                == v(agent, x[agent])
            )


def test_the_traps(efx_command):
    assert efx_command("check", TRAPS / "decimals.json", TRAPS / "decimals.allocation.json").code == 0
    arguments = ["check", TRAPS / "zero-valued-good.json", TRAPS / "zero-valued-good.allocation.json"]
    outcome = efx_command(*arguments)
    assert outcome.code == 1
    assert (
        'EFX no: "ana" envies "ben" even without "y"' in outcome.text
        and "EFX ignoring zeros yes" in outcome.text
    )
    assert efx_command(*arguments, "--json").json()["alpha"] == 0


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"ana": ["x"], "ben": ["x"]}, '"x" is also given to "ana"'),
        ({"cy": []}, 'no agent "cy"'),
        ({"ana": "xy"}, "expected a list"),
        ("agent,good\nana,x\nben,x\n", 'row 3: "x" is also in row 2'),
        ("agent,good\nana,w\n", 'row 2: there is no good "w"'),
        ("a,b\nana,x\n", 'headed "agent"'),
    ],
)
def test_a_bad_allocation_is_refused(content, words, efx_command, write):
    outcome = efx_command("check", TRAPS / "ties.json", write("given.txt", content))
    assert outcome.code == 2 and "given.txt" in outcome.err and words in outcome.err


def test_csv_holds_no_formula_and_reads_back(efx_command, write, tmp_path):
    goods = ["=1+1", "+x", "-y", "@z", "'=1+1", "a;=b", 'q,"r"', "café"]
    path, out = (
        write("i.json", {"=SUM(A1)": dict.fromkeys(goods, 1), "ben": dict.fromkeys(goods, 1)}),
        tmp_path / "out.csv",
    )
    assert efx_command("solve", path, "--csv", out).code == 0
    content = out.read_text(encoding="utf-8-sig")
    rows = list(csv.reader(content.splitlines()))
    assert len(rows) == 9 and not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    assert '"a;=b"' in content
    audit = efx_command("check", path, out, "--json").json()
    assert audit["complete"]["valid"] and audit["envy_free"]["valid"]


def test_a_partial_result_is_saved_and_audited(efx_command, tmp_path):
    path = CORPUS / "no-efx-3x8" / "instance.json"
    result = efx.solve(efx.load(path), partial=True)
    for name in ("out.csv", "out.json"):
        efx.save(result, tmp_path / name)
        outcome = efx_command("check", path, tmp_path / name, "--json")
        assert (outcome.code, outcome.json()["complete"]["witness"]) == (
            0,
            {"unallocated": result.unallocated},
        )


AWKWARD = st.lists(st.sampled_from([*"a'=\"|;,\t\r\n\0 \xa0\u200b\ufeff\x1a{", "agent", "good"]), max_size=4)


@settings(max_examples=300)
@given(names=st.lists(AWKWARD.map("".join).map(str.strip).filter(bool), min_size=1, max_size=4, unique=True))
def test_whatever_the_names_our_own_csv_reads_back(names, tmp_path_factory):
    instance = efx.Instance.from_values({name: dict.fromkeys(names, 1) for name in names})
    result, path = efx.solve(instance, method="single-goods"), tmp_path_factory.getbasetemp() / "back.csv"
    efx.save(result, path)
    assert load_allocation(path, instance) == result.allocation


def test_an_invisible_space_survives_a_spreadsheets_own_saving(efx_command, write):
    instance = write("i.json", {"ana\u200b": {"x": 1}})
    assert efx_command("check", instance, write("a.csv", "agent;good\nana\u200b;x\n")).code == 0
