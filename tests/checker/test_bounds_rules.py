"""Each rule of a bound, on a small certificate that breaks it alone, and at its boundary."""

import json
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest

from efx_verified import checker

import costly
from costly import bounded, leaf
from edits import GONE, edited
from rejections import assert_cases, rejection
from support import CORPUS, PROJECT, WRONG_EVERYWHERE, places


def table(allocation, **rows):
    """Goods x, y and z, as far as the rows go."""
    valuations = {a: {"kind": "additive", "values": dict(zip("xyz", rows[a], strict=False))} for a in rows}
    goods = {good: [*rows] for good in valuations["a"]["values"]}
    return costly.certificate(goods, valuations, claim="efx-allocation", allocation=allocation)


def entry(rule, times=1, **fields):
    return {"rule": rule, "times": times, **fields}


def terms(**fields):
    edits = {
        "format": "efx-certificate/3",
        "instance.format": "efx-instance/3",
        "claim": "feasible-allocation",
    }
    return edits | {f"instance.{field}": value for field, value in fields.items()}


B = "notes.bounds.0"
AT_MOST, AMONG, PROOF, LEAF = f"{B}.at_most", f"{B}.among", f"{B}.proof", f"{B}.proof.0"
NEED, ALLOW, A = f"{LEAF}.need", f"{LEAF}.allow", "instance.valuations.a"
OTHER = "instance.valuations.b"
OPEN = "does not show the bound in its case"
TWO = table({"a": ["y"], "b": ["x"]}, a=(5, 4), b=(3, 1))
TOTAL = bounded(TWO, 9, [leaf()])
NASH = bounded(TWO, 15, [leaf(15, weights={"a": 3, "b": 4})], "nash")  # (15 + 12)^2 / (2^2 * 3 * 4) < 16
ENVY = [entry("envy-free", agent="a", other="b"), entry("envy-free", agent="b", other="a")]
NONE = bounded(
    table({"a": ["x"]}, a=[1], b=[1]),
    0,
    [["x", "a"], leaf(0, ENVY[1:]), leaf(0, ENVY[:1])],
    "none",
    "envy-free",
)
FACT = entry("efx", agent="b", other="a", good="y")
EFX = bounded(TWO, 7, [["x", "a"], ["y", "a"], leaf(0, [FACT]), leaf(), leaf()], among="efx")
PARETO = bounded(TWO, 7, [leaf(3, [entry("no-worse", 2, agent="b")])], among="no-worse")
CLASH = entry("clash", agent="a", goods=[*"xyz"])
CLIQUE = edited(
    bounded(table({"a": ["x"]}, a=(1, 1, 1)), 1, [leaf(1, (), [CLASH])]),
    terms(clashes=[[*"xy"], [*"xz"], [*"yz"]], seats={good: [0, 1] for good in "xyz"}),
)
NO_ALLOCATION = json.loads((CORPUS / "k4-positive" / "orientation.json").read_text())

