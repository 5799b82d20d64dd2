"""Each rule of the checker, on a small certificate that breaks it alone, and at its boundary."""

from fractions import Fraction

import pytest

from efx_verified import checker

import costly
from edits import GONE, edited
from support import CORPUS, FAULTS, PROJECT


def additive(**values):
    return {"kind": "additive", "values": values}


def table(**rows):
    """Each keyword is a bundle of one-letter goods."""
    return {
        "kind": "table",
        "bundles": [{"goods": list(row.strip("_")), "value": v} for row, v in rows.items()],
    }


BOTH = ["a", "b"]
ALLOCATED = costly.certificate(
    {"x": BOTH, "y": BOTH, "z": ["b"]},
    {"a": additive(x=2, y=1), "b": additive(x=1, y=1, z=1)},
    claim="efx-allocation",
    allocation={"a": ["x"], "b": ["y", "z"]},
)
BUILT = ALLOCATED | {"construction": {"theorem": 1, "root": "a", "orientation": ALLOCATED["allocation"]}}
# Whoever holds x holds her private good too, and the other then envies her beyond EFX.
REFUTED = costly.certificate(
    {"x": BOTH, "y": ["a"], "z": ["b"]},
    {"a": additive(x=2, y=1), "b": additive(x=2, z=1)},
    claim="no-efx-orientation",
    refutation={
        "lemmas": [
            {"agent": "a", "other": "b", "bundle": ["x"], "good": "z", "within": ["y"]},
            {"agent": "b", "other": "a", "bundle": ["x"], "good": "y", "within": ["z"]},
        ],
        "variables": [["x", "a"]],
        "proof": [{"clause": [-1], "hints": ["y", 2]}, {"clause": [], "hints": [3, "z", 1, "x"]}],
    },
)
A, B = "instance.valuations.a", "instance.valuations.b"
X, LEMMA, STEP = f"{A}.values.x", "refutation.lemmas.0", "refutation.proof.1"
BONUS = {"kind": "bonus", "base": additive(x=2), "good": "y", "bonus": 1}
COVERAGE = {"kind": "coverage", "covers": {"x": ["e"]}, "weights": {"e": 1}}


def with_denominators(*denominators):
    weights = {f"e{k}": f"1/{denominator}" for k, denominator in enumerate(denominators)}
    return {A: {"kind": "coverage", "covers": {}, "weights": weights}}


# Their product is just above 10**1995.
COPRIME = [10**399 + k for k in (1, 3, 7, 9, 13)]

