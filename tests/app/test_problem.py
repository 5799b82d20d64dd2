"""What the app takes each file for, the kind that it proposes, and what her sentences mean."""

import pytest

import efx_verified as efx
from efx_verified.app.job import job_in
from efx_verified.app.problem import Memory, problem_of
from efx_verified.app.reading import describe
from efx_verified.formats.sheets.grids import delimited, workbook
from efx_verified.handouts.saving import content

from app.running import body_of
from support import PROJECT

EXAMPLES, LISTS = PROJECT / "docs" / "examples", PROJECT / "tests" / "lists"
WORKSHOPS = ["Bees", "Maps", "Tides"]
FORM = "Name,Class,First choice,Second choice\n" + "".join(
    f"P{k},{'ab'[k % 2]},{WORKSHOPS[k % 3]},{WORKSHOPS[(k + 1) % 3]}\n" for k in range(12)
)


def posed(files, memory=None, **choices):
    return problem_of(job_in(body_of(files, **choices)), memory or Memory())


def uses(files):
    with posed(files) as problem:
        return [part.use for part in problem.parts]


@pytest.mark.parametrize("step", [1, -1])
def test_a_conference_is_sorted_out_in_any_order(step):
    names = ["bids.csv", "committee.csv", "papers.csv", "conflicts.csv"][::step]
    found = uses({name: (EXAMPLES / name).read_bytes() for name in names})
    assert found[::step] == ["answers", "people", "things", "conflicts"]


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_each_form_of_a_result_is_an_earlier_one(form):
    written = content(efx.solve(efx.load(EXAMPLES / "estate.csv")), form)
    files = {"a.csv": (EXAMPLES / "estate.csv").read_bytes()}
    files[f"b.{form}"] = written if isinstance(written, bytes) else "".join(written)
    assert uses(files) == ["answers", "earlier"]


def test_later_answers_replace_earlier_ones_but_not_other_peoples():
    assert uses({"a.csv": FORM, "b.csv": FORM.replace("P3", "Q3")}) == ["unused", "answers"]
    assert sorted(uses({"a.csv": FORM, "b.csv": FORM.replace("\nP", "\nQ")})) == ["", "answers"]


@pytest.mark.parametrize(
    ("sheet", "kind", "words"),
    [
        ("Item,Ana,Ben\nPiano,1,2\nRug,2,1\n", "things", ("item", "heir")),
        ("Item,Ana,Ben\nDishes,1,2\nLaundry,2,1\nVacuuming,4,4\n", "chores", ("chore", "person")),
        ("Reviewer,Paper,Bid\nIda,a,yes\nJon,b,maybe\n", "reviewers", ("paper", "reviewer")),
        ("Student,Project,Rank\nIda,a,1\nJon,b,1\nJon,a,2\n", "places", ("project", "student")),
        (FORM, "places", ("workshop", "pupil")),
    ],
)
def test_the_kind_and_its_words(sheet, kind, words):
    with posed({"t.csv": sheet}) as problem:
        assert (problem.kind, problem.noun.good, problem.noun.agent) == (kind, *words)
        assert problem.instance.terms.chores == (kind == "chores")


def test_typed_places_overrule_the_file_only_where_they_are_typed():
    files = {"t.csv": FORM, "places.csv": "Workshop,Min,Places\nBees,0,5\nMaps,0,6\nTides,1,7\n"}
    with posed(files, places={"Maps": "2-3", "Tides": "8"}) as problem:
        assert problem.instance.to_dict()["seats"] == {"Bees": [0, 5], "Maps": [2, 3], "Tides": [1, 8]}


def test_those_with_no_number_of_their_own_share_the_rest_evenly():
    lists = {"agent_list": EXAMPLES / "committee.csv", "good_list": EXAMPLES / "papers.csv"}
    with posed(
        {path.name: path.read_bytes() for path in (EXAMPLES / "bids.csv", *lists.values())}
    ) as problem:
        found = problem.instance.to_dict()
    assert found == efx.load(EXAMPLES / "bids.csv", seats=3, load="even", **lists).to_dict()
    assert (found["loads"]["Eli"], found["loads"]["Ada"]) == ([0, 2], [3, 4])


def test_every_sentence_about_a_column_holds():
    rule = {"type": "column", "per": "good"}
    rules = [
        rule | {"how": "most", "count": "3", "column": "Class"},
        rule | {"how": "least", "count": "1", "column": "Class:a"},
    ]
    with posed({"t.csv": FORM}, seats="6", rules=rules) as problem:
        assert [quota["bounds"] for quota in problem.instance.to_dict()["quotas"]] == [[1, 3], [0, 3]]


@pytest.mark.parametrize(
    ("module", "parser", "names"),
    [(delimited, "_split", ["bids.csv", "conflicts.csv"]), (workbook, "_sheet", ["workshops.xlsx"])],
)
def test_a_sheet_is_parsed_once_and_reads_as_if_anew(module, parser, names, monkeypatch):
    def view(memory, **choices):
        with posed({name: (LISTS / name).read_bytes() for name in names}, memory, **choices) as problem:
            return describe(problem)

    changes = [{}, {"seats": "12"}, {"roles": {"row 3": "ignore"}}, {"kind": "things"}, {}]
    fresh = [view(None, **choices) for choices in changes]
    calls, parse, memory = [], getattr(module, parser), Memory()
    monkeypatch.setattr(module, parser, lambda *given: calls.append(given) or parse(*given))
    assert [view(memory, **choices) for choices in changes] == fresh and len(calls) == 2
