"""Each rule of format 3, on a small certificate that breaks it alone, and at its boundary."""

import json

import pytest

from efx_verified import checker

import costly
import format_3
from edits import GONE, edited
from rejections import assert_cases, rejection
from support import WRONG_EVERYWHERE, places


def additive(**values):
    return {"kind": "additive", "values": values}


def quota(per, members, least, most):
    return {"per": per, "agents" if per == "good" else "goods": [*members], "bounds": [least, most]}


VALUES = {"a": additive(w=9, x=1, y=2, z=2), "b": additive(w=1, x=1, y=1, z=1)}
INSTANCE = costly.certificate({good: ["a", "b"] for good in "wxyz"}, VALUES)["instance"] | {
    "format": "efx-instance/3",
    "pins": {"b": ["w"]},
    "quotas": [
        quota("agent", "xy", 1, 1) | {"name": "round"},
        quota("good", "a", 0, 1),
        quota("group", "yz", 1, None),
    ],
}
ALLOCATED = format_3.certificate(INSTANCE, "efx-allocation", allocation={"a": [*"xz"], "b": [*"wy"]})
PINS, QUOTAS, A = "instance.pins", "instance.quotas", "instance.valuations.a"
ROUND, SENIOR, CAP = (f"{QUOTAS}.{k}" for k in range(3))
PLAIN = {PINS: GONE, QUOTAS: GONE, "claim": "feasible-allocation"}
INSTANCES = [
    ({}, None),
    *((PLAIN | {"instance.format": f"efx-instance/{k}"}, None) for k in (1, 2, 3)),
    *(
        (PLAIN | {"instance.format": f"efx-instance/{k}"}, '/1", or "efx-instance/2" or "efx-instance/3"')
        for k in (0, 4)
    ),
    (PLAIN | {"format": "efx-certificate/2"}, 'must be "efx-instance/1", or in format 2 "efx-instance/2"'),
    ({"format": "efx-certificate/2"}, '"instance" has the unknown field "pins"'),
    ({"instance.format": "efx-instance/2", QUOTAS: GONE}, 'unknown field "pins"'),
    ({"instance.format": "efx-instance/2", PINS: GONE}, 'unknown field "quotas"'),
    ({"claim": "efx-partial", "unallocated": []}, '"claim" must be one of'),
    ({"construction": {}}, 'unknown field "construction"'),
    *(({"instance.chores": True, other: GONE}, "cannot be combined") for other in (PINS, QUOTAS)),
    ({A: {"kind": "table", "bundles": []}}, 'the fields of format 3 need additive values, which "a" lacks'),
    ({PINS: []}, '"pins" must be an object'),
    ({f"{PINS}.c": []}, '"pins" names "c"'),
    ({f"{PINS}.b": ["w", "w"]}, 'a list of pins names "w" twice'),
    ({f"{PINS}.b": ["w", "z"]}, '"b" holds 1 of her 2 pins'),
    (
        {f"{PINS}.a": ["w"], "instance.conflicts": {"a": ["w"]}, A: additive()},
        '"w" is pinned to "a", who has',
    ),
    ({QUOTAS: {}}, '"quotas" must be a list'),
    ({ROUND: []}, "quota 1 must be an object"),
    ({f"{ROUND}.agents": []}, 'quota 1 has the unknown field "agents"'),
    ({f"{SENIOR}.per": "group"}, 'quota 2 has the unknown field "agents"'),
    ({f"{ROUND}.per": "all"}, '"per" of quota 1 must be'),
    ({f"{ROUND}.name": 1}, '"name" of quota 1 must be a string'),
    ({f"{SENIOR}.agents": ["x"]}, 'quota 2 names "x"'),
    ({f"{ROUND}.bounds": [2, 1]}, '"bounds" of "round" must be [least, most]'),
    ({f"{ROUND}.bounds": [0, 0], f"{ROUND}.name": "{0}"}, '"{0}" counts 1 for "a", not 0 to 0'),
    ({f"{SENIOR}.bounds": [1, None]}, '"quota 2" counts 0 for "w", not 1 to 1'),
    ({f"{CAP}.bounds": [3, None]}, '"quota 3" counts 2 in all, not 3 to 4'),
    ({CAP: quota("group", "", 1, None)}, "counts 0 in all, not 1 to 1"),
    ({CAP: quota("agent", "", 0, 0)}, None),
]
LOPSIDED = {"allocation": {"a": ["x"], "b": [*"wyz"]}}
FAIRNESS = [
    (LOPSIDED, '"a" envies "b" even without "y"; she puts the rest at 2, where 1 is fair'),
    (LOPSIDED | {f"{PINS}.b": [*"wy"]}, None),
    (LOPSIDED | {f"{A}.values.x": 2}, None),
    # Her pin is not her share, and it fills the round, so y is of no use to her.
    (
        LOPSIDED | {f"{A}.values.x": 2, f"{PINS}.a": ["x"]},
        'even without "y"; she puts the rest at 2, where 0',
    ),
    (LOPSIDED | {f"{PINS}.a": ["x"], "instance.clashes": [["x", "z"]]}, None),
    (LOPSIDED | {f"{PINS}.a": ["x"], "instance.loads": {"a": [0, 1]}}, None),
]
# b holds more goods than a has edges, and his pin is still set aside.
FEW_EDGES = {f"instance.goods.{good}": ["b"] for good in "pqrs"} | {"allocation.b": [*"wyzpqrs"]}
FAIRNESS += [({"allocation.a": ["x"]} | FEW_EDGES, "she puts the rest at 4, where 1 is fair")]