SHAPE = [
    ({"format": "efx-certificate/0"}, '"format" must be "efx-certificate/1"'),
    ({"claim": "fair"}, '"claim" must be one of efx-allocation, efx-orientation'),
    ({"claim": ["efx-allocation"]}, '"claim" must be one of'),
    ({"allocation": GONE}, 'the certificate lacks the field "allocation"'),
    ({"extra": 1}, 'the certificate has the unknown field "extra"'),
    ({"e\x1b" + "e" * 78: 1}, 'field "e\\x1b' + "e" * 78 + '"'),
    ({"e" * 81: 1}, 'field "' + "e" * 80 + '..."'),
    ({"notes": []}, '"notes" must be an object'),
    ({"notes": {"any": None}}, None),
    ({"instance": []}, '"instance" must be an object'),
    ({"instance.extra": 1}, '"instance" has the unknown field'),
    ({"instance.format": "efx-instance/0"}, "the format of the instance must be"),
    ({"instance.agents": "ab"}, '"agents" must be a list of names'),
    ({"instance.agents": ["a", 1]}, '"agents" must be a list of names'),
    ({"instance.agents": ["a", "b", "b"]}, '"agents" names "b" twice'),
    ({"instance.goods.z": ["b"], "é\n": 1}, 'unknown field "é\\n"'),
    ({"instance.goods": ["x"]}, '"goods" must be an object keyed by names'),
    ({"instance.goods.z": "b"}, 'the endpoints of "z" must be a list'),
    ({"instance.goods.z": ["b", "c"]}, 'the endpoint "c" of "z" is not an agent'),
    ({"instance.goods.z": ["b", []]}, 'the endpoint a value of type list of "z"'),
    ({"instance.goods.z": ["b", "b"]}, 'agent "b": she is an endpoint of one good twice'),
    ({A: GONE}, "every agent must have a valuation"),
    (
        {"instance.valuations.d": {}, "instance.valuations.c": {}},
        '"valuations" names "c", which does not belong',
    ),
    ({A: []}, 'agent "a": the valuation must be an object whose "kind"'),
    ({f"{A}.kind": []}, '"kind" is one of'),
    ({f"{A}.kind": "magic"}, '"kind" is one of'),
    ({f"{A}.budget": 1}, 'the valuation has the unknown field "budget"'),
    ({f"{A}.values": ["x"]}, "must be an object keyed by names"),
    ({f"{A}.values.z": 0}, 'only her own edges, names "z"'),
]
NUMBERS = [
    *(
        ({X: x}, "must be 0 or more")
        for x in (-1, 2.0, True, None, 10**400, "-2", "2/0", "1e3", "2\n", "9" * 401)
    ),
    *(({X: x}, None) for x in (10**400 - 1, "9" * 400, "7/2", "2.5")),
    *(({X: x, f"{A}.values.y": "1/2"}, "must be 0 or more") for x in (-1, 10**400)),
    *(({X: x, f"{A}.values.y": "0"}, None) for x in (0, 10**400 - 1)),
    (with_denominators(*COPRIME, 99_991), None),
    (with_denominators(*COPRIME, 100_003), "the common denominator of"),
]
KINDS = [
    ({A: additive(x=2) | {"kind": "budget-additive", "budget": -1}}, '"budget" must be 0 or more'),
    *(({A: additive(x=2) | {"kind": "k-demand", "k": k}}, '"k" must be an integer') for k in (0, "1", True)),
    ({A: additive(x=2) | {"kind": "k-demand", "k": 1}}, None),
    ({A: COVERAGE}, None),
    ({A: COVERAGE | {"extra": 1}}, "unknown field"),
    ({A: COVERAGE | {"covers": {"z": ["e"]}}}, 'only her own edges, names "z"'),
    ({A: COVERAGE | {"covers": {"x": ["f"]}}}, 'a cover names "f"'),
    ({A: table(x=1) | {"extra": 1}}, "unknown field"),
    ({A: table() | {"bundles": {}}}, '"bundles" must be a list'),
    ({A: table(x=1), f"{A}.bundles.0.extra": 1}, "a bundle has the unknown field"),
    ({A: table(xz=1)}, 'a bundle of her own edges names "z"'),
    ({A: table(xy=1, yx=1)}, "lists a bundle twice"),
    ({A: table(_=1)}, "the empty bundle must be worth 0"),
    ({A: table(_=0, x=1, xy=1)}, None),
    ({B: table(z=9, x=1, y=2, xy=1)}, 'not monotone: ["x", "y"] is worth less than ["y"]'),
    ({B: table(y=2, xyz=1)}, '["x", "y", "z"] is worth less than ["y"]'),
    ({A: BONUS}, None),
    ({A: BONUS | {"extra": 1}}, "unknown field"),
    ({A: BONUS | {"base": BONUS}}, '"base" must be another kind'),
    ({A: BONUS | {"base": []}}, '"base" must be another kind'),
    ({A: BONUS | {"good": "z"}}, 'one of her own edges, names "z"'),
    ({A: BONUS | {"bonus": -1}}, '"bonus" must be 0 or more'),
]
ALLOCATIONS = [
    ({}, None),
    ({"allocation.c": []}, 'the allocation names "c"'),
    ({"allocation.a": "x"}, "each bundle of the allocation must be a list"),
    ({"allocation.a": [[]]}, "must hold only names"),
    ({"allocation.a": ["x", "y"]}, 'the allocation names "y" twice'),
    ({"allocation.a": ["w"]}, 'the allocation names "w"'),
    ({"allocation.b": []}, '"y" is given to nobody'),
    ({"claim": "efx-partial", "allocation.b": ["y"], "unallocated": ["z"]}, None),
    ({"claim": "efx-partial", "allocation.b": ["y"], "unallocated": ["w"]}, '"unallocated" names "w"'),
    ({"claim": "efx-partial", "allocation.b": ["y"], "unallocated": ["y"]}, '"y" is both allocated and'),
    ({"claim": "efx-partial", "allocation": {}, "unallocated": ["x", "y"]}, '"z" is given to nobody'),
    ({X: 1}, None),
    ({X: "1/2"}, 'even without "z"; she values her own bundle at 1/2 and the rest of the other at 1'),
    ({"allocation": {"a": ["x", "z"], "b": ["y"]}}, None),
    (
        {"allocation": {"a": ["x", "z"], "b": ["y"]}, "claim": "efx-orientation"},
        '"a" is not an endpoint of "z"',
    ),
]
CONSTRUCTIONS = [
    ({}, None),
    ({"construction.extra": 1}, '"construction" has the unknown field'),
    *(({"construction.theorem": theorem}, '"theorem" must be 1 or 2') for theorem in (0, 3, True)),
    *(({"construction.root": root}, "is not an agent") for root in ("c", [])),
    ({"construction.orientation": {"a": ["z"]}}, "Property (1) fails: the partial orientation is not an"),
    ({"construction.orientation": {"a": ["x"]}}, 'Property (2) fails: "a" is the root, and "b" envies her'),
    ({"construction.orientation": {"b": ["z"]}}, 'Property (3) fails: "a" prefers the free "x" to her'),
    (
        {"construction.orientation": {"b": ["z"]}, "construction.theorem": 2},
        'prefers the free "x", "y" to her',
    ),
]
REFUTATIONS = [
    ({}, None),
    ({"construction": BUILT["construction"]}, 'unknown field "construction"'),
    ({"claim": "no-efx-allocation"}, "step 1 of the proof does not follow"),
    ({"refutation.extra": []}, '"refutation" has the unknown field'),
    ({"refutation.variables": {}}, "the parts of a refutation must be lists"),
    ({f"{LEMMA}.extra": 1}, "lemma 1 has the unknown field"),
    ({f"{LEMMA}.other": "a"}, 'lemma 1, which needs two agents, names "a" twice'),
    ({f"{LEMMA}.bundle": ["w"]}, 'the bundle of lemma 1 names "w"'),
    ({f"{LEMMA}.good": "x"}, 'the bundle and the good of lemma 1 names "x" twice'),
    ({f"{LEMMA}.within": ["w"]}, '"within" of lemma 1 names "w"'),
    ({X: 1}, 'lemma 1 is false: "a" values "within" at 1 and "bundle" at 1'),
    ({f"{LEMMA}.within": []}, "step 2 of the proof does not follow"),
    *(
        ({"refutation.variables.0": v}, "variable 1 must be a good and an")
        for v in ("xa", ["x"], ["x", "a", "a"])
    ),
    ({"refutation.variables.0": ["w", "a"]}, 'variable 1 names "w"'),
    ({"refutation.variables.0": ["x", "c"]}, 'variable 1 names "c"'),
    ({f"{STEP}.extra": []}, "step 2 of the proof has the unknown field"),
    ({f"{STEP}.clause": {}}, "the parts of step 2 of the proof must be lists"),
    *(({f"{STEP}.clause": [literal]}, "has a bad literal") for literal in (0, 2, True)),
    *(({f"{STEP}.hints.0": hint}, "has a bad hint") for hint in (0, 4, True, "w", [])),
    ({f"{STEP}.hints": [3, "z", 1]}, "step 2 of the proof does not follow"),
    ({f"{STEP}.hints": ["x", 3, "z", 1, "x"]}, "step 2 of the proof does not follow"),
    ({f"{STEP}.hints": [3, 3, "z", "z", 1, "x"]}, None),
    ({STEP: GONE}, "the proof does not end with the empty clause"),
    ({"refutation.proof": [], "refutation.lemmas": []}, "the proof does not end with the empty clause"),
]

