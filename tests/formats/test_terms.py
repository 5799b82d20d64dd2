"""Seats, loads, conflicts, clashes, chores and entitlements, from flags and from files."""

import json

import openpyxl
import pytest
from hypothesis import given

import efx_verified as efx
from efx_verified.certifying.reading import embedded_instance

import samples
from support import PROJECT

BIDS = "agent,x,y,z\nana,3,2,1\nben,1,2,3\n"
UNLISTED = PROJECT / "tests" / "sheets" / "conflict-unlisted.cat"


@pytest.fixture
def inspected(efx_command, write, tmp_path, monkeypatch):
    """The outcome of reading BIDS with one flag. An argument with a line end is the content of a file."""
    monkeypatch.chdir(tmp_path)

    def run(flag, argument):
        argument = write("f.csv", argument).name if "\n" in argument else argument
        return efx_command("inspect", write("bids.csv", BIDS), flag, argument, "-o", "-")

    return run


@pytest.mark.parametrize(
    ("flag", "argument", "expected"),
    [
        ("--seats", "2", {good: [2, 2] for good in "xyz"}),
        ("--seats", "0-40", {good: [0, 40] for good in "xyz"}),
        ("--seats", "x,2\ny,1\n", {"x": [0, 2], "y": [0, 1]}),
        ("--seats", "Our rooms\n\nRoom;Min;Max\nx;1;2\ny;1;1\n", {"x": [1, 2]}),
        ("--seats", "paper,max,min\nx,3,2\n", {"x": [2, 3]}),
        ("--seats", "paper,reviews needed\nx,2\n", {"x": [2, 2]}),
        ("--load", "even", {"ana": [1, 2], "ben": [1, 2]}),
        ("--load", "1-", {"ana": [1, None], "ben": [1, None]}),
        ("--load", "name,load\nana,1-2\nben,\n", {"ana": [1, 2]}),
        ("--load", "name,minimum\nana,1\n", {"ana": [1, None]}),
        ("--conflicts", "ana,x\nana,y\n", {"ana": ["x", "y"]}),
        ("--conflicts", "Paper,Reviewer\nz,ben\n", {"ben": ["z"]}),
        ("--clashes", "a,b\ny,x\nx,y\n", [["x", "y"]]),
        ("--entitlements", "ana=2, ben=1/2", {"ana": 2, "ben": "1/2"}),
        ("--entitlements", "heir;share\nana;62,5%\nben;37,5%\n", {"ana": "5/8", "ben": "3/8"}),
    ],
)
def test_a_flag_gives_its_field(flag, argument, expected, inspected):
    document = inspected(flag, argument).json()
    assert (document["format"], document[flag[2:].replace("load", "loads")]) == ("efx-instance/2", expected)


@pytest.mark.parametrize(
    ("flag", "argument", "words"),
    [
        ("--seats", "3-2", "--seats: the least, 3, is above the most, 2"),
        ("--seats", "1.5", "expected a whole number"),
        ("--seats", "even", '"even" is not a number, a range such as 2-3 or the name of a file'),
        ("--seats", "1-", "seats need a most"),
        ("--seats", "p,2\nq,2\n", "f.csv: no column names any of the goods (x, y, z)"),
        ("--seats", "x,2\nx,3\n", 'row 2: the good "x" is listed twice'),
        ("--seats", "x;1.000\n", "no separator of thousands"),
        ("--load", "ana,1,2,3\n", "the least and the most"),
        ("--load", "ana,many\n", 'row 1: expected a whole number from 0 to 1,000,000,000, found "many"'),
        ("--conflicts", "anna,x\nben,y\n", 'row 1: there is no agent "anna"'),
        ("--conflicts", "ana,x,y\n", "expected two columns"),
        ("--clashes", "x,x\n", "cannot clash with itself"),
        ("--entitlements", "ana=0", "above 0"),
        ("--entitlements", "cy=2", 'there is no agent "cy"'),
        ("--entitlements", "ana=2,ben", "such as ana=2,ben=1"),
    ],
)
def test_a_bad_flag_is_refused_with_its_place(flag, argument, words, inspected):
    outcome = inspected(flag, argument)
    assert outcome.code == 2 and words in outcome.err


def test_a_name_that_a_sheet_leaves_out_is_pointed_out(inspected):
    assert "CHECK: no seats given for 2 goods (y, z)" in inspected("--seats", "x,2\n").err


