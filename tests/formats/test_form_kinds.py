"""The kinds of form in test_forms.py, in other wordings, languages and shapes."""

import pytest

import efx_verified as efx

from formats.following_advice import advice_in, read
from formats.test_forms import choices
from support import matrix, reading_of


@pytest.fixture
def reading(write):
    """Of a text that raises no doubt."""

    def run(text, flags=""):
        instance, doubts = read(write("t.csv", text), flags)
        assert doubts == []
        return reading_of(instance)

    return run


@pytest.mark.parametrize(
    "heading",
    ["{} (rank)", "Wish_{}", "{} rank", "rank.{}", "Rank{}", "Wunsch {}", "Rang de {}", "{} - Wahl"],
)
def test_a_word_for_rank_is_no_part_of_a_good(heading, reading):
    header = ",".join(map(heading.format, ["Bees", "Tides", "Maps"]))
    expected = matrix("Bees Tides Maps", Ida=(3, 2, 1), Jon=(2, 3, 1), Kim=(1, 3, 2))
    assert reading(f"Name,{header}\nIda,1,2,3\nJon,2,1,3\nKim,3,1,2\n") == (expected, {})


@pytest.mark.parametrize(
    "header", ["Rank 1,Rank 2", "Erstwahl,Zweitwahl", "1er choix,2e choix", "Vœu n° 1,Vœu n° 2"]
)
def test_headings_that_count_have_goods_below_them(header, reading):
    assert reading(f"Name,{header}\nIda,1,2\nJon,2,1\n") == (choices(Ida="1, 2", Jon="2, 1"), {})


ROUNDS = "Ida,Bees,Tides,Judo,Bees\nJon,Tides,Maps,Bees,Chess\nKim,Maps,Bees,Chess,Judo\n"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Name,Round 1 choice 1,Round 1 choice 2,Round 2 choice 1,Round 2 choice 2", "Round 1", "Round 2"),
        ("Name,Choice 1 (Mon),Choice 2 (Mon),Choice 1 (Tue),Choice 2 (Tue)", "Mon", "Tue"),
        (
            ",Morning,,Evening,\nName,First choice,Second choice,First choice,Second choice",
            "Morning",
            "Evening",
        ),
        ("Name,Erstwunsch,Zweitwunsch,Erstwunsch,Zweitwunsch", "Round 1", "Round 2"),
        ("Name,Zork 1,Zork 2,Zork 1,Zork 2", "Round 1", "Round 2"),
    ],
)
def test_a_workshop_in_two_rounds_is_two_goods_that_clash(header, first, second, reading):
    values, terms = reading(f"{header}\n{ROUNDS}")
    early, late = f"Bees ({first})", f"Bees ({second})"
    assert values["Ida"] == {early: 2, "Tides": 1, "Judo": 2, late: 1} and terms["clashes"] == [[early, late]]
    assert [(q["name"], set(q["goods"]), q["bounds"]) for q in terms["quotas"]] == [
        (first, {early, "Tides", "Maps"}, [1, 1]),
        (second, {late, "Judo", "Chess"}, [1, 1]),
    ]


def test_a_veto_holds_in_each_round_and_a_pin_names_one(write, reading):
    text = (
        "Name,Choice 1,Choice 2,Choice 1,Choice 2,Zork\n"
        + ROUNDS.replace("\n", ",\n")
        + "Lev,Maps,,Judo,,{}\n"
    )
    both = ["Bees (Round 1)", "Bees (Round 2)"]
    assert reading(text.format("Bees"), "--role Zork=conflict")[1]["conflicts"] == {"Lev": both}
    assert reading(text.format(both[1]), "--role Zork=pin")[1]["pins"] == {"Lev": both[1:]}
    assert "in several rounds" in read(write("t.csv", text.format("Bees")), "--role Zork=pin")[1][0]