WHOLE = [
    ({}, None),
    *(({"notes.bounds": wrong}, '"bounds" of "notes" must be a list') for wrong in ({}, None, "")),
    ({B: []}, "bound 1 must be an object"),
    ({"notes.bounds": [*TOTAL["notes"]["bounds"], {}]}, 'bound 2 lacks the field "among"'),
    ({f"{B}.why": ""}, 'bound 1 has the unknown field "why"'),
    ({f"{B}.measure": "least"}, '"measure" of bound 1 must be one of total, nash, none'),
    ({AMONG: "ef1"}, '"among" of bound 1 must be one of feasible, efx, envy-free, no-worse'),
    ({f"{B}.measure": "none"}, f"step 1 of bound 1 {OPEN}"),
    ({AT_MOST: 9}, '"at_most" of bound 1 must be a string'),
    *(({AT_MOST: good}, None) for good in ("9.0", "18/2", "0.9e1", "90e-1", "1e99999999")),
    *(({AT_MOST: low}, OPEN) for low in ("8.999", "0", "89e-1", "9e-99999999", "0e99999999")),
    *(
        ({AT_MOST: wrong}, '"at_most" of bound 1 must be 0 or more')
        for wrong in ("", "-9", "9e", "9E1", "9e+1", "e1", "9\n", "9e1e1", "1e100000000", "inf", "9/0")
    ),
    *(
        (edits, "bounds need additive values of goods, and no entitlements")
        for edits in (
            terms(chores=True),
            terms(entitlements={"a": 2}),
            {f"{A}.kind": "k-demand", f"{A}.k": 2},
        )
    ),
    ({f"{A}.kind": "k-demand", f"{A}.k": 2, "notes.bounds": []}, None),
    ({f"{A}.values.x": f"1/{10**100 - 1}"}, None),
    ({f"{A}.values.x": f"1/{10**100}"}, "bounds need values with a common denominator below 10^100"),
    ({f"{A}.values.x": f"1/{2**100}", f"{OTHER}.values.y": f"1/{5**100}"}, "common denominator"),
    ({f"{A}.values.x": "5"}, None),
    ({f"{A}.values.x": "11/2", AT_MOST: "9.5"}, None),
    ({f"{A}.values.x": "11/2", AT_MOST: "9.49"}, OPEN),
    ({f"{A}.values.x": 10**150 - 5, AT_MOST: "9" * 150}, None),
    ({f"{A}.values.x": 10**150 - 3, AT_MOST: str(10**150 + 1)}, OPEN),  # true, but for the rounding
    ({f"{A}.values.x": 10**200, AT_MOST: str(10**200 + 3)}, OPEN),  # false by less than the rounding
    ({f"{A}.values.x": 10**200, AT_MOST: str(10**200 + 10**52)}, None),
]
TREE = [
    ({PROOF: {}}, "the proof of bound 1 must be a list"),
    *(
        ({PROOF: steps}, "the proof of bound 1 leaves a case open")
        for steps in ([], [["x", "a"]], [["x", "a"], leaf()], [["x", "a"], ["y", "a"], leaf(), leaf()])
    ),
    ({PROOF: [["x", "a"], leaf(), ["y", "a"], leaf(), leaf()]}, None),
    ({PROOF: [["x", "a"], ["y", "a"], leaf(), leaf(), ["y", "a"], leaf(), leaf()]}, None),
    ({PROOF: [leaf(), leaf()]}, "step 2 of bound 1 comes after the last case"),
    ({PROOF: [["x", "a"], leaf(), leaf()], AT_MOST: "7"}, f"step 2 of bound 1 {OPEN}"),
    ({PROOF: [["x", "b"], leaf(), leaf()], AT_MOST: "7"}, f"step 3 of bound 1 {OPEN}"),
    ({LEAF: ["x"]}, "step 1 of bound 1 must be a good and an agent"),
    ({LEAF: ["a", "x"]}, 'step 1 of bound 1 names "a"'),
    ({PROOF: [["x", "a"], ["x", "a"]]}, "step 2 of bound 1 splits on a pair that is settled"),
    ({PROOF: [["x", "a"], leaf(), ["x", "a"]]}, "step 3 of bound 1 splits on a pair that is settled"),
    (terms(pins={"b": ["x"]}) | {LEAF: ["x", "b"]}, "splits on a pair that is settled"),
    (terms(pins={"b": ["x"]}) | {AT_MOST: "7"}, None),
    (terms(conflicts={"a": ["x"]}) | {f"{A}.values.x": 0, LEAF: ["x", "a"]}, "a pair that is settled"),
    ({PROOF: [["x", "a"], ["x", "b"], leaf(0), leaf(), ["x", "b"], leaf(), leaf(0)]}, None),
    ({PROOF: [["x", "a"], ["x", "b"], leaf(0), leaf(0)]}, f"step 4 of bound 1 {OPEN}"),
]
LOAD = entry("load", 2, agent="a")
LIMITED = terms(loads={"a": [0, 1]}) | {AT_MOST: "7"}
UNLISTED, ALL_TO_B = {f"{A}.values": {}, f"{OTHER}.values": {}}, {"allocation": {"b": [*"xy"]}}
LEAVES = [
    ({LEAF: 1}, "step 1 of bound 1 must be an object"),
    ({f"{LEAF}.weights": {"a": 1, "b": 1}}, 'step 1 of bound 1 has the unknown field "weights"'),
    *(({f"{LEAF}.unit": unit}, '"unit" of step 1 of bound 1 must be a whole') for unit in (-1, "1", 10**400)),
    ({f"{LEAF}.unit": 10**400 - 1, AT_MOST: "9"}, None),
    ({f"{LEAF}.unit": 0}, OPEN),
    ({NEED: {}}, '"need" of step 1 of bound 1 must be a list'),
    ({ALLOW: ""}, '"allow" of step 1 of bound 1 must be a list'),
    (LIMITED, OPEN),
    (LIMITED | {ALLOW: [LOAD]}, None),
    (LIMITED | {NEED: [LOAD]}, OPEN),
    (LIMITED | {NEED: [LOAD | {"times": -2}]}, '"times" of entry 1 of "need" of step 1 of bound 1 must be'),
    (LIMITED | {ALLOW: [LOAD, LOAD | {"times": 0}]}, None),
    (LIMITED | {ALLOW: [LOAD, []]}, 'entry 2 of "allow" of step 1 of bound 1 must be an object'),
    ({NEED: [[]]}, 'entry 1 of "need" of step 1 of bound 1 must be an object'),
    ({NEED: [entry("feasible", agent="a")]}, "names no count"),
    ({NEED: [entry("quota", quota=1)]}, "names no quota"),
    ({NEED: [entry("no-worse", agent="a")]}, "names no count"),
    (terms(seats={"x": [1, 2]}) | {AT_MOST: "12"}, None),
    (terms(seats={"x": [1, 10**399]}) | {AT_MOST: "11"}, OPEN),
    # Neither lists a value, and their loads make a bid 2 and b 0. Without a, the goods must go to b.
    (UNLISTED | {NEED: [LOAD], AT_MOST: "4"}, None),
    (UNLISTED | {NEED: [LOAD], AT_MOST: "3"}, OPEN),
    (UNLISTED | terms(conflicts={"a": [*"xy"]}) | {NEED: [LOAD], AT_MOST: "0"} | ALL_TO_B, None),
    (UNLISTED | terms(conflicts={"a": [*"xy"]}) | {LEAF: leaf(0)} | ALL_TO_B, OPEN),
]
WEIGHTS = f"{LEAF}.weights"
PRODUCTS = [
    ({}, None),
    ({AT_MOST: "14.9"}, OPEN),
    ({WEIGHTS: GONE}, 'step 1 of bound 1 lacks the field "weights"'),
    ({f"{WEIGHTS}.b": GONE}, '"weights" of step 1 of bound 1 must name every agent'),
    ({f"{WEIGHTS}.c": 1}, '"weights" of step 1 of bound 1 names "c"'),
    ({f"{WEIGHTS}.a": -3, f"{WEIGHTS}.b": -4}, "each weight of step 1 of bound 1 must be a whole number"),
    *(({field: 0, AT_MOST: "1e9"}, OPEN) for field in (f"{WEIGHTS}.a", f"{LEAF}.unit")),
    ({WEIGHTS: {"a": 0, "b": 0}, AT_MOST: "1e9"}, OPEN),
    (UNLISTED | terms(pins={"b": ["x"]}) | {f"{LEAF}.unit": 0, AT_MOST: "0"}, None),
    (terms(seats={"x": [0, 1]}), None),
    (terms(seats={"x": [0, 2]}), "bound 1 needs goods with at most one seat"),
]
EMPTY = [
    ({}, None),
    ({AT_MOST: "5"}, None),
    ({AMONG: "efx"}, "names no count"),
    ({f"{PROOF}.1.need": ENVY[:1]}, f"step 2 of bound 1 {OPEN}"),
    ({f"{PROOF}.1": leaf(), AT_MOST: "5"}, OPEN),
    ({PROOF: [leaf()], f"{A}.values": {}, f"{OTHER}.values": {}}, OPEN),
    ({f"{PROOF}.1.allow": ENVY}, 'the "rule" of entry 1 of "allow" of step 2 of bound 1 names no count'),
    (terms(loads={"a": [0, 1]}), "speaks of envy, but the instance has terms"),
    (terms(loads={}), None),
]
CITED = f"{PROOF}.2.need.0"
FACTS = [
    ({}, None),
    ({f"{CITED}.good": "x"}, None),
    ({f"{CITED}.good": "x", f"{OTHER}.values.y": 0}, OPEN),
    ({f"{OTHER}.values": {"x": 1}}, None),
    ({f"{OTHER}.values": {}}, f"step 3 of bound 1 {OPEN}"),
    ({f"{CITED}.good": GONE}, 'entry 1 of "need" of step 3 of bound 1 lacks the field "good"'),
    ({f"{CITED}.times": -1}, '"times" of entry 1 of "need" of step 3 of bound 1 must be a whole number'),
    *(({f"{CITED}.{field}": "c"}, 'names "c"') for field in ("agent", "other", "good")),
    ({f"{CITED}.other": "b"}, "needs a case in which the other holds the good"),
    ({f"{PROOF}.3.need": [FACT]}, "step 4 of bound 1 needs a case in which the other holds the good"),
]
CLIQUES = [
    ({}, None),
    ({f"{ALLOW}.0.goods": [*"xy"]}, OPEN),
    ({f"{ALLOW}.0.goods": [*"xy"], AT_MOST: "2"}, None),
    *(({f"{ALLOW}.0.goods": goods}, "names no clash") for goods in ([], ["x"])),
    *(({f"instance.clashes.{k}": GONE}, "names no clash") for k in range(3)),
]
CASES = {
    "the whole": (TOTAL, WHOLE),
    "the tree": (TOTAL, TREE),
    "leaves": (TOTAL, LEAVES),
    "products": (NASH, PRODUCTS),
    "empty classes": (NONE, EMPTY),
    "facts": (EFX, FACTS),
    "cliques": (CLIQUE, CLIQUES),
    "no worse": (PARETO, [({}, None), ({"allocation": {"a": ["x"], "b": ["y"]}}, OPEN)]),
    "no allocation": (NO_ALLOCATION, [({"notes": TOTAL["notes"]}, "need a certificate of an allocation")]),
}


