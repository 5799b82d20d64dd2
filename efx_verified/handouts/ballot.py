"""`ballot`: one page on which a person says what she wants from a list of items."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

from efx_verified.formats.ballots import FORMAT, MOST_POINTS
from efx_verified.formats.lists.items import Items, read_items
from efx_verified.reporting.rendering import render
from efx_verified.support import text
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import plain_options

_MOST_ITEMS, _MOST_CHOICES = 2000, 50
_FEW_ITEMS = 20  # beyond them, 100 points are too coarse


@plain_options
def ballot(
    items: Any,
    *,
    points: int | None = None,
    ranks: int | None = None,
    title: str | None = None,
    role: Mapping[str, str] | Sequence[str] | None = None,
) -> str:
    """The page's HTML. `items` is a table's path, a list of names, or a mapping from names to descriptions.

    A person spreads so many `points`, or names so many `ranks` in order. `load` reads a folder of the files
    that the page gives out.

    >>> "Spread 100 points" in ballot({"Piano": "Upright, needs tuning", "Clock": ""})
    True
    """
    source = os.fspath(items) if isinstance(items, os.PathLike) else items
    return ballot_page(read_items(source, role), points, ranks, title)


def ballot_page(items: Items, points: int | None, ranks: int | None, title: str | None) -> str:
    count = len(items.descriptions)
    if not 1 < count <= _MOST_ITEMS:
        raise InputError(f"a ballot takes 2 to {_MOST_ITEMS:,} items, not {count:,}.")
    if points is not None and ranks is not None:
        raise InputError("a ballot asks for --points or for --ranks. Choose one.")
    for flag, given, most in (
        ("--points", points, MOST_POINTS),
        ("--ranks", ranks, min(count, _MOST_CHOICES)),
    ):
        if given is not None and not (type(given) is int and 1 <= given <= most):
            raise InputError(f"expected a whole number from 1 to {most:,}.", flag)
    rule = {"choices": ranks} if ranks else {"budget": points or (100 if count <= _FEW_ITEMS else 1000)}
    title = str(title or "Say what you would like")
    digest = hashlib.sha256(json.dumps([title, rule, items.descriptions]).encode()).hexdigest()[:16]
    return render(
        "ballot",
        ["ballot"],
        heading=text.visible(title),
        items=[(text.visible(name), lines) for name, lines in items.descriptions.items()],
        question={"format": FORMAT, "list": digest, **rule, "items": list(items.descriptions)},
    )
