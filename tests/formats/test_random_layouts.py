"""Random instances in random layouts, with random decorations, are read back rightly or flagged."""

import csv
import io
import random
from collections import Counter

import openpyxl

import efx_verified as efx

from support import reading_of

PEOPLE = ["Ida", "Jon", "Kit", "Lea", "Mo", "Noor", "Öz"]
THINGS = ["Clock", "Rug", "Lamp", "Piano", "Oak desk", "Vase, blue", "Maps", "Loan"]


def points(rng, count):
    """Everyone spends 100."""
    cuts = sorted(rng.sample(range(1, 100), count - 1))
    return [b - a for a, b in zip([0, *cuts], [*cuts, 100], strict=True)]


def with_column(rng, rows, heading, cells, first=1):
    at = rng.choice([first, len(rows[0])])
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, [heading, *cells], strict=True)]


def by_agent(rng, table, goods):
    rows = [[rng.choice(["Name", "Student", "Heir", ""]), *goods], *([a, *row] for a, row in table.items())]
    extra = rng.randrange(6)
    if extra == 0:
        return with_column(rng, rows, rng.choice(["Total", "Spent", "All"]), map(sum, table.values()))
    if extra == 1:
        return with_column(
            rng, rows, rng.choice(["ID", "Matrikel"]), rng.sample(range(41001, 49999, 10), len(table))
        )
    if extra == 2:
        return with_column(
            rng, rows, rng.choice(["Comment", "Sonstiges"]), [f"see {a}'s mail" for a in table]
        )
    if extra == 3:
        return [
            *rows,
            [rng.choice(["Sum", "Count", "Together"]), *map(sum, zip(*table.values(), strict=True))],
        ]
    return rows


def by_good(rng, table, goods):
    columns = list(zip(*table.values(), strict=True))
    rows = [
        [rng.choice(["Item", "Lot", "Erbstück"]), *table],
        *([g, *c] for g, c in zip(goods, columns, strict=True)),
    ]
    extra = rng.randrange(5)
    if extra == 0:
        return with_column(
            rng,
            rows,
            rng.choice(["Appraised value", "Insured", "Gutachten"]),
            [rng.randrange(500, 9000) for _ in goods],
        )
    if extra == 1:
        return with_column(
            rng, rows, rng.choice(["Average", "Mittel"]), [round(sum(c) / len(c), 2) for c in columns]
        )
    if extra == 2:
        return [*rows, ["Total", *map(sum, table.values())]]
    return rows


def by_bid(rng, table, goods, value=("value", "Bid", "Points")):
    header = [
        rng.choice(["agent", "Reviewer", "Bidder"]),
        rng.choice(["good", "Paper", "Item"]),
        rng.choice(value),
    ]
    bids = [[agent, good, x] for agent, row in table.items() for good, x in zip(goods, row, strict=True)]
    order = rng.sample(range(3), 3)
    return [[row[k] for k in order] for row in [header, *rng.sample(bids, len(bids))]]


def as_form(rng, table, goods, questions=("How many points? [{}]", "{}", "Your bid - {}")):
    question = rng.choice(questions)
    header = [
        "Timestamp",
        "Email Address",
        rng.choice(["Your name", "What is your name?"]),
        *map(question.format, goods),
    ]
    answers = ([f"3/{k + 1}/2025 9:0{k}:00", f"p{k}@example.org", a, *table[a]] for k, a in enumerate(table))
    return [header, *answers]


def ranks_as_form(rng, table, goods):
    return as_form(rng, table, goods, ("Rank these [{}]", "Put them in order [{}]", "Was möchtest du? [{}]"))


def ranks_by_bid(rng, table, goods):
    return by_bid(rng, table, goods, ("rank", "Priority", "Position"))


def ordered(goods, ranks):
    return [good for _, good in sorted(zip(ranks, goods, strict=True))]


def as_choices(rng, table, goods):
    heading = rng.choice(["Choice {}", "{}. Wunsch", "Preference #{}", "Option {}"])
    return [
        ["Name", *(heading.format(k + 1) for k in range(len(goods)))],
        *([a, *ordered(goods, r)] for a, r in table.items()),
    ]


def as_lists(rng, table, goods):
    mark = rng.choice([";", " > ", "; "])
    return [
        ["Name", rng.choice(["Ranking", "Wishes"])],
        *([a, mark.join(ordered(goods, r))] for a, r in table.items()),
    ]


OF_VALUES = [by_agent, by_good, by_bid, as_form]
OF_RANKS = [ranks_as_form, ranks_by_bid, as_choices, as_lists]


def saved(rng, rows):
    if rng.random() < 0.3:
        rows = [["Spring 2025"], [], *rows]
    if rng.random() < 0.2:
        rows = [*rows, [], ["Please answer by Friday."]]
    if rng.random() < 0.15:
        book, data = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(data)
        return "t.xlsx", data.getvalue()
    text, margin = io.StringIO(), [""] * (rng.random() < 0.2)
    writer = csv.writer(
        text, delimiter=rng.choice(",;\t"), quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    )
    writer.writerows([*margin, *row] for row in rows)
    return "t.csv", text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def outcome_of(seed, write):
    rng = random.Random(seed)
    agents, goods = rng.sample(PEOPLE, rng.randint(3, 7)), rng.sample(THINGS, rng.randint(3, 6))
    layout, count = rng.choice(OF_VALUES + OF_RANKS), len(goods)
    is_ranked = layout in OF_RANKS
    table = {a: rng.sample(range(1, count + 1), count) if is_ranked else points(rng, count) for a in agents}
    expected = {
        a: {g: count + 1 - x if is_ranked else x for g, x in zip(goods, table[a], strict=True)}
        for a in agents
    }
    try:
        instance = efx.load(write(*saved(rng, layout(rng, table, goods))))
    except efx.InputError as error:
        return layout, "flagged" if "--" in str(error) else f"refused with no remedy: {error}"
    if reading_of(instance) == (expected, {}):
        return layout, "right"
    return layout, "flagged" if any(
        "--" in doubt for doubt in instance.doubts
    ) else f"misread: {instance.notes}"


def test_no_layout_is_misread_in_silence(write):
    outcomes = {seed: outcome_of(seed, write) for seed in range(1200)}
    assert {seed: found for seed, (_, found) in outcomes.items() if found not in ("right", "flagged")} == {}
    # Flagging everything would pass the above.
    counts = Counter(outcomes.values())
    assert all(2 * counts[layout, "right"] > counts[layout, "flagged"] for layout in OF_VALUES + OF_RANKS), (
        counts
    )