@pytest.mark.parametrize("topic", CASES)
def test_a_rule(topic):
    assert_cases(*CASES[topic])


def junk():
    """Each certificate with the place that is wrong. It changes again at the next step."""
    for original in (TOTAL, NASH, NONE, EFX, PARETO, CLIQUE):
        certificate = edited(original, {})
        for container, key in list(places(certificate["notes"])):
            before = container[key]
            for container[key] in WRONG_EVERYWHERE:
                yield certificate, container, key
            container[key] = before


def test_junk_anywhere_is_rejected_without_an_exception():
    for certificate, container, key in junk():
        assert rejection(certificate) or (key, container[key]) == ("at_most", "1e9"), container


def test_only_a_bound_may_cite_a_clique():
    cut = {"need": [], "allow": [CLASH]}
    edits = {"claim": "no-feasible-allocation", "cut": cut, "allocation": GONE, "notes": GONE}
    assert "names no clash" in rejection(edited(CLIQUE, edits))


NOBODY_WANTS = {f"{A}.values": {}, WEIGHTS: {"a": 99, "b": 1}, AT_MOST: "0"}
ANY = "feasible allocation, fair or not"
WORDS = [
    (TOTAL, {}, f"its total value is at least 77.7% of that of any {ANY}"),
    (TOTAL, {AT_MOST: "7000"}, f"its total value is at least 0.1% of that of any {ANY}"),
    (TOTAL, {AT_MOST: "7001"}, f"its total value is at least 0.0% of that of any {ANY}"),
    (NASH, {}, f"its Nash welfare is at least 89.4% of that of any {ANY}"),
    (NASH, NOBODY_WANTS, f"every {ANY}, leaves someone with nothing of value"),
    (NONE, {}, "no complete envy-free allocation exists"),
    (EFX, {}, "no complete EFX allocation has a higher total value"),
    (EFX, {AT_MOST: "7.001"}, "its total value is at least 99.9% of that of any complete EFX allocation"),
    (
        PARETO,
        {},
        "no feasible allocation that is as good for everyone has a higher total value, "
        "so it is Pareto-optimal",
    ),
    (CLIQUE, {"instance.valuations.a.values": {}, AT_MOST: "0", ALLOW: []}, "a higher total value"),
    # Without the clashes, a complete allocation is EFX and has a higher total.
    *((CLIQUE, {AMONG: among}, f"no {ANY}, has a higher total value") for among in ("efx", "envy-free")),
    (CLIQUE, {AMONG: "no-worse"}, "so it is Pareto-optimal"),
]