@pytest.mark.parametrize("header", ["Zork choice 1,Zork choice 2,Blip choice 1,Blip choice 2", "Zu,Bo,Zu,Bo"])
def test_two_series_that_name_no_times_are_doubted_as_rounds(header, write):
    path = write("t.csv", f"Name,{header}\n{ROUNDS}")
    (doubt,) = (doubt for doubt in efx.load(path).doubts if "another round" in doubt)
    assert [len(read(path, flags)[0].terms.quotas) for flags in advice_in(doubt)] == [0, 2]


def test_sections_of_which_each_fills_in_one_are_no_rounds(reading):
    text = "Name,Choice 1,Choice 2,Choice 1,Choice 2\nIda,Bees,Maps,,\nJon,,,Clay,Bees\n"
    assert reading(text) == (choices(Ida="Bees, Maps", Jon="Clay, Bees"), {})


def test_a_comma_parts_a_tier_but_not_a_name(reading):
    tiers = 'Name,Choice 1,Choice 2\nIda,"Bees, Maps",Clay\nJon,Maps,"Clay, Bees"\n'
    assert reading(tiers)[0] == choices(Ida="Bees+Maps, Clay", Jon="Maps, Clay+Bees")
    names = 'Name,Choice 1,Choice 2\nIda,"Go, advanced","Art, basic"\nJon,Go,"Art, advanced"\n'
    assert reading(names)[0]["Ida"] == {"Go, advanced": 2, "Art, basic": 1}


WISHES = "Name,Choice 1,Choice 2,Zork\nIda,Bees,Maps,{}\nJon,Maps,Clay,{}\n"
POINTS = "Name,Bees,Maps,Zork\nIda,7,2,{}\nJon,4,5,{}\n"
BY_GOOD = "Project,Ida,Jon,Zork\nBees,7,4,{}\nMaps,2,5,{}\n"
BIDS = "Reviewer,Paper,Bid,Zork\nIda,Bees,7,{0}\nIda,Maps,2,{1}\nJon,Bees,4,{2}\nJon,Maps,5,{3}\n"


@pytest.mark.parametrize(
    ("text", "role", "terms"),
    [
        (WISHES.format("none", '"bees; Judo"'), "conflict", {"conflicts": {"Jon": ["Bees", "Judo"]}}),
        (WISHES.format("", "Judo"), "pin", {"pins": {"Jon": ["Judo"]}}),
        (WISHES.format("no", "yes"), "pin", {"pins": {"Jon": ["Maps"]}}),
        (WISHES.format("1", ""), "least", {"loads": {"Ida": [1, None]}}),
        (POINTS.format("-", "maps"), "pin", {"pins": {"Jon": ["Maps"]}}),
        (POINTS.format("n/a", "Maps"), "conflict", {"conflicts": {"Jon": ["Maps"]}}),
        (POINTS.format("1", "0"), "least", {"loads": {"Ida": [1, None]}}),
        (BY_GOOD.format("Jon", ""), "pin", {"pins": {"Jon": ["Bees"]}}),
        (BY_GOOD.format("2", ""), "least", {"seats": {"Bees": [2, 2]}}),
        (BIDS.format("", "", "blip", ""), "pin", {"pins": {"Jon": ["Bees"]}}),
        (BIDS.format("", "", "*", ""), "conflict", {"conflicts": {"Jon": ["Bees"]}}),
        (BIDS.format(2, 0, 2, 0), "least", {"seats": {"Bees": [2, 2], "Maps": [0, 2]}}),
        (BIDS.format(1, 1, 0, 0), "least", {"loads": {"Ida": [1, None]}}),
    ],
)
def test_a_role_works_in_each_shape(text, role, terms, reading):
    assert reading(text, f"--role Zork={role}")[1] == terms


