"""Lists of goods and agents, and the other side tables: what is read, and what is doubted or refused."""

import json
import re
import shlex

import openpyxl
import pandas as pd
import pytest

import efx_verified as efx

from support import PROJECT, command_parsers, reading_of

FILES = PROJECT / "tests" / "lists"
CHOICES = PROJECT / "docs" / "examples" / "choices.csv"
FORM = (
    "Name,Email,Class,First choice,Second choice|Ida Berg,ida@s.example,7a,Bees,Tides"
    "|Jon Day,jon@s.example,7a,Tides,Maps|Kim Lee,kim@s.example,7b,Bees,Maps"
    "|Lev Ott,lev@s.example,7b,Maps,Bees"
)
NUMBERED = "name,choice 1,choice 2|Ida,1,2|Jon,1,3|Kim,1,2|Lev,2,3"
PLACES = {"Bees": [0, 4], "Tides": [0, 5], "Maps": [0, 6]}
WITH_LEAST = {"Bees": [1, 4], "Tides": [2, 5], "Maps": [3, 6]}
WORKSHOPS = "Workshop,Round,Teacher,Places|Bees,1,Fir,4|Tides,2,fir,5|Maps,1,Yew,6|Clay,2,Yew,2"


@pytest.fixture
def read(write, tmp_path, monkeypatch):
    """A keyword with a | is a side file's content, and the file is named after the keyword."""
    monkeypatch.chdir(tmp_path)

    def file(name, text):
        return write(f"{name}.csv", text.replace("|", "\n") + "\n").name

    def run(main=FORM, **given):
        given = {key: file(key, raw) if "|" in str(raw) else raw for key, raw in given.items()}
        return efx.load(file("answers", main), **given)

    return run


def terms(instance):
    return reading_of(instance)[1]


def doubts(instance):
    """Those about the side tables, which have a file's name or a flag at their start."""
    return [doubt for doubt in instance.doubts if re.match(r"\w+\.csv|--|no \w+ given|\"", doubt)]


def roles_in(message):
    return [shlex.split(argument)[0] for argument in re.findall(r"--role ('[^']*'|\S+=[a-z]+)", message)]


def sized(headings, *before):
    """The most seats are 4, 5 and 6, in the last column."""
    rows = zip(("Bees", "Tides", "Maps"), *before, "456", strict=True)
    return "|".join([headings, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("keyword", ["seats", "good_list"])
@pytest.mark.parametrize(
    ("main", "side", "expected"),
    [
        (FILES / "wide-seats.csv", "wide-seats.projects.csv", [[0, 2], [1, 2], [0, 1]]),
        (CHOICES, "seats-room.csv", [[0, 4]] * 4),
        (CHOICES, "seats-minstudents.csv", [[2, 7]] * 4),
        (CHOICES, "places-reversed.csv", [[0, 2]] * 4),
    ],
)
def test_the_sample_lists_of_places(main, side, expected, keyword):
    instance = efx.load(main, load=1, **{keyword: FILES / side})
    assert list(terms(instance)["seats"].values()) == expected
    assert not any(side in doubt for doubt in instance.doubts)


@pytest.mark.parametrize("keyword", ["seats", "good_list"])
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (sized("Kurs,Raum,Plätze", "123"), PLACES),
        (sized("Kurs,Mindestalter,Plätze", "123"), PLACES),
        (sized("Kurs,Klasse von,Klasse bis,Plätze", "111", "223"), PLACES),
        (sized("Workshop,Min grade,Max students", "123"), PLACES),
        (sized("Workshop,Max cost,Seats", "789"), PLACES),
        (sized("Zorp,Title,Capacity", "abc"), PLACES),
        (sized("Kurs,Min. TN,Max. TN", "123"), WITH_LEAST),
        (sized("Kurs,Mindestteilnehmerzahl,Höchstzahl", "123"), WITH_LEAST),
        (sized("Taller,Mínimo,Plazas", "123"), WITH_LEAST),
        ("MaxStudents,Topic,MinStudents|4,BEES,1|5, tides,2|6,Maps,3", WITH_LEAST),
        ("Our day||Workshop,Places|Bees,1-4|Tides,2-5|Maps,3-6", WITH_LEAST),
        (sized("Workshop,Places") + "|Total,15", PLACES),
        (sized("Workshop,Held,Places", ["2026-03-02"] * 3), PLACES),
        ("Workshop,Places|Bees,\uff14|Tides,\uff15|Maps,6", PLACES),
        ("```csv|Workshop,Places|,(pupils)|Bees.,4.000E+00|Tides,5.0|Maps,6|```", PLACES),
    ],
)
def test_a_clean_list_is_read_with_no_doubt(table, expected, keyword, read):
    instance = read(load=1, **{keyword: table})
    assert terms(instance)["seats"] == expected and instance.doubts == []


