"""Pins and quotas, from the input to what is shown and saved."""

import html

import pytest

import efx_verified as efx
from efx_verified.reporting.overview import overview

BIDS = "agent,piano,clock,rug\nana,90,5,2\nben,90,4,conflict\n"
VALUES = {"ana": {"x": 3, "y": 2}, "ben": {"x": 1, "z": 2}}
SEATS = {"seats": "0-2"}
MORNING = {"name": "Morning", "per": "agent", "goods": ["x", "y"], "bounds": [1, 1]}
SENIOR = {"name": "Senior", "per": "good", "agents": ["ana"], "bounds": [1, None]}
FIR = {"name": "Fir", "per": "group", "goods": ["x", "y"], "bounds": [0, 2]}


@pytest.fixture
def run(efx_command, write, tmp_path, monkeypatch):
    """A command on BIDS, with these pins."""
    monkeypatch.chdir(tmp_path)
    write("bids.csv", BIDS)
    return lambda command, pins, *more: efx_command(
        command, "bids.csv", *more, "--pins", write("pins.csv", pins).name
    )


@pytest.mark.parametrize(
    "pins",
    [
        "ana,piano\n",
        "ana,piano\nana,piano\n",
        "Bequests\n\nItem;Heir\npiano;ana\n",
        "Heir,Item\nana,piano\nben,\n",
        "Kind,AG\nana,piano\n",
    ],
)
def test_the_flag_gives_its_field(pins, run):
    outcome = run("inspect", pins, "-o", "-")
    assert (outcome.json()["format"], outcome.json()["pins"]) == ("efx-instance/3", {"ana": ["piano"]})
    assert "CHECK" not in outcome.err


def test_a_column_of_remarks_is_left_out_with_a_check(run):
    outcome = run("inspect", "Heir,Why,Item\nana,in the will,piano\n", "-o", "-")
    assert outcome.json()["pins"] == {"ana": ["piano"]} and "whatever stands in Why" in outcome.err


@pytest.mark.parametrize("pins", ["Anna,Pianno\nben,clock\n", "zoe,harp\n"])
def test_a_pair_that_passes_for_headings_is_pointed_out(pins, run):
    assert "CHECK: pins.csv, row 1" in run("inspect", pins).text


@pytest.mark.parametrize(
    ("pins", "words"),
    [
        ("ana,clock\nbenn,piano\n", 'pins.csv, row 2: there is no agent "benn". Did you mean "ben"?'),
        ("agent,good,pinned\nana,piano,yes\nana,rug,\n", "pins.csv: expected two columns"),
        ("ana,clock\n,piano\n", "pins.csv, row 2: a name is empty"),
        ("who,what\nben,rug\n", 'pins.csv, row 2: "rug" is pinned to "ben", but the instance itself gives'),
        ("\nana,rug\n", 'pins.csv, row 2: "rug" is pinned to "ana", but --conflicts gives her a conflict'),
    ],
)
def test_a_bad_pin_is_refused_with_its_place(pins, words, run, write):
    outcome = run("solve", pins, "--conflicts", write("conflicts.csv", "ana,rug\n"))
    assert outcome.code == 2 and words in outcome.err


def test_keywords_add_to_the_file_and_ignoring_drops_only_its_own(write):
    path = write("i.json", efx.Instance.from_values(VALUES, pins={"ana": ["x"]}, quotas=[FIR]).to_dict())
    more = {"pins": [("ben", "z")], "quotas": [MORNING]}
    both, flagged = (efx.load(path, **more, ignore_constraints=drop).to_dict() for drop in (False, True))
    assert (both["pins"], both["quotas"]) == ({"ana": ["x"], "ben": ["z"]}, [FIR, MORNING])
    assert (flagged["pins"], flagged["quotas"]) == ({"ben": ["z"]}, [MORNING])
    assert efx.load(path, ignore_constraints=True).to_dict()["format"] == "efx-instance/1"
    with pytest.raises(efx.InputError, match=r'quota 1 \("Fir"\), bounds: the least, 2, is above'):
        efx.load(path, quotas=[FIR | {"bounds": (2, 1)}])
    with pytest.raises(efx.InputError, match=r"c\.csv, row 1: .* but the instance itself pins it to her"):
        efx.load(path, conflicts=write("c.csv", "ana,x\n"))