@pytest.mark.parametrize(("certificate", "edits", "words"), WORDS)
def test_the_verdict_says_what_a_bound_shows(certificate, edits, words, write):
    code, verdict = checker.judge(str(write("c.json", edited(certificate, edits))))
    assert code == 0 and verdict.endswith(words), verdict


def test_every_share_can_be_reported():
    shares = [checker.thousandths(Decimal(k**2), Decimal(10**6), 2) for k in range(1030)]
    assert shares == [*range(1000), *[1000] * 30]


def test_the_product_of_no_values_is_1():
    nobody = costly.certificate({}, {}, claim="efx-allocation", allocation={})
    low, exact, high = (bounded(nobody, at_most, [leaf(weights={})], "nash") for at_most in (0, 1, 2))
    assert OPEN in rejection(low)
    assert [checker.establish(c)[1][0].thousandths for c in (exact, high)] == [1000, 0]


def test_each_bound_starts_afresh_and_has_its_say():
    certificate = edited(TOTAL, {"notes.bounds": [c["notes"]["bounds"][0] for c in (EFX, NASH, EFX, TOTAL)]})
    assert [reach.thousandths for reach in checker.establish(certificate)[1]] == [1000, 894, 1000, 777]


@pytest.mark.skipif(not shutil.which("git"), reason="needs the project's history")
def test_the_last_checker_without_bounds_passes_over_them(write):
    shown = subprocess.run(
        ["git", "show", "2c1bcf8:efx_verified/checker.py"], cwd=PROJECT, capture_output=True
    )
    if shown.returncode:
        pytest.skip("needs the project's history")
    certificates = [TOTAL, NASH, NONE, EFX, PARETO, CLIQUE, edited(TOTAL, {AT_MOST: "0"})]
    paths = [write(f"{k}.json", certificate) for k, certificate in enumerate(certificates)]
    done = subprocess.run([sys.executable, write("old.py", shown.stdout), *paths], capture_output=True)
    assert done.returncode == 0 and done.stdout.count(b": valid: ") == len(paths)
    assert b"total" not in done.stdout