@pytest.mark.parametrize(
    ("keyword", "table", "wish", "expected"),
    [
        ("good_list", sized("Blorp,Zing"), "Zing=seats", PLACES),
        ("good_list", sized("Workshop,Max zing"), "Max zing=seats", PLACES),
        ("good_list", sized("Workshop,Zing,Places", "123"), "Zing=least", WITH_LEAST),
        ("good_list", sized("Workshop,Min score,Places", "123"), "Min score=ignore", PLACES),
        ("good_list", "Bees,4|Tides,5|Maps,6", "good_list.csv:column 2=seats", PLACES),
        ("seats", sized("Blorp,Zing,Quux", "123"), "Zing=ignore", PLACES),
        ("seats", sized("Workshop,Places taken,Places", "123"), "Places taken=ignore", PLACES),
        ("seats", sized("Workshop,Zing,Places", "123"), "Zing=least", WITH_LEAST),
        ("seats", sized("Workshop,Room"), "Room=seats", PLACES),
        ("seats", sized("Blorp,Zing,Quux", "789"), "Quux=seats", PLACES),
        ("seats", sized("Workshop,Capacity,Places", "789"), "Places=seats", PLACES),
        ("seats", sized("Workshop,Places") + "|Yhteensä,15", "seats.csv:row 5=values", None),
    ],
)
def test_a_doubt_or_refusal_names_a_role_that_settles_it(keyword, table, wish, expected, read):
    try:
        said = " ".join(doubts(read(**{keyword: table})))
    except efx.InputError as error:
        said = str(error)
    assert wish in roles_in(said)
    instance = read(role=[wish], **{keyword: table})
    assert terms(instance)["seats"] == (expected or PLACES | {"Yhteensä": [0, 15]}) and not doubts(instance)


def test_two_columns_that_could_name_numbered_goods(read):
    table = "Row,Code,Places|1,3,4|2,1,5|3,2,6"
    assert "Code=names" in roles_in(*doubts(read(NUMBERED, good_list=table)))
    instance = read(NUMBERED, good_list=table, role=["Code=names"])
    assert terms(instance)["seats"] == {"1": [0, 5], "2": [0, 6], "3": [0, 4]}


@pytest.mark.parametrize("keyword", ["seats", "good_list"])
def test_what_nobody_chose_takes_part_and_a_near_miss_is_doubted(keyword, read):
    instance = read(load=1, **{keyword: "Workshop,Places|Knitting,3|Bees,1|Tides,0|Maps,1"})
    assert instance.doubts == [] and ["Knitting"] in efx.solve(instance).allocation.values()
    slip = read(**{keyword: "Workshop,Places|Bees,2|Tides,2|Mapps,2"})
    assert "Mapps" in slip.goods and '"Mapps" in row 4 counts as another good than "Maps"' in doubts(slip)[0]


