"""A drawn sheet is read rightly, or a message names what is wrong; and each flag in a message works.

For the rates over many seeds, run `python -m formats.test_drawn_sheets 5000` in tests/.
"""

import re
import shlex
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pytest

from formats.drawn_sheets import draw
from formats.following_advice import advice_in, pairs_in, read
from support import reading_of


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_a_sheet_is_read_rightly_or_doubted_with_flags_that_work(first, tmp_path):
    for seed in range(first, first + 40):
        drawn = draw(seed)
        _, faults = judge(drawn, tmp_path / "t.csv")
        assert not faults, (seed, drawn.text())


def judge(drawn, path):
    """How the first reading went, and what is amiss. The owner follows whatever advice is true."""
    path.write_text(drawn.text(), encoding="utf-8")
    instance, messages = read(path)
    outcome = "right" if is_right(instance, drawn) else "doubted" if instance else "refused"
    faults = [("false alarm", messages)] * bool(drawn.is_clean and messages)
    followed, seen = [], []
    while True:
        seen += messages
        faults += broken_flags(path, followed, messages, is_refusal=instance is None)
        true = [part for m in messages for flags in advice_in(m) if (part := true_part(flags, drawn))]
        if not (fresh := [flags for flags in dict.fromkeys(true) if flags not in followed]):
            break
        followed += fresh
        instance, messages = read(path, *followed)
    if not is_right(instance, drawn):
        outcome = "named, but not mended"
        if not any(is_named(*column, seen) for column in misread_columns(instance, drawn)):
            faults.append(("no column is named", followed, messages))
    return outcome, faults


def broken_flags(path, followed, messages, is_refusal):
    """Past a doubt, a flag leads to a reading without it. Past a refusal, there may be another cause."""
    for message in messages:
        for flags in advice_in(message):
            after, later = read(path, *followed, flags)
            if message in later or (after is None and (not is_refusal or "--role:" in later[0])):
                yield "a flag does not work", followed, flags, later, message


def is_right(instance, drawn):
    if instance is None:
        return False
    values, terms = reading_of(instance)
    # A question may stay in front of each good's name.
    values = {agent: {bare(good): x for good, x in row.items()} for agent, row in values.items()}
    return (values, terms) == (drawn.values, drawn.terms)


def bare(heading):
    return re.sub(r".*(\[|: )|]", "", heading)


def true_part(flags, drawn):
    """What the owner would take of these flags: all or none, but of several roles those that are true."""

    def role_of(name):
        if by_position := re.fullmatch(r"(?:column )?([0-9]+)", name):
            return drawn.columns[int(by_position[1]) - 1].role
        return next((c.role for c in drawn.columns if name in (c.heading, bare(c.heading))), None)

    def holds(name, value):
        if name == "--role":
            return role_of(value.rpartition("=")[0]) == value.rpartition("=")[2]
        if name == "--columns":
            return list(map(role_of, value.split(","))) == ["names", "goods", "values"]
        if name == "--scores":
            return len(pairs) > 1 and "yes=0" not in value
        return f"{name} {value}" in drawn.true_flags

    pairs = pairs_in(flags)
    true = [pair for pair in pairs if holds(*pair)]
    if true != pairs and any(name != "--role" for name, _ in pairs):
        return ""
    return shlex.join(word for pair in true for word in pair)


def misread_columns(instance, drawn):
    """Each with its position. After a refusal, or if no role is wrong, it may be any."""
    roles = {entry["column"] - 1: entry["role"] for entry in instance.layout["columns"]} if instance else {}
    return [
        (at, c) for at, c in enumerate(drawn.columns) if not instance or roles.get(at, "ignore") != c.role
    ]


def is_named(at, column, messages):
    return any(bare(column.heading) in m or re.search(rf"column {at + 1}\b", m) for m in messages)


if __name__ == "__main__":
    rates = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for drawn in map(draw, range(int(sys.argv[1]))):
            outcome, faults = judge(drawn, Path(folder, "t.csv"))
            kind = "clean" if drawn.is_clean else "nonsense" if drawn.is_nonsense else "other"
            rates.update((kind, what) for what in {"all", outcome, *(fault[0] for fault in faults)})
    for (kind, what), count in sorted(rates.items()):
        print(f"{kind:9}{what:22}{count:6}")
