"""What a request brings: the owner's files, and all that she has chosen on the page."""

import json
import re
from dataclasses import dataclass, field, fields
from typing import Any, get_args, get_origin

from efx_verified.formats.sorting import USES
from efx_verified.reporting.kinds import AGENT_WORDS, GOOD_WORDS, KINDS

RESULT, EARLIER = "/result", "/earlier result"  # certificates; no file of hers has a slash in its name
_READING = "goods_in columns cells decimal totals negative delimiter encoding sheet unlisted scores"
_SOLVING = "seed time_limit envy_free relax partial"
_RULE_TYPES = ("promise", "bar", "cash", "column", "group")


@dataclass(frozen=True)
class Rule:
    """One of her sentences. A field that its type does not use stays empty."""

    type: str
    agent: str = ""
    good: str = ""
    amount: str = ""
    per: str = ""
    how: str = ""  # "least", "most" or "exactly"
    count: str = ""
    column: str = ""  # or COLUMN:VALUE
    name: str = ""
    agents: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        _require_types(self)
        if self.type not in _RULE_TYPES or self.per not in ("", "agent", "good", "group"):
            raise ValueError


@dataclass(frozen=True)
class Job:
    """An empty text leaves the choice to the file, or to what is usual."""

    files: dict[str, bytes]
    certificates: dict[str, bytes] = field(default_factory=dict)
    uses: dict[str, str] = field(default_factory=dict)
    reading: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    ignore_constraints: bool = False
    kind: str = ""
    agent_word: str = ""
    good_word: str = ""
    seats: str = ""
    load: str = ""
    places: dict[str, str] = field(default_factory=dict)
    shares: dict[str, str] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    solving: dict[str, Any] = field(default_factory=dict)
    ballot: dict[str, str] = field(default_factory=dict)
    download: str = ""

    def __post_init__(self) -> None:
        _require_types(self)
        choices = [
            (self.reading, _READING.split()),
            (self.solving, _SOLVING.split()),
            (self.uses.values(), USES),
            ([self.kind], ["", *KINDS]),
            ([self.agent_word], ["", *AGENT_WORDS]),
            ([self.good_word], ["", *GOOD_WORDS]),
        ]
        if not all(each in known for given, known in choices for each in given):
            raise ValueError


def _require_types(record: Any) -> None:
    for each in fields(record):
        value, outer = getattr(record, each.name), get_origin(each.type)
        inner = get_args(each.type)[-1] if outer else Any
        if not isinstance(value, outer or each.type):  # type: ignore[arg-type]
            raise TypeError
        members = value.values() if outer is dict else value
        if inner is not Any and not all(isinstance(member, inner) for member in members):
            raise TypeError


def job_in(body: bytes) -> Job:
    """A line of JSON, whose `files` have names and sizes, and then the content of those files."""
    end = body.index(b"\n")
    asked, files, certificates = json.loads(body[:end]), {}, {}
    end += 1
    for name, size in asked.pop("files"):
        data = body[end : (end := end + size)]
        if name in (RESULT, EARLIER):
            certificates[name] = data
        else:
            files[re.split(r"[/\\]", name)[-1] or "values"] = data
    if end != len(body):
        raise ValueError
    return Job(files, certificates, **asked | {"rules": [Rule(**rule) for rule in asked.get("rules", ())]})
