"""Each file in tests/formats/forms is made up after a real layout, and has one right reading or refusal."""

import pytest

import efx_verified as efx

from formats.following_advice import advice_in, read
from support import PROJECT, SHARED, matrix, needs_shared, reading_of

FORMS = PROJECT / "tests" / "formats" / "forms"


def choices(**lists):
    """From each agent's places, the best first. Equals are joined by "+"."""
    most = max(len(places.split(", ")) for places in lists.values())
    return {
        agent.replace("_", " "): {
            good: most - k for k, place in enumerate(places.split(", ")) for good in place.split("+")
        }
        for agent, places in lists.items()
    }


def one_of(name, goods):
    return {"name": name, "per": "agent", "goods": goods.split(), "bounds": [1, 1]}


LABS = matrix(["Lab A", "Lab B", "Lab C"], Ida=(2, 1, 0), Jon=(0, 2, 1), Kim=(1, 0, 2), Lev=(2, 2, 0))
NIGHTS = [f"4/{day}/2026" for day in (6, 7, 8, 9)]
UNAVAILABLE = (
    matrix(NIGHTS, Ida=(0, 1, 1, 1), Jon=(1, 0, 0, 1), Kim=(0, 1, 1, 0), Lev=(1, 1, 1, 1)),
    {"conflicts": {"Ida": NIGHTS[:1], "Jon": NIGHTS[1:3], "Kim": NIGHTS[::3]}},
)

# File, flags, values and terms.
READ = [
    (
        "rank-prefix.csv",
        "",
        matrix(
            "Bees Tides Maps Clay", Ida=(4, 3, 2, 1), Jon=(4, 1, 3, 2), Kim=(3, 4, 1, 2), Lev=(2, 3, 4, 1)
        ),
        {},
    ),
    (
        "veto-column.csv",
        "--role Gegenwunsch=conflict",
        choices(Ida="Imkern, Zirkus", Jon="Zirkus, Radio", Kim="Rudern, Imkern", Lev="Radio, Rudern"),
        {"conflicts": {"Ida": ["Rudern"], "Jon": ["Imkern"], "Kim": ["Radio"], "Lev": ["Zirkus"]}},
    ),
    (
        "preassigned-column.csv",
        "--role 'already placed in=pin'",
        choices(Ida="1, 2", Jon="2, 3", Kim="3, 1", Lev="4, 2"),
        {"pins": {"Jon": ["4"]}},
    ),
    (
        "tier-columns.csv",
        "--role Best=choice --role Good=choice --role Acceptable=choice --role Weight=ignore",
        choices(
            Ida="CS 10, CS 20+CS 30, CS 40",
            Jon="CS 30+CS 40, CS 10, CS 20",
            Kim="CS 20, CS 40, CS 10+CS 30",
            Lev="CS 40, CS 10+CS 20",
        ),
        {},
    ),
    (
        "two-tick-lists.csv",
        "--role 'Tick your top two preferences=choice' --role 'Tick two further preferences=choice'",
        choices(
            Ida="Mon early+Tue late, Mon late+Wed early",
            Jon="Mon late+Tue early, Tue late+Wed early",
            Kim="Tue early+Wed early, Mon early+Mon late",
            Lev="Tue late+Mon early, Tue early+Wed early",
        ),
        {},
    ),
    ("load-column.csv", "", LABS, {"loads": {"Ida": [0, 1], "Jon": [0, 2], "Kim": [0, 1], "Lev": [0, 2]}}),
    ("seats-required.csv", "", matrix("A B", Ana=(1, 3), Ben=(2, 1), Cy=(3, 2)), {"seats": {"B": [2, 2]}}),
    (
        "bare-export.csv",
        "--role 'row 1=values'",
        choices(
            Moos="Imkern, Zirkus, Radio",
            Ried="Zirkus, Rudern, Imkern",
            Tal="Radio, Imkern, Rudern",
            Park="Imkern, Rudern, Zirkus",
        ),
        {},
    ),
    (
        "split-names.csv",
        "",
        choices(
            Ida_Morel="Cirque, Radio",
            Jon_Roux="Radio, Aviron",
            Kim_Morel="Aviron, Cirque",
            Lev_Petit="Radio, Cirque",
        ),
        {},
    ),
    (
        "coded-grid.csv",
        "--scores K=2,O=1,B=conflict",
        LABS,
        {"conflicts": {"Ida": ["Lab C"], "Jon": ["Lab A"], "Kim": ["Lab B"], "Lev": ["Lab C"]}},
    ),
    (
        "refusal-word.csv",
        "--scores 'not willing=conflict'",
        {"ida@example.org": {"1": 3}, "jon@example.org": {"2": 3}},
        {"conflicts": {"ida@example.org": ["3"], "jon@example.org": ["4"]}},
    ),
    ("unavailable-list.csv", "", *UNAVAILABLE),
    ("unavailable-list.csv", "--role 'Nights you cannot do=conflict'", *UNAVAILABLE),
    (
        "two-rounds.csv",
        "",
        choices(
            Ida="Bees+Judo, Tides+Choir",
            Jon="Tides+Choir, Maps+Chess",
            Kim="Maps+Chess, Bees+Judo",
            Lev="Bees+Choir, Maps+Judo",
        ),
        {"quotas": [one_of("Round 1", "Bees Tides Maps"), one_of("Round 2", "Judo Choir Chess")]},
    ),
    ("abandoned-responses.csv", "", choices(Ida="Bees, Tides", Jon="Tides, Maps", Kim="Maps, Bees"), {}),
    (
        "echoed-ticks.csv",
        "",
        choices(Ida="Fri late+Sat late", Jon="Sat early", Kim="Fri late+Sat early", Lev="Sat late"),
        {},
    ),
    (
        "spaced-lists.txt",
        "--delimiter ' ' --role 'row 1=values' --role 'column 2=choice'",
        choices(ida="t1, t3, t2", jon="t2, t1, t4", kim="t3, t4, t1", lev="t1, t2, t3"),
        {},
    ),
    (
        "conflict-words.csv",
        "",
        matrix("p1 p2 p3", Ana=(2, 1, 1), Ben=(0, 1, 1)),
        {"conflicts": {"Ben": ["p1"]}},
    ),
    ("no-conflict-heading.csv", "", matrix("p1 p2", Ana=(2, 1), Ben=(0, 1)), {"conflicts": {"Ben": ["p1"]}}),
    ("merged-choice.xlsx", "", choices(Ana="Bees, Maps", Ben="Bees, Clay", Cy="Maps, Bees"), {}),
    (
        "merged-seats.xlsx",
        "",
        matrix("Bees Maps Clay", Ana=(1, 3, 2), Ben=(4, 1, 2)),
        {"seats": {"Bees": [0, 2], "Maps": [0, 2], "Clay": [0, 1]}},
    ),
    (
        "units-row.csv",
        "",
        matrix(
            ["Piano", "Clock", "Painting", "Books", "Garden tools", "Tea set"],
            Ana=(45, 10, 20, 15, 0, 10),
            Ben=(50, 5, 20, 5, 12, 8),
            Cy=(10, 30, 25, 5, 18, 12),
        ),
        {},
    ),
    ("time-headings.xls", "", matrix("09:00:00 10:00:00", Ana=(1, 3), Ben=(2, 5)), {}),
]


