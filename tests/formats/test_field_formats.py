"""HIF, PrefLib, and other libraries' objects."""

import contextlib
import json
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import efx_verified as efx

import samples
from support import FAULTS, LAB_SPACE, SHARED, needs_shared

DATA = SHARED / "data"


def values_of(instance):
    return {agent: valuation["values"] for agent, valuation in instance.to_dict()["valuations"].items()}


def test_hif_weights_are_values_and_1_if_absent(write):
    incidences = [
        {"edge": 7, "node": "a", "weight": 0.1},
        {"edge": 7, "node": "b"},
        {"edge": "e", "node": "b", "weight": 0},
    ]
    instance = efx.load(write("h.json", {"incidences": incidences, "nodes": [{"node": "c"}]}))
    assert values_of(instance) == {"c": {}, "a": {"7": "1/10"}, "b": {"7": 1, "e": 0}}


@given(rng=samples.rngs)
def test_hif_round_trips(rng, tmp_path_factory):
    instance, path = (
        samples.valued(rng, samples.any_edges(rng, 4, 6), 4, "additive"),
        tmp_path_factory.getbasetemp() / "r.hif",
    )
    efx.save(instance, path)
    assert efx.load(path).to_dict() == instance.to_dict()


def test_inspect_writes_hif_with_exact_decimals(efx_command, tmp_path):
    assert efx_command("inspect", LAB_SPACE, "-o", tmp_path / "lab.hif.json").code == 0
    assert {"edge": "server rack", "node": "cy", "weight": 3.5} in json.loads(
        (tmp_path / "lab.hif.json").read_text()
    )["incidences"]


@pytest.mark.parametrize(
    ("valuation", "words"),
    [({"x": "1/3"}, "no exact decimal"), ({"kind": "k-demand", "values": {}, "k": 1}, "only additive")],
)
def test_what_hif_cannot_hold_is_not_written(valuation, words, tmp_path):
    with pytest.raises(efx.InputError, match=words):
        efx.save(efx.Instance.from_values({"ana": valuation}), tmp_path / "i.hif")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("incidences", "words"),
    [
        ([{"edge": 1, "node": 1}, {"edge": 1, "node": "1"}], "both a string and an integer"),
        ([{"edge": 1, "node": 1}, {"edge": 1, "node": 1, "weight": 2}], "another weight"),
        ([{"edge": 1, "node": 1, "weight": "2"}], "must be a number"),
        ([{"edge": 1}], 'requires the field "node"'),
    ],
)
def test_bad_hif(incidences, words, write):
    with pytest.raises(efx.InputError, match=f"incidences, item {len(incidences)}.*{words}"):
        efx.load(write("h.json", {"incidences": incidences}))


@needs_shared
def test_the_hif_standards_own_files(efx_command):
    meaningless = {
        "single_edge": "no agents",
        "single_edge_with_attrs": "no agents",
        "single_incidence_with_weights": "negative",
    }
    compliant, others = (list((DATA / "hif" / name).iterdir()) for name in ("compliant", "non-compliant"))
    assert compliant and others
    for path in compliant:
        outcome = efx_command("solve", path)
        assert (
            (outcome.code == 2 and meaningless[path.stem] in outcome.err)
            if path.stem in meaningless
            else outcome.code == 0
        )
    for path in others:
        outcome = efx_command("solve", path)
        assert outcome.code == 2 and ("HIF" in outcome.err or "must be" in outcome.err)