def test_python_takes_the_same_terms_as_values(write, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x", 0, 2])
    book.save(tmp_path / "seats.xlsx")
    path, values = write("bids.csv", BIDS), [[3, 2, 1], [1, 2, 3]]
    loaded = efx.load(
        path, seats=tmp_path / "seats.xlsx", load=(1, 2), conflicts=[("ana", "x")], clashes={"y": ["z"]}
    )
    built = efx.Instance.from_values(
        dict(zip(["ana", "ben"], values, strict=True)),
        goods=list("xyz"),
        seats={"x": "0-2"},
        load="1-2",
        conflicts={"ana": ["x"]},
        clashes=[["z", "y"]],
    )
    assert loaded.to_dict() == built.to_dict() and built.value("ana", ["x"]) == 0
    assert built.notes == ("1 value on a conflict dropped: ana on x",)


def test_defaults_alone_stay_format_1_and_mixtures_are_refused(write):
    path = write("bids.csv", BIDS)
    instance = efx.load(path, seats=1, load="0-", entitlements={"ana": 1}, conflicts={})
    assert efx.solve(instance, relax=True).certificate["format"] == "efx-certificate/1"
    with pytest.raises(efx.InputError, match="chores cannot be combined with loads"):
        efx.load(path, chores=True, load=1)
    with pytest.raises(efx.InputError, match='"chores" needs "format": "efx-instance/2"'):
        efx.Instance.from_dict(instance.to_dict() | {"chores": True})


@given(samples.rngs)
def test_terms_round_trip(rng):
    document = json.loads(json.dumps(samples.with_terms(rng).to_dict()))
    assert (
        efx.Instance.from_dict(document).to_dict()
        == document
        == embedded_instance({"instance": document}).to_dict()
    )


def test_a_conflict_binds_as_a_word_or_as_an_omission(write):
    assert efx.load(write("t.csv", "agent,x,y\nana,1,Conflict\nben,1,2\n")).to_dict()["conflicts"] == {
        "ana": ["y"]
    }
    assert efx.load(UNLISTED).to_dict()["conflicts"] == {"voter 1": ["Paper 4"]}
    for options in ({"unlisted": "zero"}, {"ignore_constraints": True}):
        assert efx.load(UNLISTED, **options).to_dict()["format"] == "efx-instance/1"


def test_verify_ties_a_certificate_to_its_terms(write):
    old = efx.solve(efx.load(UNLISTED, ignore_constraints=True)).certificate
    assert "does not speak of the file's constraints" in efx.verify(old, instance=efx.load(UNLISTED)).message
    assert not efx.verify(old, instance=efx.load(UNLISTED, seats=2))
    source = {"valuations": {"ana": {"x": 5, "y": 1}, "ben": {"x": 1}}, "agent_conflicts": {"ana": ["x"]}}
    old = efx.solve(efx.Instance.from_values(source, ignore_constraints=True)).certificate
    assert efx.verify(old, instance=efx.load(write("f.json", source)))
    new = efx.solve(efx.load(UNLISTED, seats=2, load="even")).certificate
    assert efx.verify(new, instance=efx.load(UNLISTED, seats=2, load="2-3"))
    assert 'differ in "loads"' in efx.verify(new, instance=efx.load(UNLISTED, seats=2, load="1-3")).message


def test_a_chair_audits_another_systems_assignment(efx_command, write, tmp_path):
    flags, ours = ["--seats", "2", "--load", "even"], tmp_path / "ours.csv"
    assert efx_command("solve", UNLISTED, *flags, "--csv", ours).code == 0
    assert efx_command("check", UNLISTED, ours, *flags).code == 0
    theirs = write("theirs.csv", "Paper,Reviewer\n" + "".join(f"Paper 4,voter {k}\n" for k in (1, 2, 3)))
    outcome = efx_command("check", UNLISTED, theirs, *flags)
    assert outcome.code == 1 and '"voter 1" holds "Paper 4" despite a conflict' in outcome.text
    breaches = efx_command("check", UNLISTED, theirs, *flags, "--json").json()["feasible"]["witness"][
        "breaches"
    ]
    assert '"Paper 4" has 3 holders, not 2' in [breach["message"] for breach in breaches]


def test_a_sheet_that_a_flag_names_is_never_overwritten(efx_command, write):
    loads = write("loads.csv", "ana,2\n")
    assert efx_command("solve", write("bids.csv", BIDS), "--load", loads, "--csv", loads).code == 2


def test_inspect_says_whether_the_constraints_can_be_met(efx_command):
    assert "Feasible: yes" in efx_command("inspect", UNLISTED, "--seats", "2").text
    assert "this paper (Paper 4) needs 3 reviews" in efx_command("inspect", UNLISTED, "--seats", "3").text