@pytest.mark.parametrize(
    "table",
    [
        "Name,Form|IDA  BERG,a|jon day,b|KimLee,a|Ott Lev,b|Mia Fox,a",
        "Pupil;Form|Berg, Ida;a|Day, Jon;b|Mia Fox;a|Lee, Kim;a|Ott, Lev;b",
        "Surname,First name,Form|Berg,Ida,a|Day,Jon,b|Lee,Kim,a|Ott,Lev,b|Fox,Mia,a",
        "Mail,Pupil,Form|IDA@s.example,I. B.,a|jon@s.example,J. D.,b|mia@s.example,Mia Fox,a"
        "|kim@s.example,K. L.,a|lev@s.example,L. O.,b",
    ],
)
def test_people_are_matched_and_whoever_did_not_answer_takes_part(table, read):
    instance = read(agent_list=table, seats="0-2", load=1)
    forms = {name: row["Form"] for name, row in instance.agent_details.items()}
    assert forms == {"Ida Berg": "a", "Jon Day": "b", "Kim Lee": "a", "Lev Ott": "b", "Mia Fox": "a"}
    assert instance.doubts == [] and efx.solve(instance).allocation["Mia Fox"]


def test_a_new_good_suits_everyone_if_the_answers_say_only_what_does_not(read):
    main = "Name,Not possible|Ida,Mon; Tue|Jon,Wed|Kim,Mon"
    instance = read(main, role={"Not possible": "conflict"}, good_list="Shift|Mon|Tue|Wed|Thu")
    assert reading_of(instance)[0]["Ida"] == {"Wed": 1, "Thu": 1}


def test_whoever_does_not_match_is_shown(read):
    instance = read(agent_list="Name|Idá Berg|Jon Day|Kim Lee")
    slip, absent = doubts(instance)
    assert '"Idá Berg" in row 2 counts as another agent than "Ida Berg"' in slip
    assert "no row for 2 agents (Ida Berg, Lev Ott)" in absent and len(instance.agents) == 5


def test_a_flag_is_for_those_whom_the_list_gives_no_number(read):
    instance = read(agent_list="Name,Max|Ida Berg,1|Jon Day,|Kim Lee,|Lev Ott,", seats=3, load="even")
    assert list(terms(instance)["loads"].values()) == [[0, 1], [2, 3], [2, 3], [2, 3]]
    assert "overrides" in doubts(read(good_list=sized("Workshop,Places"), seats=2))[0]


def test_columns_of_pins_and_conflicts_in_lists(read):
    pupils = "Name,Zing|Ida Berg,maps|Jon Day,|Kim Lee,-|Lev Ott,"
    assert "Zing=pin" in roles_in(*doubts(read(agent_list=pupils)))
    assert terms(read(agent_list=pupils, role={"Zing": "pin"})) == {"pins": {"Ida Berg": ["Maps"]}}
    papers = "Paper,Authors|Bees,Ida Berg; Zed Out|Tides,jon@s.example|Maps,Kim Le"
    instance = read(good_list=papers, role={"Authors": "conflict"})
    assert terms(instance) == {"conflicts": {"Ida Berg": ["Bees"], "Jon Day": ["Tides"]}}
    assert "Kim Le, perhaps for Kim Lee" in doubts(instance)[0] and "Zed Out" in doubts(instance)[0]