@needs_shared
@pytest.mark.parametrize(
    "arguments",
    [
        ["hif/lesmis.hif.json"],
        ["hif/e-coli.json"],
        ["preflib/00038-00000001.soi"],
        ["preflib/00039-00000001.cat"],
        ["preflib/00039-00000003.cat"],
        ["preflib/00037-00000003.csv", "--scores", "yes=2,maybe=1"],
        ["fairpyx/ariel_5783_input.json", "--ignore-constraints"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_real_files_are_solved_from_their_original_form(arguments, efx_command):
    assert (
        efx_command("solve", DATA / arguments[0], *arguments[1:], "--json").json()["claim"]
        == "efx-allocation"
    )


@needs_shared
@pytest.mark.parametrize(
    ("original", "scored"),
    [("00039-00000003.cat", "conference-bids.csv"), ("00038-00000001.soi", "student-projects.csv")],
)
def test_the_default_scoring_matches_the_scored_bid_files(original, scored):
    ours, theirs = (
        values_of(efx.load(path)).values() for path in (DATA / "preflib" / original, DATA / "bids" / scored)
    )
    assert [sorted(row.values()) for row in ours] == [sorted(row.values()) for row in theirs]


def preflib(kind, *ballots, voters=2):
    categories = ["Yes", "No answer", "Maybe", "Conflict"]
    header = [
        f"DATA TYPE: {kind}",
        "NUMBER ALTERNATIVES: 3",
        f"NUMBER VOTERS: {voters}",
        "NUMBER CATEGORIES: 4",
    ]
    header += [f"CATEGORY NAME {k}: {name}" for k, name in enumerate(categories, start=1)]
    header += [f"ALTERNATIVE NAME {k}: {name}" for k, name in enumerate("xyz", start=1)]
    return "\n".join([*(f"# {line}" for line in header), *ballots])


@pytest.mark.parametrize(
    ("kind", "ballot", "scores", "expected"),
    [
        ("soc", "2: 3,1,2", None, {"z": 3, "x": 2, "y": 1}),
        ("soi", "2: 3, 1", None, {"z": 2, "x": 1}),
        ("soi", "2: 3,1", {"1": 10}, {"z": 10}),
        ("toc", "2: {1, 3},2", None, {"x": 2, "z": 2, "y": 1}),
        ("toi", "2: {1,3}", None, {"x": 1, "z": 1}),
        ("cat", "2: 1,{2},3,{}", None, {"x": 2, "z": 1}),
        ("cat", "2: 1,{2},3,{}", {"YES": 9, "maybe": 0, "no answer": 0.5}, {"x": 9, "y": "1/2"}),
    ],
)
def test_preflib_scoring(kind, ballot, scores, expected, write):
    instance = efx.load(write(f"p.{kind}", preflib(kind, ballot)), scores=scores)
    assert values_of(instance) == {"voter 1": expected, "voter 2": expected}
    assert "scored" in instance.notes[0]


@pytest.mark.parametrize(
    ("kind", "ballot", "as_if"),
    [
        ("soi", "1,1,2", "1,2"),
        ("soc", "3,1,3,2", "3,1,2"),
        ("soc", "1,2,1", "1,2"),
        ("toi", "{1,1},{1},{2,1,3}", "1,{2,3}"),
        ("toc", "{1,3},{2,3}", "{1,3},2"),
        ("cat", "1,{},{1,2},3", "1,{},2,3"),
        ("cat", "1,{},2,{3,3}", "1,{},2,3"),
    ],
)
def test_the_first_mention_of_an_alternative_counts(kind, ballot, as_if, write):
    instance = efx.load(write("p", preflib(kind, f"2: {ballot}")))
    meant = efx.load(write("q", preflib(kind.replace("oc", "oi"), f"2: {as_if}")))
    (doubt,) = instance.doubts
    assert instance.to_dict() == meant.to_dict() and "first mention" in doubt and "in line 12" in doubt


def test_a_conflict_binds_even_as_a_second_mention(write):
    instance = efx.load(write("p", preflib("cat", "1: {1,2},{},3,1", voters=1)))
    (doubt,) = instance.doubts
    assert instance.to_dict()["conflicts"] == {"voter 1": ["x"]} and instance.value("voter 1", ["x"]) == 0
    assert 'the conflict counts: "x" in line 12' in doubt


def test_a_no_break_space_in_a_header_loses_no_name(write):
    content = preflib("soi", "2: 1").replace("ALTERNATIVE NAME", "ALTERNATIVE\xa0NAME")
    assert efx.load(write("p", content)).goods == ("x", "y", "z")


def test_many_repeats_make_one_doubt(write):
    (doubt,) = efx.load(write("p", preflib("soi", *["1: 1,2,1"] * 500, voters=500))).doubts
    assert "line 14 and 497 more" in doubt
    assert '"Bees" in line 8' in efx.load(FAULTS / "listed-twice.soi").doubts[0]


@pytest.mark.parametrize(
    ("content", "scores", "words"),
    [
        (preflib("soi", "1: 1"), None, "cut short"),
        (preflib("soc", "2: 1,2"), None, "not complete"),
        (preflib("soi", "2: 1,{2,3}"), None, "such a group"),
        (preflib("soi", "2: 1,4"), None, "from 1 to 3"),
        (preflib("toi", "2: 1,{2,"), None, "line 12"),
        (preflib("soi", "999999999: 1"), None, "up to 2,000,000"),
        (preflib("soi", "1999999: 1"), None, "limit"),
        (preflib("cat", "2: 1,2,3,{}").replace("No answer", "No"), None, "need values"),
        (preflib("cat", "2: 1,2,3,{}").replace("Maybe", "Not approved"), None, "need values"),
        (preflib("cat", "2: 1").replace("CATEGORIES: 4", "CATEGORIES: 2000000"), None, "limit of 1,000"),
        (preflib("wmd", "2: 1"), None, "not one of"),
        (preflib("cat", "2: 1,2,3,{}"), {"yes": 1}, '"maybe" needs a score'),
        (preflib("cat", "2: 1,2,3,{}"), {"yes": 1, "maybe": 1, "yse": 1}, '"yse" is not one of'),
    ],
    ids=lambda part: str(part)[-20:],
)
def test_bad_preflib(content, scores, words, write):
    with pytest.raises(efx.InputError, match=words):
        efx.load(write("p.txt", content), scores=scores)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("p.cat", preflib("cat", "1: 1,{},2,3", voters=1), "voter 1 gets z"),
        ("t.csv", "Bidder,Paper,Bid\nana,x,yes\nana,y,Conflict\n", "ana gets y"),
    ],
    ids=["preflib", "table"],
)
def test_a_conflict_binds_and_is_warned_of_if_it_is_ignored(name, content, words, efx_command, write):
    arguments = ["solve", write(name, content), "--scores", "yes=2,maybe=1"]
    assert efx_command(*arguments, "--json").json()["claim"] == "no-feasible-allocation"
    outcome = efx_command(*arguments, "--ignore-constraints")
    assert outcome.code == 0 and "warning: despite a marked conflict" in outcome.err and words in outcome.err


MATRIX = [[0.1, 2], [3, 0]]


@pytest.mark.parametrize(
    "source",
    [
        MATRIX,
        dict(enumerate(MATRIX)),
        np.array(MATRIX),
        np.array(MATRIX, dtype=np.float32),
        pd.DataFrame(MATRIX),
        pd.DataFrame({"Value": [0.1, 2, 3], "agent": [0, 0, 1], "good": [0, 1, 0]}),
    ],
    ids=lambda source: type(source).__name__,
)
def test_matrices(source):
    assert values_of(efx.Instance.from_values(source)) == {"0": {"0": "1/10", "1": 2}, "1": {"0": 3}}


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (pd.DataFrame({"student": [7, 8, 8], "item": ["x", "x", "y"], "value": [2, 1, 2]}), {}),
        (pd.DataFrame({"agent": [7, 8], "x": [2, 1], "y": [0, 2]}), {}),
        (
            pd.DataFrame({"agent": [7, 8, 8], "good": [*"xxy"], "value": [2, 1, 2]}).set_index(
                ["agent", "good"]
            ),
            {},
        ),
        (pd.DataFrame({"Item": ["x", "y"], 7: [2, 0], 8: [1, 2]}).set_index("Item"), {}),
        (pd.DataFrame({"First choice": ["x", "y"], "Second choice": [None, "x"]}, index=[7, 8]), {}),
        (
            pd.DataFrame({"x": [1, 2], "y": [0, 1], "age": [9, 9]}, index=[7, 8]),
            {"cells": "ranks", "role": {"age": "ignore"}},
        ),
    ],
)
def test_a_frame_is_read_like_a_sheet(frame, options):
    assert values_of(efx.Instance.from_values(frame, **options)) == {"7": {"x": 2}, "8": {"x": 1, "y": 2}}


