"""Allocations as files: JSON, or CSV with a row for each good."""

import csv
import io
import os
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from efx_verified.formats.decoding import decode
from efx_verified.formats.formula_guard import GUARDED
from efx_verified.formats.json_file import parse_json
from efx_verified.formats.lists.matching import Directory
from efx_verified.formats.lists.sources import split
from efx_verified.formats.sheets.grids.delimited import delimited_sheet
from efx_verified.formats.sheets.grids.sheet import Sheet, tidy
from efx_verified.formats.sheets.grids.workbook import any_sheet, is_workbook
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.inferring.header import find_header
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, clean_name, expect_list, expect_object
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.lots import Dealer, merged
from efx_verified.support.text import quote

NOTHING = "(nothing)"  # in a workbook of ours, in place of a good


def allocation_csv(certificate: Mapping[str, Any]) -> str:
    """An agent with nothing has a blank good, and a good with no holder has a blank agent.

    If there are pins, a third column marks them. A share of a divisible good takes one row.
    """
    allocation, instance = certificate["allocation"], certificate["instance"]
    rows = [(agent, good) for agent, goods in allocation.items() for good in merged(goods) or [""]]
    held = set().union(*allocation.values())
    unallocated = merged([good for good in instance["goods"] if good not in held])
    out = io.StringIO()
    pinned = {(agent, good) for agent, goods in instance.get("pins", {}).items() for good in goods}
    out.write(f"agent,{'chore' if instance.get('chores') else 'good'}{',pinned' * bool(pinned)}\r\n")
    for row in [*rows, *(("", good) for good in unallocated)]:
        # Where a spreadsheet splits on semicolons or tabs, an unquoted name could start a new cell.
        risky = any(mark in "".join(row) for mark in ";\t")
        writer = csv.writer(out, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL)
        names = ["'" * name.startswith(GUARDED) + name for name in row]
        writer.writerow([*names, "yes" * (row in pinned)] if pinned else names)
    return "\ufeff" * (not out.getvalue().isascii()) + out.getvalue()  # Excel needs the mark to see UTF-8


def load_allocation(
    path: str | os.PathLike[str], instance: Instance, encoding: str | None = None, is_earlier: bool = False
) -> Any:
    """`{agent: [good, ...]}` from such a JSON object, from a certificate, or from a table.

    An earlier allocation may name agents and goods that the instance no longer has.
    """
    with located(source_name(path)):
        file, sheet = split(path)
        data = read_bytes(file)
        allocation: Any
        if sheet is None and (allocation := _as_written(data, instance)) is not None:
            return allocation
        if is_workbook(data) or sheet is not None:
            table = any_sheet(data, [], sheet, f"{source_name(file)}#SHEET")
            allocation = _from_sheet(table, instance, is_earlier)
        elif (text := _text(data, encoding)).lstrip()[0] in "{[":
            allocation = _unwrapped(parse_json(text))
        else:
            allocation = _from_sheet(delimited_sheet(text, None), instance, is_earlier)
        if is_earlier:
            return _respelt(earlier_allocation(allocation), instance)
        instance.index_bundles(allocation)
        return allocation


def _as_known(name: str, side: Directory) -> str:
    return found[0] if len(found := side.find(name).names) == 1 else name


def _respelt(earlier: dict[str, list[str]], instance: Instance) -> dict[str, list[str]]:
    """A name that has gone is not taken for its twin who was there then too."""

    def spellings(names: Collection[str], noun: str) -> dict[str, str]:
        side = Directory.of(instance, noun)
        known = {name: _as_known(name, side) for name in names}
        uses = Counter(known.values())
        return {name: now if uses[now] == 1 else name for name, now in known.items()}

    agents, goods = spellings(earlier, "agent"), spellings(set().union(*earlier.values()), "good")
    return {agents[agent]: [goods[good] for good in held] for agent, held in earlier.items()}


def _unwrapped(document: Any) -> Any:
    if not (isinstance(document, Mapping) and isinstance(document.get("format"), str)):
        return document
    if "allocation" not in document:
        raise InputError("it holds no allocation. Give one, or the certificate of one.")
    return document["allocation"]


def earlier_allocation(document: object) -> dict[str, list[str]]:
    """From an allocation or a certificate, whatever instance it was for."""
    given, allocation = expect_object(_unwrapped(document), "agents and their goods"), {}
    for agent, goods in zip(Names("agent", given).names, given.values(), strict=True):
        with located(f"agent {quote(agent)}"):
            allocation[agent] = list(Names("good", expect_list(goods, "goods")).names)
    return allocation