@pytest.mark.parametrize(
    ("table", "role"),
    [
        ("What,Mail|bees,ida@s.example|Tides; Maps,JON@s.example", None),
        (
            "No,Who,What,Conflict type|1,Ida Berg,Bees,Personal|2,Jon Day,Maps,Other|3,Jon Day,Tides,Other",
            None,
        ),
        ("Name,Bees,Tides,Maps|Ida Berg,x,,|Jon Day,no,x,x", None),
        ("Bees,Tides,Who,Maps,Note|1.0,0,Ida Berg,0,by phone|0,1,Jon Day,1,", None),
        (",Ida Berg,Jon Day|Bees,1,0|Tides,0,1|Maps,0,1", None),
        ("Name,Not,Nor|Ida Berg,Bees,|Jon Day,Tides,Maps", "Nor=conflict"),
        ("Name,What,Zing|Ida Berg,Bees,yes|Kim Lee,Bees,no|Jon Day,Tides,x|Jon Day,Maps,x", "Zing=conflict"),
    ],
)
def test_the_shapes_of_conflicts(table, role, read):
    if role:
        with pytest.raises(efx.InputError, match=f"--role {role}"):
            read(conflicts=table)
    instance = read(conflicts=table, role=role)
    assert terms(instance) == {"conflicts": {"Ida Berg": ["Bees"], "Jon Day": ["Tides", "Maps"]}}
    assert not doubts(instance)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"seats": "Workshop,Bees,Tides,Maps|Places,2,3,1"}, "row 1: the goods stand side by side"),
        ({"good_list": "Workshop|Bees|#REF!"}, "row 3: .* is a spreadsheet's error"),
        ({"agent_list": "Name|Ida Berg|ida berg"}, "listed twice, also in row 2"),
        ({"pins": "Name,Mail,What|Ida Berg,jon@s.example,Bees"}, 'is the address of "Jon Day"'),
        ({"conflicts": "Name,What,No conflict|Ida Berg,Bees,yes"}, 'also the column "No conflict"'),
        ({"conflicts": "Name,What|Ida Berg,Bees|Zed,Bees"}, 'row 3: there is no agent "Zed".* --agent-list'),
        ({"per_agent": "Class=1"}, "a column of the agents, which --per-good takes"),
        ({"per_good": "Klass=1"}, 'Did you mean "Class"'),
        ({"per_good": "Class:9=1"}, "The values there are 7a, 7b"),
        ({"per_good": "Class"}, "expected COLUMN=RANGE"),
        ({"per_group": "Teacher=1"}, "--good-list"),
        ({"good_list": "answers.csv#Places"}, 'no workbook, so it has no sheet "Places"'),
    ],
)
def test_refusals(given, words, read):
    with pytest.raises(efx.InputError, match=words):
        read(**given)


def quotas(instance):
    return [
        (quota["per"], quota.get("goods") or quota["agents"], quota["bounds"])
        for quota in terms(instance)["quotas"]
    ]


def test_quotas_by_column(read, write):
    write("caps.csv", "Teacher,Max\nFIR,3\nYew,2\n")
    instance = read(
        good_list=WORKSHOPS,
        per_agent="round=1",
        per_good=["Class=0-1", "Class:7B=1-"],
        per_group="Teacher=caps.csv",
    )
    assert instance.doubts == [] and quotas(instance) == [
        ("agent", ["Bees", "Maps"], [1, 1]),
        ("agent", ["Tides", "Clay"], [1, 1]),
        ("good", ["Ida Berg", "Jon Day"], [0, 1]),
        ("good", ["Kim Lee", "Lev Ott"], [1, None]),
        ("group", ["Bees", "Tides"], [0, 3]),
        ("group", ["Maps", "Clay"], [0, 2]),
    ]


def test_a_column_of_numbers_beside_the_answers_holds_no_values_if_a_quota_uses_it(read):
    instance = read("Project,Round,Ana,Ben|A,1,1,2|B,1,2,5|C,2,3,1", per_agent="Round=1", seats="0-2")
    assert instance.agents == ("Ana", "Ben")
    assert quotas(instance) == [("agent", ["A", "B"], [1, 1]), ("agent", ["C"], [1, 1])]


def test_blank_and_misspelt_values_of_a_quota_are_doubted(read):
    table = "Workshop,Teacher|Bees,Dr Larch|Tides,Dr Larche|Maps,"
    slip, blank = doubts(read(good_list=table, per_group="Teacher=0-4"))
    assert "count as two" in slip and 'nothing under "Teacher" (Maps)' in blank


def test_a_good_in_two_rounds_has_one_row_or_one_for_each(read):
    main = "Name,Judo (Round 1),Judo (Round 2),Maps|Ana,5,3,1|Ben,2,7,4"
    once = read(main, good_list="Workshop,Places|Judo,2|Maps,3")
    twice = read(main, good_list="Workshop,Round,Places|Judo,2,1|Judo,1,2|Maps,1,3")
    assert list(terms(once)["seats"].values()) == [[0, 2], [0, 2], [0, 3]]
    assert list(terms(twice)["seats"].values()) == [[0, 2], [0, 1], [0, 3]]