def test_a_frame_keeps_its_names_and_its_large_integers():
    frame = pd.DataFrame({"x": [10**17 + 1], "y": [0.5], "z": [True]}, index=["ana"])
    assert values_of(efx.Instance.from_values(frame)) == {"ana": {"x": 10**17 + 1, "y": "1/2", "z": 1}}


def test_graphs_and_multigraphs():
    graph = nx.MultiGraph(
        [("a", "b", {"weight": Fraction(1, 3)}), ("a", "b", {"name": "lab", "values": {"a": 5}}), ("b", "b")]
    )
    graph.add_node("c")
    instance = efx.Instance.from_values(graph)
    assert values_of(instance) == {
        "a": {"a-b-0": "1/3", "lab": 5},
        "b": {"a-b-0": "1/3", "b-b-0": 1},
        "c": {},
    }
    assert instance.to_dict()["goods"]["lab"] == ["a", "b"]
    assert efx.solve(efx.Instance.from_values(nx.grid_2d_graph(3, 3))).method == "hypergraph"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ([[1, 2], [3]], "expected 2 values"),
        ([1, 2], "found a number"),
        (np.array([[np.nan]]), "not a finite number"),
        (np.zeros((1, 1, 1)), "expected a number"),
        (pd.DataFrame([[1, None]]), "fillna"),
        (pd.DataFrame([[1], [2]], index=["a", "a"]), "listed twice"),
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.Graph([(1, "1")]), "listed twice"),
        (nx.Graph([(0, 1, {"value": 3})]), '"weight"'),
        ("bids.csv", "expected an object"),
    ],
    ids=lambda part: type(part).__name__,
)
def test_bad_objects(source, words):
    with pytest.raises(efx.InputError, match=words):
        efx.Instance.from_values(source)