def _as_written(data: bytes, instance: Instance) -> dict[str, list[str]] | None:
    """Our own CSV, with every name exactly as it stands; or None if the file needs a reader of sheets."""
    agents, goods, given = set(instance.agents), set(instance.goods), set[object]()
    allocation: dict[str, list[str]] = {}
    try:
        rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        header = next(rows, [])
        if header not in (["agent", "good"], ["agent", "chore"], ["agent", "good", "pinned"]):
            return None
        for row in rows:
            if len(row) != len(header):
                return None
            agent, good = (
                cell[1:] if cell[:1] == "'" and cell[1:].startswith(GUARDED) else cell for cell in row[:2]
            )
            place = _place(instance, agent, good)
            if (agent and agent not in agents) or (good and (good not in goods or place in given)):
                return None
            given.add(place)
            if agent:
                allocation.setdefault(agent, []).extend([good] * bool(good))
    except (ValueError, csv.Error):
        return None
    return allocation


def _place(instance: Instance, agent: str, good: str) -> object:
    """What may stand only once. Under constraints, too many holders are for the audit to report."""
    return (agent, good) if instance.terms.constrained else good


def _text(data: bytes, encoding: str | None) -> str:
    """`encoding` is the instance file's, so it is only the last resort."""
    try:
        return decode(data, None, [])
    except InputError:
        return decode(data, encoding, [])


def _from_sheet(sheet: Sheet, instance: Instance, is_earlier: bool) -> dict[str, list[str]]:
    """A conference system exports several columns of names. Those that fit the instance are taken."""
    header = find_header(sheet, lambda cell: False, {})
    titles, agents, goods = header.titles, set(instance.agents), set(instance.goods)
    parts = [
        c for part in ("given", "family") for c, title in titles.items() if headings.name_part(title) == part
    ]
    of_agents = [[c] for c, title in titles.items() if headings.key(title) in (*headings.AGENT, "email")] + [
        parts
    ] * (len(parts) == 2)
    of_goods = [
        [c] for c, title in titles.items() if headings.names_goods(title) or headings.key(title) == "title"
    ]
    if not of_agents or not of_goods:
        raise InputError(
            'expected one column headed "agent" and one headed "good".',
            f"row {sheet.numbers[header.rows[0]]}",
        )

    def best(options: list[list[int]], side: Directory) -> list[str]:
        named = [
            [" ".join(filter(None, (sheet.rows[row][c] for c in columns))) for row in header.body]
            for columns in options
        ]
        return max(named, key=lambda names: sum(bool(side.find(name).names) for name in names))

    people, things = Directory.of(instance, "agent"), Directory.of(instance, "good")
    allocation: dict[str, list[str]] = {}
    first_row: dict[object, int] = {}
    dealer = Dealer(instance.goods)
    for row, agent, good in zip(header.body, best(of_agents, people), best(of_goods, things), strict=True):
        with located(f"row {(number := sheet.numbers[row])}"):
            if sheet.delimiter and sheet.lengths[row] <= max(titles):
                raise InputError("it has too few cells. Is the file cut short?")
            agent, good = _unguarded(agent, agents), _unguarded(good, goods)
            good = "" if good == NOTHING and good not in goods else good
            if not is_earlier:
                agent = agent and instance.agents[instance.agent_names.index(_as_known(agent, people))]
            if (lots := dealer.deal(good)) is None:
                raise InputError(f"with {quote(good)}, the shares come to more than the whole.")
            if lots != [good]:
                if agent:
                    allocation.setdefault(agent, []).extend(lots)
                continue
            if not is_earlier:
                good = good and instance.goods[instance.good_names.index(_as_known(good, things))]
            place = (agent, good) if is_earlier else _place(instance, agent, good)
            if good and first_row.setdefault(place, number) != number:
                raise InputError(f"{quote(good)} is also in row {first_row[place]}.")
            if agent:
                allocation.setdefault(agent, []).extend([good] * bool(good))
    return allocation


def _unguarded(cell: str, known: Collection[str]) -> str:
    name = cell and clean_name(str(cell))
    if name.startswith("'") and name[1:].startswith(GUARDED) and name[1:] in known:
        return name[1:]
    if name and name not in known:  # the grid drops invisible spaces, and reads a no-break one as plain
        alike = [other for other in known if tidy(other) in (name, name.removeprefix("'"))]
        return alike[0] if len(alike) == 1 else name
    return name