# a may hold two goods. y has two seats, and z may stay empty.
ASSIGNED = edited(ALLOCATED, {"format": "efx-certificate/2", "instance.format": "efx-instance/2"})
SEATED = edited(
    ASSIGNED,
    {
        "instance.seats": {"y": [1, 2], "z": [0, 1]},
        "instance.loads": {"a": [1, 2]},
        "allocation.a": ["x", "y"],
    },
)
TERMS = [
    ({}, None),
    ({"instance.format": "efx-instance/1"}, None),
    ({"instance.format": "efx-instance/1", "instance.chores": False}, 'unknown field "chores"'),
    ({"format": "efx-certificate/1"}, "the format of the instance must be"),
    ({"instance": []}, '"instance" must be an object'),
    ({"format": "efx-certificate/1", "claim": "ef1-allocation"}, '"claim" must be one of'),
    ({"claim": "efx-partial", "unallocated": []}, '"claim" must be one of'),
    ({"construction": BUILT["construction"]}, 'unknown field "construction"'),
    ({"cut": {"goods": []}}, 'unknown field "cut"'),
    ({"instance.seats": {"w": [1, 1]}}, '"seats" names "w"'),
    *(
        ({"instance.seats": {"x": pair}}, '"seats" of "x" must be [least, most]')
        for pair in (1, "11", [1], [1, 1, 1], [True, 1], [1, 1.0], [-1, 1], [2, 1], [1, None], [1, 10**400])
    ),
    ({"instance.loads": {"a": [1, None], "b": [0, 10**400 - 1]}}, None),
    ({"instance.loads": {"a": ["1", None]}}, '"loads" of "a" must be [least, most]'),
    ({"instance.loads": {"a": [4, None]}}, '"a" holds 1 goods, below her least of 4'),
    ({"instance.loads": {"b": [0, 1]}}, '"b" holds 2 goods, above her most of 1'),
    ({"instance.conflicts": {"c": []}}, '"conflicts" names "c"'),
    ({"instance.conflicts": {"a": ["y"]}}, '"a" values one of her conflicts'),
    (
        {"instance.conflicts": {"b": ["z"]}, f"{B}.values.z": 0},
        '"b" holds "z", with which she has a conflict',
    ),
    ({"instance.clashes": {}}, '"clashes" must be a list'),
    *(({"instance.clashes": [pair]}, "a clash must name two goods") for pair in (["x"], ["x", "y", "z"])),
    *(
        ({"instance.clashes": [pair]}, '"b" holds "y" and "z", which clash')
        for pair in (["y", "z"], ["z", "y"])
    ),
    (
        {"instance.clashes": [["x", "y"], ["x", "z"]], "allocation": {"b": ["x", "y", "z"]}},
        'holds "x" and "y"',
    ),
    ({"instance.chores": 1}, '"chores" must be true or false'),
    ({"instance.entitlements": {"c": 1}}, '"entitlements" names "c"'),
    ({"instance.entitlements": {"a": 0, "b": 1}}, "each entitlement must be above 0"),
    *(
        ({"instance.clashes": [["x", "y"]], **more}, "cannot be combined")
        for more in ({"instance.chores": True}, {"instance.entitlements": {"a": 2}})
    ),
    ({A: table(x=1)}, None),
    ({A: table(x=1), "instance.chores": True}, 'need additive values, which "a" lacks'),
    ({"allocation.c": []}, 'the allocation names "c"'),
    ({"allocation.a": ["x", "x"]}, 'the bundle of "a" names "x" twice'),
    ({"allocation.a": []}, '"x" has 0 holders, not 1 to 1'),
    (
        {"instance.entitlements": {"a": 3}},
        '"a" envies "b" even without "z"; she puts the rest at 1, where 2/3 is fair',
    ),
]
SEATS = [
    ({}, None),
    ({"allocation.a": ["x"]}, 'a seat is wasted: "a" would gain by taking "y"'),
    ({"allocation.a": ["x"], "claim": "feasible-allocation"}, None),
    # Giving up one good cannot clear two out of the way.
    (
        {
            "instance.seats": {good: [0, 1] for good in "xyz"},
            "instance.clashes": [["x", "y"], ["x", "z"]],
            f"{B}.values.x": 2,
            A: additive(),
            "instance.loads": {},
            "allocation.a": [],
        },
        None,
    ),
    (
        {
            "instance.seats": {good: [0, 1] for good in "xyz"},
            "instance.clashes": [["x", "y"]],
            f"{B}.values.x": 2,
            A: additive(),
            "instance.loads": {},
            "allocation.a": [],
        },
        "a seat is wasted",
    ),
]
SIX = dict.fromkeys("uvwxyz", BOTH)
ALL_FREE = {"instance.seats": {good: [0, 1] for good in "xyz"}, A: additive()}
FINE_POINTS = [
    # Of two rows that are filed under one good, the better counts.
    ({"instance.goods": SIX, A: table(uv=1, uw=3, vxyz=9, wxyz=9, uvwx=2), "allocation": {}}, "not monotone"),
    # The good that stands for those of no value must be one that counts as removed.
    (
        {"instance.goods": {"w": [], "x": BOTH, "y": BOTH, "z": []}, A: additive(x=1, y=2), B: additive()}
        | {"instance.seats": {"z": [2, 2]}, "allocation": {"a": ["x", "z"], "b": ["z", "y", "w"]}},
        'even without "w"',
    ),
    ({"instance.entitlements": {"b": "1/3"}}, '"a" envies "b"'),
    (
        {
            "instance.chores": True,
            "instance.agents": ["b"],
            "instance.goods": {g: ["b"] for g in "xyz"},
            A: GONE,
            "allocation": {"b": [*"xyz"]},
        },
        None,
    ),
    (
        ALL_FREE | {"instance.loads": {"b": [0, 2]}, B: additive(x=2, y=3, z=1), "allocation.a": []},
        "a seat is wasted",
    ),
    ({"instance.clashes": [["y", "x"], ["y", "z"]]}, '"b" holds "y" and "z", which clash'),
]
CUT = edited(
    SEATED,
    {
        "claim": "no-feasible-allocation",
        "allocation": GONE,
        "cut": {"goods": ["y"]},
        "instance.seats.y": [3, 3],
    },
)
CUTS = [
    ({}, None),
    ({"claim": "no-efx-allocation"}, 'unknown field "cut"'),
    ({"cut": 1}, '"cut" must be an object'),
    ({"cut.agents": []}, '"cut" has the unknown field "agents"'),
    ({"cut.goods": ["a"]}, '"cut" names "a"'),
    ({"instance.seats.y": [2, 3]}, "its goods need 2, and can get 2"),
]
# Each lemma is true and idle, but for the last: y needs three holders, and there are two agents.
PROVED = edited(
    CUT,
    {
        "claim": "no-efx-allocation",
        "cut": GONE,
        "instance.clashes": [["x", "z"]],
        "refutation": {
            "lemmas": [
                {
                    "rule": "waste",
                    "agent": "a",
                    "good": "y",
                    "instead": [],
                    "without": [],
                    "lacks": ["x"],
                    "keepers": [],
                },
                {
                    "rule": "waste",
                    "agent": "a",
                    "good": "x",
                    "instead": ["z"],
                    "without": ["b"],
                    "lacks": [],
                    "keepers": [],
                },
                {"rule": "load", "agent": "a", "goods": ["x", "y", "z"], "held": False},
                {"rule": "seats", "good": "y", "agents": [], "held": False},
            ],
            "variables": [],
            "proof": [{"clause": [], "hints": [4]}],
        },
    },
)
TAKE, SWAP, LOAD, SEAT = (f"refutation.lemmas.{k}" for k in range(4))
LEMMAS = [
    ({}, None),
    ({"claim": "no-feasible-allocation"}, 'the "rule" of lemma 1 must be "seats" or "load"'),
    ({TAKE: []}, "lemma 1 must be an object"),
    *(({f"{lemma}.extra": 1}, "unknown field") for lemma in (TAKE, LOAD)),
    ({f"{TAKE}.lacks": "x"}, "lemma 1 needs lists"),
    ({f"{TAKE}.lacks": []}, "lemma 1 is false"),
    ({f"{SWAP}.without": []}, "lemma 2 is false"),
    ({f"{SWAP}.instead": ["y"], f"{SWAP}.lacks": ["z"]}, "lemma 2 is false"),
    ({f"{SWAP}.instead": ["y", "z"], "instance.seats.y": [0, 3]}, "lemma 2 is false"),
    (
        {
            f"{SWAP}.instead": ["y"],
            f"{SWAP}.lacks": ["z"],
            f"{SWAP}.keepers": ["b"],
            "instance.seats.y": [1, 3],
        },
        "lemma 4 is false",
    ),
    ({f"{SWAP}.lacks": ["z"], "instance.clashes": [["x", "z"]]}, None),
    ({f"{LOAD}.held": 0}, '"held" of lemma 3 must be true or false'),
    ({f"{LOAD}.goods": ["x", "y"]}, "lemma 3 is false"),
    ({f"{LOAD}.goods": ["x", "y"], "claim": "no-efx-orientation"}, None),
    ({f"{LOAD}.goods": ["x", "z"], f"{LOAD}.held": True}, None),
    ({f"{LOAD}.goods": ["z"], f"{LOAD}.held": True, "claim": "no-efx-orientation"}, None),
    ({LOAD: {"rule": "seats", "good": "x", "agents": BOTH, "held": True}}, None),
    ({f"{SEAT}.good": "a"}, 'lemma 4 names "a"'),
    ({"refutation.proof.0.hints": ["y"]}, "has a bad hint"),
]
# a holds nothing, and values all alike. The goods, her values and the bundles are in different orders.
TIED = costly.certificate(
    {good: ["a"] for good in "wxyz"},
    {"a": additive(z=1, y=1, x=1, w=1), "b": additive(), "c": additive()},
    claim="efx-allocation",
    allocation={"b": ["x", "w"], "c": ["z", "y"]},
)
FORMAT_2 = {"format": "efx-certificate/2", "instance.format": "efx-instance/2"}
WITNESSES = [
    *(({X: x}, 'envies "c" even without "z"') for x in (1, "1")),
    (FORMAT_2, 'envies "b" even without "w"'),
    (FORMAT_2 | {"instance.chores": True, "allocation": {"a": [*"yzwx"]}}, 'even without "y"'),
    (
        {"allocation": {"a": [*"wxyz"]}, "construction": {"theorem": 1, "root": "a", "orientation": {}}},
        'prefers the free "z" to',
    ),
]
CASES = [
    *((TIED, *case) for case in WITNESSES),
    *((ASSIGNED, *case) for case in TERMS + FINE_POINTS),
    *((SEATED, *case) for case in SEATS),
    *((CUT, *case) for case in CUTS),
    *((PROVED, *case) for case in LEMMAS),
    (REFUTED, {LEMMA: {"rule": "seats", "good": "x", "agents": BOTH, "held": True}}, 'unknown field "rule"'),
    *((ALLOCATED, *case) for case in SHAPE + NUMBERS + KINDS + ALLOCATIONS),
    *((BUILT, *case) for case in CONSTRUCTIONS),
    *((REFUTED, *case) for case in REFUTATIONS),
]