@pytest.mark.parametrize(
    ("text", "role", "words"),
    [
        (WISHES.format("x", ""), "conflict", "does not say what she must not get"),
        (WISHES.format("Clai", ""), "conflict", 'Did you mean "Clay"'),
        (WISHES.format("Jon", ""), "conflict", "is an agent"),
        (WISHES.format("1-2", ""), "least", "must be a whole number"),
        (WISHES.format("#REF!", ""), "pin", "cell D2"),
        (POINTS.format("Clay", ""), "pin", 'there is no good "Clay"'),
        (BIDS.format(1, 2, 2, 1), "least", "seats or loads"),
    ],
)
def test_a_cell_that_does_not_fit_its_role_is_named(text, role, words, write):
    assert words in read(write("t.csv", text), f"--role Zork={role}")[1][0]


@pytest.mark.parametrize(
    ("text", "heading", "terms"),
    [
        *((POINTS, h, {"loads": {"Ida": [0, 2], "Jon": [0, 1]}}) for h in ("Max shifts", "maxLoad")),
        (POINTS, "Groups required", {"loads": {"Ida": [2, 2], "Jon": [1, 1]}}),
        (WISHES, "At least groups", {"loads": {"Ida": [2, None], "Jon": [1, None]}}),
        *(
            (BY_GOOD, h, {"seats": {"Bees": [2, 2]}})
            for h in ("Reviews needed", "Plätze benötigt", "Required")
        ),
        (BY_GOOD, "Min students", {"seats": {"Bees": [2, 2], "Maps": [1, 2]}}),
    ],
)
def test_a_heading_names_a_bound(text, heading, terms, reading):
    assert reading(text.format(2, 1).replace("Zork", heading))[1] == terms


@pytest.mark.parametrize(
    ("headings", "doubts"),
    [("Min,Max", 0), ("Minimum,Maximum", 0), ("Min,Capacity", 1), ("Minimum,Capacity", 1)],
)
@pytest.mark.parametrize(("corner", "term"), [("Item", "seats"), ("Name", "loads")])
def test_a_bare_min_beside_an_upper_bound_is_the_least(headings, doubts, corner, term, write):
    text = f"{corner},A,B,C,{headings}\nP,3,5,8,1,2\nQ,7,1,4,0,2\nR,9,4,6,0,1\n"
    instance, messages = read(write("t.csv", text))
    assert reading_of(instance)[1] == {term: {"P": [1, 2], "Q": [0, 2], "R": [0, 1]}}
    assert len(messages) == doubts


@pytest.mark.parametrize("two", ["\uff12", "2E+00", "2.00e0"])
def test_a_bound_is_one_in_any_notation(two, reading):
    text = POINTS.format(two, 1).replace("Zork", "Max shifts")
    assert reading(text)[1] == {"loads": {"Ida": [0, 2], "Jon": [0, 1]}}


@pytest.mark.parametrize("typed", ["\uff23af\u00e9", "Cafe\u0301"])
def test_a_choice_is_the_same_good_in_any_unicode_form(typed, reading):
    text = "Name,First choice,Second choice\nIda,Caf\u00e9,Maps\nJon,Maps,{}\n"
    assert reading(text.format(typed)) == reading(text.format("Caf\u00e9"))


def test_a_markdown_fence_is_no_agent(reading):
    text = "Name,First choice,Second choice\nIda,Bees,Maps\nJon,Maps,Bees\n"
    assert reading(f"```csv\n{text}```\n") == reading(text)


@pytest.mark.parametrize("name", ["Max Weber", "Min-jun Kim", "Max von Ried"])
def test_a_name_is_no_bound(name, reading):
    assert name in reading(f"Project,Ida,{name}\nBees,1,2\nMaps,0,1\n")[0]


@pytest.mark.parametrize(
    "column",
    [
        ("Kein Konflikt", "ja", "ja", "nein", "ja"),
        ("noConflict", 1, 1, 0, 1),
        ("Conflict-free", "TRUE", "TRUE", "FALSE", "TRUE"),
        ("Conflict? (yes/no)", "no", "no", "yes", "no"),
        ("Status", "No conflict", "No conflict", "Conflict", "No conflict"),
        ("COI", "none declared", "", "Advisor", "not a conflict"),
    ],
    ids=lambda column: column[0],
)
def test_a_conflict_is_told_from_its_absence(column, reading):
    assert reading(BIDS.format(*column[1:]).replace("Zork", column[0]))[1] == {"conflicts": {"Jon": ["Bees"]}}


