"""An assignment of reviewers, as a conference system imports it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from efx_verified.formats.formula_guard import GUARDED
from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_kinds import is_address
from efx_verified.handouts.lists import side_columns
from efx_verified.model.instance import Details, Instance
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, plural, quote


class _Key(NamedTuple):
    """What a system knows one side by. It is each one's name, or stands in a side column."""

    what: str
    read: Callable[[str], str | None]
    headings: str  # a pattern for the side columns that may hold it
    advice: str


def _number(text: str) -> str | None:
    match = re.fullmatch(r"(?i:paper|submission)? ?#?0*([1-9][0-9]{0,17})", text)
    return match[1] if match else None


def _address(text: str) -> str | None:
    return text if is_address(text) and text.isprintable() and not text.startswith(GUARDED) else None


_PAPER = _Key(
    "paper number",
    _number,
    r"(paper|submission)? ?(#|id|no|number)|pid|paper|submission",
    'Give --good-list a file with the columns "Title" and "Paper ID".',
)
_REVIEWERS = {
    "hotcrp": _Key(
        "e-mail address", _address, ".*", 'Give --agent-list a file with the columns "Name" and "Email".'
    ),
    # Its upload goes by the numbers of reviewer.csv, which has no header. Its other exports count otherwise.
    "easychair": _Key(
        "EasyChair ID",
        _number,
        r"(reviewer |easychair )?id|column 1",
        'Give --agent-list the file reviewer.csv, from EasyChair\'s "Assignment", "Download in CSV". '
        'The "member #" of its other exports is another number.',
    ),
}
SYSTEMS = tuple(_REVIEWERS)


class Export:
    """Raises `InputError` at once if the instance lacks what the system needs."""

    def __init__(self, system: str, instance: Instance) -> None:
        self.system = system
        self._papers = _keys(_PAPER, "paper", instance.goods, instance.good_details)
        self._reviewers = _keys(_REVIEWERS[system], "reviewer", instance.agents, instance.agent_details)

    def text(self, allocation: Mapping[str, Sequence[str]]) -> str:
        pairs = sorted(
            (int(self._papers[good]), self._reviewers[agent])
            for agent, goods in allocation.items()
            for good in goods
        )
        writer = csv.writer(out := io.StringIO(), lineterminator="\n")
        if self.system == "hotcrp":
            writer.writerow(("paper", "action", "email"))
            writer.writerows((paper, "primary", reviewer) for paper, reviewer in pairs)
        else:
            writer.writerows((reviewer, paper) for paper, reviewer in pairs)
        return out.getvalue()


def _keys(key: _Key, noun: str, names: Sequence[str], details: Details) -> dict[str, str]:
    """From one source for all, since two columns of numbers need not count alike."""
    sources = {
        heading: {name: key.read(details.get(name, {}).get(heading, "")) for name in names}
        for heading in side_columns(details)
        if re.fullmatch(key.headings, fold(heading))
    }
    sources["the names"] = {name: key.read(name) for name in names}
    whole = {source: found for source, found in sources.items() if all(found.values())}
    if not whole:
        fullest = max(sources.values(), key=lambda found: sum(map(bool, found.values())))
        missing = [name for name in names if not fullest[name]]
        who = f"{plural(len(missing), noun)} ({listing(missing, 5)})"
        raise InputError(
            f"the import needs each {noun}'s {key.what}, and none is known for {who}. {key.advice}"
        )
    (first, keys), *others = whole.items()
    for other, found in others:
        if differing := [name for name in names if str(found[name]).lower() != str(keys[name]).lower()]:
            raise InputError(
                f"{quote(first)} and {quote(other)} differ in the {key.what} of {listing(differing, 3)}. "
                "Remove the column that is not the system's."
            )
    uses = Counter(str(found).lower() for found in keys.values())
    if sharing := [name for name in names if uses[str(keys[name]).lower()] > 1]:
        raise InputError(f"no two {noun}s may have one {key.what}, but {listing(sharing, 4)} do.")
    return {name: str(found) for name, found in keys.items()}