def lemma(**fields):
    return {"refutation.lemmas.1": fields}


def count(k, pairs, held, **subject):
    return lemma(rule="quota", quota=k, pairs=[[*pair] for pair in pairs.split()], held=held, **subject)


SWAP = {"rule": "waste", "agent": "a", "good": "z", "instead": ["x"], "without": ["b"], "lacks": []}
SWAP |= {"keepers": ["b"], "absent": [["y", "b"]], "present": [["y", "a"]]}
PROVED = edited(format_3.with_idle_lemmas(INSTANCE, [SWAP]), {f"{CAP}.bounds": [1, 2]})
LEMMA, FEASIBLE = "refutation.lemmas.1", {"claim": "no-feasible-allocation"}
PIN, ENVY = lemma(rule="pin", agent="b", good="w"), {"agent": "a", "other": "b", "within": []}
FORMAT_2 = {"format": "efx-certificate/2", "instance.format": "efx-instance/2", PINS: GONE, QUOTAS: GONE}
TWO_MORE = {"instance.goods.u": ["b"], "instance.goods.v": ["a"], f"{A}.values.v": 1}
NAMESAKES = {"instance.goods.a": [], "instance.goods.b": [], "instance.loads": {"a": [0, 0]}}
LEMMAS = [
    ({}, None),
    ({f"{LEMMA}.absent": GONE}, "lemma 2 is false"),
    ({f"{LEMMA}.present": GONE}, "lemma 2 is false"),
    ({f"{LEMMA}.absent": [["z", "b"]]}, "lemma 2 is false"),  # which is absent already, and counts once
    ({f"{PINS}.a": ["x"]}, "lemma 2 is false"),
    ({f"{LEMMA}.absent": {}}, "lemma 2 needs lists"),
    ({f"{LEMMA}.absent": [["y", "b"]] * 2}, "lemma 2 names a pair twice"),
    ({f"{LEMMA}.present": [["a", "y"]]}, 'a pair of lemma 2 names "a"'),
    (FEASIBLE, 'the "rule" of lemma 2 must be "pin", "quota", "seats" or "load"'),
    (FORMAT_2, 'lemma 2 has the unknown field "absent"'),
    (FORMAT_2 | PIN, 'lemma 2 has the unknown field "rule"'),
    (FEASIBLE | PIN, None),
    (lemma(rule="pin", agent="a", good="w"), "there is no such pin"),
    (lemma(rule="pin", agent="b", good="w", held=True), 'unknown field "held"'),
    (FEASIBLE | count(1, "xa ya", True, agent="a"), None),
    (count(1, "xa ya", 1, agent="a"), '"held" of lemma 2 must be true or false'),
    *((count(1, pairs, True, agent="a"), "lemma 2 is false") for pairs in ("xa", "xa yb", "xa za")),
    (count(1, "xa ya", False, agent="a"), None),
    (count(1, "xa", False, agent="a"), "lemma 2 is false"),
    (count(1, "xa ya", True), 'lemma 2 lacks the field "agent"'),
    (count(1, "xa ya", True, agent="x"), 'lemma 2 names "x"'),
    (count(3, "ya yb za", True), None),
    (count(3, "ya yb za", True, group=None), 'unknown field "group"'),
    *((count(k, "ya yb za", True), "lemma 2 names no quota") for k in (0, 4, True, "3", 3.0)),
    (lemma(**ENVY, bundle=["y"], good="z"), None),
    *((lemma(**ENVY, bundle=[g], good=h), "nobody is envied for her pins") for g, h in ("wy", "yw")),
    # Pins that she may not hold together leave her no use for anything.
    *(
        (lemma(**ENVY, bundle=["z"], good="y") | {f"{PINS}.a": [*pins]} | more, words)
        for pins, more, words in [
            ("wx", {}, None),
            ("xy", {}, "lemma 2 is false"),
            ("wx", {"instance.clashes": [["w", "x"]]}, "lemma 2 is false"),
            ("wx", {"instance.loads": {"a": [0, 1]}}, "lemma 2 is false"),
            ("wx", {"instance.loads": {"a": [4, 4]}}, None),
        ]
    ),
    *(
        (
            lemma(**ENVY, bundle=[*"zv"], good="u") | TWO_MORE | {f"{PINS}.a": [*pins]} | more,
            words,
        )
        for pins, more, words in [
            ("wx", {}, None),
            ("xy", {}, "lemma 2 is false"),
            ("wx", {"instance.clashes": [["w", "x"]]}, "lemma 2 is false"),
        ]
    ),
    # Nor has she a use for a good that a quota lets no agent hold, though she has no pins.
    *(
        (lemma(**ENVY, bundle=["z"], good="y") | {QUOTAS: [quota("agent", "z", 0, most)]}, words)
        for most, words in [(1, None), (0, "lemma 2 is false")]
    ),
    # An agent's load says nothing of the seats of a good that has her name.
    (lemma(rule="seats", good="a", agents=["b"], held=True) | NAMESAKES, "lemma 2 is false"),
]
# Each must hold one of x and y, which clash, but these have one holder in all.
NEED = [{"rule": "quota", "quota": 1, "agent": agent, "times": 1} for agent in "ab"]
CUT = format_3.certificate(
    INSTANCE | {"clashes": [["x", "y"]], "quotas": [quota("agent", "xy", 1, 1), quota("group", "xy", 0, 1)]},
    "no-feasible-allocation",
    cut={"need": NEED, "allow": [{"rule": "quota", "quota": 2, "times": 1}]},
)
CLASH = {"cut.need": [], "cut.allow.0": {"rule": "clash", "agent": "a", "goods": ["y", "x"], "times": 1}}
CUTS = [
    ({}, None),
    (FORMAT_2, '"cut" has the unknown field "need"'),
    ({"cut": {"goods": ["x"]}, "instance.seats": {"x": [3, 3]}}, None),
    ({"cut": 1}, '"cut" must be an object'),
    ({"cut.allow": GONE}, '"cut" lacks the field "allow"'),
    ({"cut.need": {}}, '"need" must be a list'),
    ({"cut.need.1": []}, 'count 2 of "need" must be an object'),
    ({"cut.need.0.rule": "pin"}, 'the "rule" of count 1 of "need" names no count'),
    ({"cut.need.0.rule": "load"}, 'unknown field "quota"'),
    ({"cut.need.0.times": GONE}, 'lacks the field "times"'),
    *(({"cut.allow.0.times": times}, "must be 1 or more") for times in (0, -1, True, "1", 10**400)),
    ({"cut.allow.0.times": 10**400 - 1}, "its counts need about -1.00000e+400, and can get 0"),
    ({"cut.allow": []}, "its counts need 2, and can get 4"),
    ({"cut": {"need": [], "allow": []}}, "its counts need 0, and can get 0"),
    (CLASH, "its counts need -1, and can get 0"),
    (CLASH | {f"{PINS}.a": [*"xy"]}, None),
    *((CLASH | {"cut.allow.0.goods": [*goods]}, "names no clash") for goods in ("x", "xz", "wx")),
    (CLASH | {"cut.allow.0.goods": [*"xyz"], "instance.clashes": [["x", "z"]]}, "names no clash"),
]
CASES = {"instances": (ALLOCATED, INSTANCES), "fairness": (ALLOCATED, FAIRNESS)}
CASES |= {"lemmas": (PROVED, LEMMAS), "cuts": (CUT, CUTS)}