def test_marks_that_bar_most_bids_can_be_turned_round(write, reading):
    text = BIDS.format("yes", "yes", "no", "yes").replace("Zork", "Zork conflict")
    (doubt,) = efx.load(write("t.csv", text)).doubts
    assert {"conflicts": {"Jon": ["Bees"]}} in [reading(text, flags)[1] for flags in advice_in(doubt)]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Name;Wann kannst du nicht?;Bemerkung\nIda;Mo;\nJon;Di, Mi;danke\nKim;keine;\n", ""),
        ('Name,Zork\nIda,Mo\nJon,"Di, Mi"\nKim,\n', "--role Zork=conflict"),
    ],
)
def test_a_list_of_what_each_cannot_do(text, flags, reading):
    values = matrix("Mo Di Mi", Ida=(0, 1, 1), Jon=(1, 0, 0), Kim=(1, 1, 1))
    assert reading(text, flags) == (values, {"conflicts": {"Ida": ["Mo"], "Jon": ["Di", "Mi"]}})


@pytest.mark.parametrize("header", ["Name,Vorname", "Apellidos,Nombre", "Cognome,Nome"])
def test_a_name_in_two_parts(header, reading):
    assert list(reading(f"{header},Bees,Maps\nMoos,Ida,7,2\nMoos,Jon,4,5\n")[0]) == ["Ida Moos", "Jon Moos"]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Name,Bees,Maps\n1,Ida,7,2\n2,,,\n3,Jon,4,5\n4,Ida,,\n",
        "Name,Bees,Maps\n,(zork),(zork)\nIda,7,2\nJon,4,5\n",
        "Name,Bees,Maps\n---,---,---\nIda,7,2\nJon,4,5\n",
    ],
)
def test_a_row_that_says_nothing_is_skipped(text, reading):
    assert reading(text) == (matrix("Bees Maps", Ida=(7, 2), Jon=(4, 5)), {})


@pytest.mark.parametrize(
    ("text", "flags", "agents", "goods"),
    [
        ("Name,Class,Bees,Maps\nIda,7a,7,2\nJon,,4,5\n", "", {"Ida": {"Class": "7a"}}, {}),
        ("Project,Tutor,Ida,Jon\nBees,Fir,7,4\nMaps,,2,5\n", "", {}, {"Bees": {"Tutor": "Fir"}}),
        ("Name,Bees,Maps\nDay,1,\nIda,7,2\nJon,4,5\n", "--role Day=ignore", {}, {"Bees": {"Day": "1"}}),
        (WISHES.format("7a", ""), "--role Zork=ignore", {"Ida": {"Zork": "7a"}}, {}),
        (BIDS.format("7a", "7a", "", ""), "", {"Ida": {"Zork": "7a"}}, {}),
    ],
)
def test_side_columns_are_kept_but_not_written(text, flags, agents, goods, write):
    instance, _ = read(write("t.csv", text), flags)
    assert (instance.agent_details, instance.good_details) == (agents, goods)
    assert not {"7a", "Fir", "Day"} & set(str(instance.to_dict()).split("'"))


def test_a_veto_is_the_same_good_in_any_unicode_form(reading):
    text = "Name,First choice,Second choice,Veto\nIda,Bees,Maps,\nJon,Maps,Clay,{}\n"
    flag = "--role Veto=conflict"
    assert reading(text.format("\uff22ees"), flag) == reading(text.format("Bees"), flag)


def test_a_bound_on_the_wrong_side_is_refused_beside_an_agent_called_min(write):
    text = "Name,A,B,C,D,E\nMin,1,2,3,4,5\nIda,5,4,3,2,1\n"
    instance, (message,) = read(write("t.csv", text), "--role A=seats")
    assert instance is None and "seats must be given for each good" in message