@pytest.mark.parametrize("cases", [CASES[k : k + 20] for k in range(0, len(CASES), 20)])
def test_a_rule(cases):
    """`words` are part of the rejection, or None if the certificate holds."""
    for certificate, edits, words in cases:
        try:
            message = None if checker.check(edited(certificate, edits)) else "no statement"
        except checker.Rejected as error:
            message = str(error)
        assert message is None if words is None else words in str(message), (edits, message)


def test_what_must_be_rejected_is():
    paths = list((FAULTS / "must-reject").iterdir())
    assert [checker.judge(str(path))[0] for path in paths] == [1] * 7


def test_what_was_released_or_is_costly_holds():
    for path in [*(PROJECT / "tests" / "released").glob("format-*/*.json"), *CORPUS.glob("theorem-*/cert*")]:
        assert checker.judge(str(path))[0] == 0, path
    assert all(checker.check(make(6)) for make in costly.KINDS.values())


def test_the_statement_says_what_was_checked():
    partial = edited(BUILT, {"claim": "efx-partial", "allocation.b": ["y"], "unallocated": ["z"]})
    assert checker.check(ALLOCATED) == "a complete EFX allocation"
    assert checker.check(SEATED) == (
        "a feasible, waste-free EFX allocation; fairness is only within the terms (seats, loads)"
    )
    assert "fairness" not in checker.check(edited(SEATED, {"claim": "feasible-allocation"}))
    weighted = edited(ASSIGNED, {"instance.chores": True, "instance.entitlements": {"b": 2}})
    assert checker.check(weighted) == (
        "a complete EFX allocation; fairness is only within the terms (chores, entitlements); "
        "the values are costs of chores; each share is weighed by its holder's entitlement"
    )
    assert checker.check(REFUTED) == "no complete EFX orientation exists"
    assert checker.check(partial) == (
        "a partial EFX allocation, with 1 of 3 goods left over; "
        "the recorded orientation has Properties (1)-(4) of Theorem 1"
    )