def fairpyx_like(**changes):
    """The members of a fairpyx instance, which pins versions that cannot be installed beside ours."""
    members = {
        "agent_capacity": lambda agent: 2,
        "agent_entitlement": lambda agent: 1,
        "item_capacity": lambda item: 1,
        "agent_conflicts": lambda agent: set(),
        "item_conflicts": lambda item: set(),
    }
    return SimpleNamespace(
        agents=range(2), items=range(2), agent_item_value=lambda a, g: MATRIX[a][g], **members | changes
    )


AT_MOST_ONE = {"seats": {"0": [0, 1], "1": [0, 1]}}


@pytest.mark.parametrize(
    ("source", "name", "fields"),
    [
        (
            fairpyx_like(agent_capacity=lambda a: 1 + a),
            "agent_capacities",
            AT_MOST_ONE | {"loads": {"0": [0, 1]}},
        ),
        (
            fairpyx_like(item_capacity=lambda item: 3),
            "item_capacities",
            {"seats": {"0": [0, 3], "1": [0, 3]}},
        ),
        (
            fairpyx_like(agent_entitlement=lambda agent: agent + 1),
            "agent_entitlements",
            {"entitlements": {"1": 2}},
        ),
        (
            fairpyx_like(item_conflicts=lambda item: {1 - item}),
            "item_conflicts",
            AT_MOST_ONE | {"clashes": [["0", "1"]]},
        ),
        (
            {"valuations": MATRIX, "agent_conflicts": {"1": ["1"]}},
            "agent_conflicts",
            AT_MOST_ONE | {"conflicts": {"1": ["1"]}},
        ),
        (
            {"valuations": MATRIX, "item_capacities": [2, 1]},
            "item_capacities",
            {"seats": {"0": [0, 2], "1": [0, 1]}},
        ),
        ({"valuations": MATRIX, "item_weights": [2, 1]}, "item_weights", None),
        (fairpyx_like(categories_capacities={"x": 1}), "category_capacities", None),
    ],
)
def test_constraints_are_read_or_refused_by_name_and_can_be_ignored(source, name, fields):
    if fields is None:
        with pytest.raises(efx.InputError, match=f"it has {name}, .*ignore_constraints"):
            efx.Instance.from_values(source)
    else:
        plain = efx.Instance.from_values(MATRIX).to_dict()
        assert efx.Instance.from_values(source).to_dict() == plain | {"format": "efx-instance/2"} | fields
    instance = efx.Instance.from_values(source, ignore_constraints=True)
    assert instance.to_dict() == efx.Instance.from_values(fairpyx_like()).to_dict()
    assert instance.notes == (f"ignored: {name}",)


def test_a_good_that_fairpyx_misses_is_kept():
    source = fairpyx_like()
    source._valuations = {0: {0: 0.1}, 1: {0: 3, 1: 0}}
    source.items = source._valuations[0].keys()
    assert efx.Instance.from_values(source).goods == ("0", "1")


def test_what_fairpyx_says_of_only_some_goods_holds_for_no_other():
    """As in a real instance, whose items and default capacity come from its first table."""
    source = fairpyx_like(item_capacity={0: 1}.__getitem__, agent_capacity=lambda agent: 1)
    source._valuations, source._agent_capacities = {0: {0: 0.1}, 1: {0: 3, 1: 0}}, None
    source.items = source._valuations[0].keys()
    assert efx.Instance.from_values(source).to_dict() == efx.Instance.from_values(fairpyx_like()).to_dict()


@pytest.mark.parametrize("character", [*map(chr, range(1, 33)), "\x7f", "\x85", "\u2028"], ids=ascii)
def test_a_control_character_anywhere_in_preflib_is_read_or_refused(character, efx_command, write):
    assert efx_command("solve", FAULTS / "control-character.toi").code == 2
    content = preflib("toi", "2: {1, 3},2")
    for position in range(len(content)):
        with contextlib.suppress(efx.InputError):
            assert (
                len(efx.load(write("p.toi", content[:position] + character + content[position:])).goods) == 3
            )
