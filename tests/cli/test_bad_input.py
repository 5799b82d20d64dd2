"""Bad input gets exit code 2 and one message that names the file, the place and the cause."""

import pytest

from support import TRAPS


def full(valuation=None, **fields):
    document = {"format": "efx-instance/1", "agents": ["ana", "ben"], "goods": {"x": ["ana"], "y": ["ben"]}}
    return document | {"valuations": {"ana": valuation or {"kind": "additive", "values": {}}}} | fields


def table(*rows):
    return full({"kind": "table", "bundles": [{"goods": goods, "value": value} for goods, value in rows]})


JSON_CASES = [
    ("", "empty"),
    ("{}", "no agents"),
    ("[1, 2]", "found a list"),
    ('{"ana": {"x": 1', "line 1, column 16: the JSON ends too early"),
    ('{"ana": {"x": 1,}}', "line 1, column 1"),
    ("[" * 200_000, "nested too deeply"),
    ('{"ana": {"x": ' + "[" * 300 + "]" * 300 + "}}", 'good "x": expected a number, found a list'),
    ('{"ana": {"x": NaN}}', 'agent "ana", good "x": "NaN" is not a finite number'),
    ('{"ana": {"x": Infinity}}', "not a finite number"),
    ('{"ana": {"x": 1e999999999}}', 'good "x": the number is too long'),
    ('{"ana": {"x": 1e-999999999}}', "too long"),
    ('{"ana": {"x": ' + "9" * 100_000 + "}}", 'good "x": the number is too long'),
    ({"ana": {"x": 10**400}}, "too long"),
    ({"ana": {f"g{k}": f"1/{10**300 + k}" for k in range(20)}}, "common denominator"),
    ({"ana": {"x": "1/0"}}, "divides by zero"),
    ({"ana": {"x": True}}, "found true"),
    ({"ana": {"x": None}}, "found null"),
    ({"ana": {"x": -0.5}}, "-0.5 is negative"),
    ('{"ana": {"x": 1, "y": 1, "x": 2}}', '"ana": the key "x" appears twice'),
    ('{"ana": {}, "ana": {}}', 'the key "ana" appears twice'),
    ({"ana": {"x": 1, "x ": 2}}, 'the good "x" is listed twice'),
    ({"": {"x": 1}}, "a name is empty"),
    ('{"\\ud800": {"x": 1}}', "not valid Unicode"),
    ({"\x1b[2J": {"x": -1}}, '"\\x1b[2J"'),
    (full(format="efx-instance/9"), "efx-instance/9"),
    ({"format": "efx-certificate/1"}, "this is a certificate"),
    ({"agents": ["ana"], "goods": [], "valuations": {}}, 'the field "format" is missing'),
    (full(extra=1), 'unknown field "extra"'),
    (full(agents=["ana", "ben", "ana"]), 'agents: the agent "ana" is listed twice'),
    (full(agents=[], goods=["x"], valuations={}), "no agents"),
    (full(goods=["x", "x"]), 'the good "x" is listed twice'),
    (full(goods={"x": ["anna"]}), 'good "x": there is no agent "anna". Did you mean "ana"?'),
    (full(goods={"x": ["ana", "ana"]}), "listed twice"),
    (full(valuations={"cy": {}}), 'there is no agent "cy"'),
    (full({"kind": "magic"}), '"kind" must be one of'),
    (full({"kind": "additive", "values": {"z": 1}}), 'there is no good "z"'),
    (full({"kind": "additive", "values": {"y": 1}}), 'good "y": the agent values this good but is not one'),
    (full({"kind": "additive", "values": {}, "budget": 1}), 'unknown field "budget"'),
    (full({"kind": "k-demand", "values": {}, "k": 0}), "k: expected a whole number"),
    (full({"kind": "budget-additive", "values": {}, "budget": -1}), "budget: -1 is negative"),
    (full({"kind": "coverage", "covers": {"x": ["e"]}, "weights": {}}), 'there is no element "e"'),
    (table((["x"], 1), (["x"], 2)), "bundle 2: the same bundle is listed earlier"),
    (table(([], 1)), "empty bundle"),
    (table((["x"], 1), (["x", "y"], 2)), "not one of its endpoints"),
]
CSV_CASES = [
    ("\n\n", "empty"),
    ("agent,x,y\n", "header"),
    ("agent,piano\nana,1\nben,2\ncy,-20\n", 'row 4, column "piano": -20 is negative'),
    ("agent,x\nana,nan\n", "not a finite number"),
    ("agent,x\nana,lots\nben,1\n", 'row 2, column "x": "lots" is not a number'),
    ("agent,x,x\nana,1,2\n", 'the good "x" is listed twice'),
    ("agent,x\nana,1\nana,2\n", 'row 3: the agent "ana" is listed twice'),
    ("agent,x,y\nana,1,2\nben,1", "row 3"),
    ("agent,x\nana,1,2\n", "row 2"),
    ('agent,x\nana,"1\n', "line 2"),
    ("agent,good,value\nana,x,1\nana,x,2\n", 'row 3: "ana" already has a value for "x"'),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "text"),
]
CASES = [("in.json", *case) for case in JSON_CASES] + [("in.csv", *case) for case in CSV_CASES]


@pytest.mark.parametrize(("name", "content", "words"), CASES, ids=[case[2] for case in CASES])
def test_a_bad_file(efx_command, write, name, content, words):
    outcome = efx_command("solve", write(name, content))
    assert (outcome.code, outcome.out) == (2, "")
    assert name in outcome.err and words in outcome.err
    assert outcome.err.count("\n") == 1 and len(outcome.err) < 600


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", TRAPS / "chore.json"], 'agent "ana", good "y": -1 is negative'),
        (["solve", TRAPS / "not-monotone.json"], "{x, y} is worth 2 but its subset {x} is worth 5"),
        (["solve", TRAPS / "absent.json"], "absent.json: cannot be read"),
        (["solve", TRAPS], "cannot be read"),
        (["solve", TRAPS / "ties.json", "--root", "anna"], 'there is no agent "anna"'),
        (["solve", TRAPS / "ties.json", "--root", "ana", "--method", "local-search"], "have a root"),
        (["solve", TRAPS / "ties.json", "--method", "hypergraph"], "ana -[x]- ben -[y]- ana"),
        (["solve", TRAPS / "ties.json", "--method", "multi-hypergraph"], "the patch {x, y, z} of {ana, ben}"),
        (["solve", TRAPS / "ties.json", "--method", "z3", "--maximize", "nash"], "can maximize"),
        (["solve", TRAPS / "ties.json", "--method", "two-agents", "--orientation"], "non-endpoints"),
        (["solve", TRAPS / "ties.json", "--method", "magic"], "invalid choice"),
        (["solve", TRAPS / "ties.json", "--time-limit", "nan"], "time limit"),
        (["solve", TRAPS / "ties.json", "-o", TRAPS / "no" / "c.json"], "folder does not exist"),
        (["generate", "graph", "--agents", "3", "--goods", "4"], "at most 3 edges"),
        (["generate", "dense", "--agents", "0"], "agents: expected"),
        ([], "COMMAND"),
    ],
)
def test_a_bad_request(efx_command, arguments, words):
    outcome = efx_command(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err and outcome.err.count("\n") == 1