@pytest.mark.parametrize("topic", CASES)
def test_a_rule(topic):
    assert_cases(*CASES[topic])


def test_junk_anywhere_is_rejected_without_an_exception():
    lemmas = [SWAP, PIN[LEMMA], count(1, "xa ya", True, agent="a")[LEMMA]]
    proof = edited(format_3.with_idle_lemmas(INSTANCE, lemmas), {f"{CAP}.bounds": [1, 2]})
    for original in (ALLOCATED, proof, CUT, edited(CUT, CLASH | {f"{PINS}.a": [*"xy"]})):
        certificate = json.loads(json.dumps(original))
        assert rejection(certificate) is None
        for container, key in list(places(certificate)):
            before = container[key]
            for container[key] in WRONG_EVERYWHERE:
                is_open_end = container[key] is None and key == 1
                is_a_name = key == "name" and isinstance(container[key], str)
                assert rejection(certificate) or is_open_end or is_a_name or container[key] is before, (
                    container
                )
            container[key] = before


def test_the_statement_lists_the_terms_in_order():
    words = checker.check(edited(ALLOCATED, {"instance.clashes": [["x", "y"]]}))
    assert words.endswith(
        "waste-free EFX allocation; fairness is only within the terms (clashes, pins, quotas)"
    )


def test_an_instance_alone_is_held_to_format_1():
    with pytest.raises(checker.Rejected, match='must be "efx-instance/1"'):
        checker.Instance(edited(ALLOCATED, PLAIN)["instance"] | {"format": "efx-instance/2"})
