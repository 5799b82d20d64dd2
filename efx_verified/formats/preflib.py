"""PrefLib files: categories (.cat) and orders (.soc, .soi, .toc, .toi). Voters are agents."""

import re
from collections.abc import Sequence
from itertools import chain

from efx_verified.formats.bids import MAX_EXPANDED, Bids
from efx_verified.formats.options import CONFLICT, WORTH_NOTHING, Options, fold
from efx_verified.formats.terms import Read
from efx_verified.model.numbers import Number
from efx_verified.support import text
from efx_verified.support.errors import InputError, located

TYPES = ("cat", "soc", "soi", "toc", "toi")

_MOST_CATEGORIES = 1000
_MOST_SHOWN = 3  # of the alternatives that are listed twice
_MOST_UNWRITTEN = 250_000  # voters or alternatives, beyond one for each character of the file
_GROUP = re.compile(r"\s*(?:\{([0-9,\s]*)\}|([0-9]+))\s*(?:,|$)")


def stated_type(content: str) -> str | None:
    match = re.search(r"^# DATA TYPE: *(\w+)", content[:10_000], re.MULTILINE)
    return match[1] if match else None


def read_preflib(content: str, kind: str, options: Options, notes: list[str]) -> Read:
    if kind not in TYPES:
        raise InputError(f"the PrefLib type {text.quote(kind)} is not one of {', '.join(TYPES)}.")
    lines = [(number, line.strip()) for number, line in enumerate(re.split(r"\r\n?|\n", content), start=1)]
    lines = _modernised([(number, line) for number, line in lines if line])
    pairs = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    header = {" ".join(key.split()): value.strip() for key, _, value in pairs}
    first = 0 if "ALTERNATIVE NAME 0" in header else 1
    bids = Bids(notes)
    categories = []
    if kind == "cat":
        if (count := _count(header, "CATEGORIES")) > _MOST_CATEGORIES:
            raise InputError(f"there are more categories than the limit of {_MOST_CATEGORIES:,}.")
        categories = [
            fold(header.get(f"CATEGORY NAME {k - ('CATEGORY NAME 0' in header)}") or str(k))
            for k in range(1, count + 1)
        ]
        scores = _category_scores(categories, options, notes)
    else:
        _note_rank_scores(options, notes)
    # Where a voter could have said "no", leaving a good out says more.
    barring = {CONFLICT, *options.barring}
    has_zero = any(
        name not in barring and (name in WORTH_NOTHING or not scores[k]) for k, name in enumerate(categories)
    )
    omission_bars = options.unlisted == "conflict" or (options.unlisted is None and has_zero)
    most = _MOST_UNWRITTEN + len(content)
    for what in ("ALTERNATIVES", "VOTERS"):
        if _count(header, what) > most:
            raise InputError(
                f"it declares more {what.lower()} than the limit of {most:,} for a file of its size."
            )
    goods = _alternatives(header, first, bids)
    size = len(goods)
    repeats = _Repeats(bids.goods.names, {k for k, name in enumerate(categories) if name in barring})
    for number, line in lines:
        if line.startswith("#"):
            continue
        with located(f"line {number}"):
            voters, groups = _ballot(line, kind, range(first, first + len(goods)), len(categories))
            groups = repeats.dropped_from(groups, number)
            if kind != "cat":
                groups = list(filter(None, groups))
                scores = [
                    options.points.get(str(k + 1), 0) if options.points else len(groups) - k
                    for k in range(len(groups))
                ]
            values = {g: score for group, score in zip(groups, scores, strict=True) if score for g in group}
            labels = categories or map(str, range(1, len(groups) + 1))
            barred = [g for group, name in zip(groups, labels, strict=True) if name in barring for g in group]
            for good in barred:
                values.pop(good, None)
            listed = {g for group in groups for g in group}
            omitted = [g for g in goods if g not in listed] if omission_bars else []
            if (size := size + voters * (1 + len(values) + len(barred) + len(omitted))) > MAX_EXPANDED:
                raise InputError(
                    f"the voters have more than the limit of {MAX_EXPANDED:,} values in all."
                    + " To leave omissions out of that, say --unlisted zero." * bool(omitted)
                )
            if len(bids.values) + voters > most:
                raise InputError(f"there are more voters than the limit of {most:,} for a file of its size.")
        for _ in range(voters):
            bids.values[agent := bids.add_agent(f"voter {len(bids.values) + 1}")] = values
            bids.conflicts.update((agent, good) for good in barred)
            bids.unlisted.update((agent, good) for good in omitted)
    if len(bids.values) != _count(header, "VOTERS"):
        raise InputError(
            f"the header announces {header['NUMBER VOTERS']} voters, but there are {len(bids.values)}. Is "
            "the file cut short?"
        )
    notes += repeats.doubts()
    if bids.unlisted:
        notes.append("what a voter leaves out is a conflict (for a value of 0, say --unlisted zero)")
    return bids.read()