@pytest.mark.parametrize(("name", "flags", "values", "terms"), READ, ids=[case[0] for case in READ])
def test_a_form_is_read_rightly(name, flags, values, terms):
    instance, doubts = read(FORMS / name, flags)
    assert doubts == [] and reading_of(instance) == (values, terms)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("coded-grid.csv", "codes that we do not know.*--scores"),
        ("bare-export.csv", "no header.*--role 'row 1=values'"),
        (
            "spaced-lists.txt",
            "only by spaces.*--delimiter ' ' --role 'row 1=values' --role 'column 2=choice'",
        ),
        ("bids.xml", "an XML document"),
        ("error-name.xlsx", 'cell A2: "#REF!" is a spreadsheet\'s error'),
        ("error-bid.xlsx", 'cell B3: "#N/A" is a spreadsheet\'s error'),
        ("error-conflict.xlsx", 'cell D3: "#N/A" is a spreadsheet\'s error'),
        ("error-repeated.ods", 'row 2, column "Piano": "#DIV/0!".*a spreadsheet\'s error'),
    ],
)
def test_a_form_is_refused_for_its_true_cause(name, words):
    with pytest.raises(efx.InputError, match=words):
        efx.load(FORMS / name)


def test_a_refused_good_is_offered_as_a_conflict():
    (doubt,) = efx.load(FORMS / "refusal-word.csv", load=2).doubts
    assert advice_in(doubt)[0] == "--scores 'not willing=conflict'"


def test_empty_responses_are_noted():
    assert sum("empty response" in note for note in efx.load(FORMS / "abandoned-responses.csv").notes) == 2


def test_small_numbers_are_not_the_mean_of_others_by_chance(write):
    rows = "Ida,3,2,1,\nJon,3,,2,1\nKim,3,2,,1\nLev,2,3,1,\nMia,3,1,2,\nNoor,3,2,,1\nOto,1,3,,2\n"
    assert efx.load(write("t.csv", f"Student,Bees,Tides,Maps,Clay\n{rows}"), cells="values").doubts == []


@needs_shared
def test_the_side_columns_of_real_jobs_are_kept():
    bids = efx.load(SHARED / "jobs" / "bids.csv", negative="zero")
    assert bids.agent_details["First0 Last0"]["email"] == "r0@uni0.example"
    assert bids.good_details["21"] == {"title": "On topic 21"}
    workshops = efx.load(SHARED / "jobs" / "workshops.xlsx", sheet="1")
    assert workshops.agent_details["Hugo Rossi"]["Class"] == "8a" and len(workshops.agent_details) == 120