@pytest.mark.parametrize(
    "good_list",
    [
        {"x": {"Places": 2, "Title": "Secret"}, "z": {"Places": 1}},
        pd.DataFrame({"Places": [2, 1], "Title": ["Secret", None]}, index=["x", "z"]),
    ],
)
def test_details_stay_with_the_instance_and_out_of_the_certificate(good_list):
    instance = efx.Instance.from_values(
        {"Ana": {"x": 1}, "Ben": {"x": 2}},
        good_list=good_list,
        agent_list={"Ana": {"Phone": "Secret"}, "Ben": {}},
    )
    assert terms(instance) == {"seats": {"x": [0, 2], "z": [0, 1]}}
    for kept in (instance, instance.under({"loads": {"Ana": [0, 1]}})):
        assert kept.good_details["x"]["Title"] == kept.agent_details["Ana"]["Phone"] == "Secret"
    assert "Secret" not in json.dumps([instance.to_dict(), efx.solve(instance).certificate])


def test_every_command_that_takes_seats_takes_the_lists():
    for parser in command_parsers().values():
        flags = set(parser._option_string_actions)
        assert "--seats" not in flags or {"--good-list", "--agent-list", "--per-group"} <= flags


def test_file_and_sheet(efx_command, write, tmp_path):
    book = openpyxl.Workbook()
    sheets = {"Form": FORM, "No #1": sized("Workshop,Places"), "Fixed": "Ida Berg,Maps"}
    sheets["Result"] = "Name,Workshop|ida berg,Maps|Jon Day,Tides|Kim Lee,Bees|Lev Ott,Maps"
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in text.split("|"):
            sheet.append(row.split(","))
    book.save(path := tmp_path / "day #2.xlsx")
    flags = ["--seats", f"{path}#No #1", "--pins", f"{path}#fixed", "--load", 1]
    assert efx_command("check", f"{path}#Form", f"{path}#Result", *flags).code == 0
    assert efx_command("solve", f"{path}#Form", *flags, "--keep", f"{path}#Result").code == 0
    assert efx_command("solve", CHOICES, "--seats", f"{path}#No #1", "-o", path).code == 2
    assert efx.load(write(f"{path.name}#Form", "Name,x\nZoe,1\nYan,2\n")).agents == ("Zoe", "Yan")


def test_the_workshop_day(efx_command):
    path = FILES / "workshops.xlsx"
    flags = ["--good-list", f"{path}#Places"]
    assert f"say --sheet 'Form responses 1' {shlex.join(flags)}" in efx_command("solve", path).err
    assert any(shlex.join(flags) in doubt for doubt in efx.load(f"{path}#1").doubts)
    outcome = efx_command("solve", path, *flags, "--load", 1, "--per-good", "Class=0-4")
    assert "0 of 120 get nothing" in outcome.text and "CHECK" not in outcome.out


def test_the_conference(write):
    plain = efx.load(FILES / "bids.csv")
    addresses = [plain.agent_details[agent]["email"].upper() for agent in plain.agents]
    committee = "".join(f"{a},{'junior' if k % 3 else 'Senior'}\n" for k, a in enumerate(addresses))
    instance = efx.load(
        FILES / "bids.csv",
        conflicts=FILES / "conflicts.csv",
        agent_list=write("committee.csv", "E-mail,Rank\n" + committee),
        seats=3,
        load="even",
        per_good="Rank:senior=1-",
    )
    rows = [line.split(",") for line in (FILES / "conflicts.csv").read_text().splitlines()[1:]]
    barred = {(agent, good) for agent, goods in terms(instance)["conflicts"].items() for good in goods}
    assert barred == {(f"{row[2]} {row[3]}", row[0]) for row in rows} and instance.doubts == []
    assert quotas(instance) == [("good", list(plain.agents[::3]), [1, None])]