class _Repeats:
    """Of an alternative that a voter lists again, the first mention counts. But a conflict always binds."""

    def __init__(self, names: Sequence[str], conflicts: set[int]) -> None:
        self._names, self._conflicts = names, conflicts
        # Lines and goods:
        self._first_counts: list[tuple[int, int]] = []
        self._conflict_counts: list[tuple[int, int]] = []

    def dropped_from(self, groups: list[list[int]], line: int) -> list[list[int]]:
        if len(set(chain.from_iterable(groups))) == sum(map(len, groups)):
            return groups
        places: dict[int, list[int]] = {}
        for place, group in enumerate(groups):
            for good in group:
                places.setdefault(good, []).append(place)
        kept: list[list[int]] = [[] for _ in groups]
        for good, (place, *later) in places.items():
            if place not in self._conflicts and (barred := self._conflicts.intersection(later)):
                place = min(barred)
                self._conflict_counts.append((line, good))
            elif later:
                self._first_counts.append((line, good))
            kept[place].append(good)
        return kept

    def doubts(self) -> list[str]:
        rules = (
            (self._first_counts, "a voter lists an alternative twice, and only its first mention counts"),
            (
                self._conflict_counts,
                "a voter lists an alternative again as a conflict, and the conflict counts",
            ),
        )
        return [
            f"CHECK: {rule}: {self._listing(cases)}. To settle it, delete the mention that is wrong"
            for cases, rule in rules
            if cases
        ]

    def _listing(self, cases: list[tuple[int, int]]) -> str:
        shown = [f"{text.quote(self._names[good])} in line {line}" for line, good in cases[:_MOST_SHOWN]]
        return text.joined(shown + [f"{len(cases) - len(shown):,} more"] * (len(cases) > len(shown)))


def _whole(digits: str, what: str) -> int:
    if not re.fullmatch(r"[ \t]*[0-9]{1,9}[ \t]*", digits) or int(digits) > MAX_EXPANDED:
        raise InputError(f"{what} must be a whole number up to {MAX_EXPANDED:,}, not {text.quote(digits)}.")
    return int(digits)


def _count(header: dict[str, str], what: str) -> int:
    return _whole(header.get(f"NUMBER {what}", ""), f'the header line "# NUMBER {what}"')


def _modernised(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """The old format has the number of alternatives, a line for each, three counts, and the ballots."""
    if (
        not lines
        or not re.fullmatch("[0-9]{1,9}", lines[0][1])
        or (count := int(lines[0][1])) + 2 > len(lines)
    ):
        return lines
    names = ((number, *line.partition(",")[::2]) for number, line in lines[1 : count + 1])
    counts_at, counts = lines[count + 1]
    return [
        (lines[0][0], f"# NUMBER ALTERNATIVES: {count}"),
        *((number, f"# ALTERNATIVE NAME {k.strip()}: {name}") for number, k, name in names),
        (counts_at, f"# NUMBER VOTERS: {counts.partition(',')[0]}"),
        *((number, line.replace(",", ":", 1)) for number, line in lines[count + 2 :]),
    ]


def _alternatives(header: dict[str, str], first: int, bids: Bids) -> range:
    for k in range(first, first + _count(header, "ALTERNATIVES")):
        name = header.get(f"ALTERNATIVE NAME {k}") or f"alternative {k}"
        with located(f"alternative {k}"):
            bids.add_good(f"{name} ({k})" if bids.goods.has(name) else name)
    return range(len(bids.goods.names))


def _category_scores(categories: list[str], options: Options, notes: list[str]) -> list[Number]:
    """By default the categories count down to 1 in the file's order, leaving out those worth nothing."""
    positive = [name for name in categories if name not in (*WORTH_NOTHING, *options.barring)]
    scores: dict[str, Number] = {name: len(positive) - k for k, name in enumerate(positive)}
    if len(set(categories)) < len(categories):
        raise InputError("two categories have the same name.")
    negative = [name for name in positive if name.startswith(("not ", "no ", "disapp"))]
    after_no = categories[categories.index("no") :] if "no" in categories else []
    if not options.points and (negative or not set(positive).isdisjoint(after_no)):
        raise InputError(f"the categories {text.listing(categories)} need values. Give them with --scores.")
    scores = options.points or scores
    unmatched = (set(scores) ^ set(positive)) - set(WORTH_NOTHING)
    for name in sorted(unmatched | set(options.barring).difference(categories)):
        problem = "needs a score too" if name in positive else f"is not one of {text.listing(categories)}"
        raise InputError(f"the category {text.quote(name)} {problem}.", "--scores")
    notes.append(
        "PrefLib categories, scored "
        + text.listing(
            [f"{c}={CONFLICT if c in options.barring else text.number(scores.get(c, 0))}" for c in categories]
        )
    )
    return [scores.get(name, 0) for name in categories]


def _note_rank_scores(options: Options, notes: list[str]) -> None:
    if not all(re.fullmatch(r"[1-9][0-9]*", rank) for rank in (*options.points, *options.barring)):
        raise InputError("this file has ranks, so give scores by rank, such as 1=10,2=5.", "--scores")
    rule = (
        "as given by rank" if options.points else "1 for a voter's last rank, 2 for the one before, and so on"
    )
    notes.append(f"PrefLib orders, scored {rule}; anything else is 0")


def _ballot(line: str, kind: str, alternatives: range, categories: int) -> tuple[int, list[list[int]]]:
    """The number of voters, and their groups of goods by index."""
    count, _, rest = line.partition(":")
    voters, groups, position = _whole(count, "the count before the colon"), [], 0
    while position < len(rest):
        match = _GROUP.match(rest, position)
        if match is None:
            raise InputError(f"expected a number or a group in braces at {text.quote(rest[position:])}.")
        members = (match[2] or match[1]).strip()
        groups.append([_whole(member, "an alternative") for member in members.split(",")] if members else [])
        position = match.end()
    listed = [member for group in groups for member in group]
    if not all(member in alternatives for member in listed):
        raise InputError(f"each alternative must be from {alternatives.start} to {alternatives.stop - 1}.")
    if (
        rest.endswith(",")
        or (kind == "cat" and len(groups) != categories)
        or (kind in ("soc", "toc") and len(listed) < len(alternatives))
    ):
        raise InputError(f"the line is not complete for a .{kind} file. Is the file cut short?")
    if kind != "cat" and not all(len(group) == 1 or (group and kind[0] == "t") for group in groups):
        raise InputError(f"a .{kind} file cannot have such a group.")
    return voters, [[member - alternatives.start for member in group] for group in groups]