@pytest.mark.parametrize("terms", [{"pins": {"ana": ["x"]}}, {"quotas": [FIR]}])
def test_saving_keeps_them_or_refuses(terms, tmp_path):
    instance = efx.Instance.from_values(VALUES, **terms)
    efx.save(instance, tmp_path / "i.json")
    assert efx.load(tmp_path / "i.json").to_dict() == instance.to_dict()
    with pytest.raises(efx.InputError, match=f"HIF does not apply to {min(terms)}"):
        efx.save(instance, tmp_path / "i.hif.json")


def test_verify_ties_a_certificate_to_its_pins_and_quotas():
    terms = SEATS | {"pins": {"ana": ["x"]}, "quotas": [MORNING, FIR]}
    certificate = efx.solve(efx.Instance.from_values(VALUES, **terms), method="brute").certificate

    def verdict(**changes):
        return efx.verify(certificate, instance=efx.Instance.from_values(VALUES, **terms | changes))

    assert verdict(quotas=[FIR | {"name": "Elm", "goods": ["y", "x"]}, MORNING])
    for pins in ({}, {"ana": ["y"]}, {"ben": ["x"]}, {"ana": ["x", "z"]}):
        assert 'differ in "pins"' in verdict(pins=pins).message
    for change in ({"per": "agent"}, {"goods": ["x"]}, {"bounds": [2, 2]}, {"bounds": [0, None]}):
        assert 'differ in "quotas"' in verdict(quotas=[MORNING, FIR | change]).message


def test_the_audit_names_each_broken_pin_and_quota():
    instance = efx.Instance.from_values(VALUES, **SEATS, pins={"ben": ["z"]}, quotas=[MORNING, SENIOR, FIR])
    assert efx.check(instance, {"ana": ["x", "y"], "ben": ["x"]}).feasible.message.split("; ") == [
        '"ana" holds 2 goods of the quota "Morning", not 1',
        '"ben" lacks "z", which is pinned to her',
        '"z" has 0 holders from the quota "Senior", not 1 or more',
        'the goods of the quota "Fir" have 3 holders in all, not 0 to 2',
    ]


def test_the_overview_counts_pins_and_seats_that_a_quota_closes():
    instance = efx.Instance.from_values(VALUES, **SEATS, pins={"ana": ["x"], "ben": ["y"]}, quotas=[FIR])
    facts = dict(overview(instance, instance.index_bundles({"ana": ["x"], "ben": ["y", "z"]})).facts)
    assert facts["Nothing"].startswith("0 of 2") and facts["Values"].endswith("5 in all")
    assert facts["Unasked"] == "1 of 3 seats go to someone who did not ask, 1 of them by a pin"
    assert facts["Pinned"].startswith("2 of 3 seats")
    assert facts["Unfilled"] == "3 seats of 3 goods, 2 of them closed by a quota that is full"


def test_a_bequest_is_marked_wherever_it_is_shown(run, efx_command, tmp_path):
    solved = run("solve", "ana,piano\n", "-o", "c.json", "--csv", "a.csv", "--explain").text
    assert "ana 92 97 95% piano (pinned), rug" in solved
    assert "With pins counted, ana's share is worth 90 to you, against your 4." in solved
    rows = ["agent,good,pinned", "ana,piano,yes", "ana,rug,", "ben,clock,"]
    assert (tmp_path / "a.csv").read_text().splitlines() == rows
    assert "yes, within the terms and with pins set aside" in run("check", "ana,piano\n", "a.csv").text
    top, rest = html.unescape(efx.report("c.json")).split("</header>")
    for words in (solved, efx_command("verify", "c.json").text, top):
        assert "envy of these does not count: piano to ana." in words
    assert "piano (pinned)" in rest and "ana (pinned)" in rest
    assert run("solve", "ana,piano\n", "--csv", "pins.csv").code == 2