def test_a_rejection_lists_nine_goods_of_a_patch():
    goods = costly.names("g", 10)
    certificate = costly.certificate(
        {good: ["a"] for good in goods},
        {"a": additive(g0=1)},
        claim="efx-allocation",
        allocation={"a": goods},
    )
    with pytest.raises(checker.Rejected, match='"g7", "g8" to her bundle'):
        checker.check(certificate | {"construction": {"theorem": 2, "root": "a", "orientation": {}}})


@pytest.mark.parametrize(
    ("below", "shown"), [(10**40 - 1, f"1/{'9' * 40}"), (10**40, "about 1.00000e-40")], ids=["short", "long"]
)
def test_a_rejection_rounds_a_long_number(below, shown):
    with pytest.raises(checker.Rejected, match=f"her own bundle at {shown} and"):
        checker.check(edited(ALLOCATED, {X: f"1/{below}"}))


def test_a_rejection_gives_its_facts_by_name():
    with pytest.raises(checker.Rejected) as caught:
        checker.check(edited(ALLOCATED, {X: "1/2"}))
    facts = {"agent": "a", "envies": "b", "without": "z", "own_value": Fraction(1, 2), "value": 1}
    assert caught.value.witness == facts and len(caught.value.args) == 1


def test_a_sparse_table_takes_the_best_of_two_rows_that_share_their_rarest_good():
    valuations = {"p": table(a=1, ab=5, bc=1, bd=1, befghi=1, x=2), "q": additive()}
    allocation = {"p": [*"xcdfghi"], "q": [*"abe"]}
    certificate = costly.certificate(
        {good: ["p"] for good in "abcdefghix"}, valuations, claim="efx-allocation", allocation=allocation
    )
    with pytest.raises(
        checker.Rejected,
        match=r"even without .e.; she values her own bundle at 2 and the rest of the other at 5",
    ):
        checker.check(certificate)


@pytest.mark.parametrize("terms", [None, {}, {"chores": True}])
@pytest.mark.parametrize("theirs", [1, 2, 3])
def test_envy_free_is_said_exactly_when_it_holds(terms, theirs, write):
    valuations = {"a": additive(x=2, y=theirs), "b": additive(x=1, y=1)}
    certificate = costly.certificate(
        {"x": BOTH, "y": BOTH}, valuations, claim="efx-allocation", allocation={"a": ["x"], "b": ["y"]}
    )
    if terms is not None:
        certificate["format"] = "efx-certificate/2"
        certificate["instance"] |= {"format": "efx-instance/2", **terms}
    assert checker.examine(certificate) is (envy_free := theirs >= 2 if terms else theirs <= 2)
    ending = "; it is also envy-free" + " within those terms" * bool(terms)
    assert checker.judge(str(write("c.json", certificate)))[1].endswith(ending) == envy_free


@pytest.mark.parametrize(
    ("terms", "envy_free"),
    [
        ({"entitlements": {"b": 2}}, True),
        ({"entitlements": {"b": "1.99"}}, False),
        ({"loads": {"a": [0, 1]}}, True),
        ({"loads": {"a": [0, 2]}}, False),
    ],
)
def test_envy_free_is_judged_within_the_terms(terms, envy_free):
    valuations = {"a": additive(x=1, y=1, z=1), "b": additive()}
    certificate = edited(ASSIGNED, {"instance.goods.z": BOTH, "instance.valuations": valuations})
    certificate["instance"] |= terms
    assert checker.examine(certificate) is envy_free


def test_a_repeated_key_is_named_from_the_first_object_with_one():
    with pytest.raises(checker.Rejected, match='"a" twice'):
        checker.parse('[{"a": 1, "a": 1}, {"b": 1, "b": 1, "b": 1}]')


def test_no_other_claim_is_called_envy_free():
    weakest = ALLOCATED | {"format": "efx-certificate/2", "claim": "feasible-allocation"}
    assert not checker.examine(weakest) and not checker.examine(REFUTED)
