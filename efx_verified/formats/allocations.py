"""Allocations as files: JSON, or CSV with a row for each good."""

import csv
import io
import os
from collections.abc import Collection, Mapping
from typing import Any

from efx_verified.formats.decoding import decode
from efx_verified.formats.json_file import parse_json
from efx_verified.formats.sheets import headings
from efx_verified.formats.sheets.delimited import split_rows
from efx_verified.formats.sheets.grid import Row, find_table, tidy
from efx_verified.formats.sheets.workbook import WORKBOOK_MARK, sheet_rows
from efx_verified.model.instance import Instance
from efx_verified.model.names import clean_name
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.text import quote

# A spreadsheet runs a cell that starts with one of these. The apostrophe is the guard, so it needs one too.
_GUARDED = tuple("=+-@'\t\r\uff1d\uff0b\uff0d\uff20")


def allocation_csv(certificate: Mapping[str, Any]) -> str:
    """An agent with nothing has a blank good, and a good with no holder has a blank agent."""
    allocation, instance = certificate["allocation"], certificate["instance"]
    rows = [(agent, good) for agent, goods in allocation.items() for good in goods or [""]]
    held = {good for _, good in rows}
    unallocated = [good for good in instance["goods"] if good not in held]
    out = io.StringIO()
    out.write("agent,chore\r\n" if instance.get("chores") else "agent,good\r\n")
    for row in [*rows, *(("", good) for good in unallocated)]:
        # Where a spreadsheet splits on semicolons or tabs, an unquoted name could start a new cell.
        risky = any(mark in "".join(row) for mark in ";\t")
        writer = csv.writer(out, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL)
        writer.writerow("'" * name.startswith(_GUARDED) + name for name in row)
    return "\ufeff" * (not out.getvalue().isascii()) + out.getvalue()  # Excel needs the mark to see UTF-8


def load_allocation(path: str | os.PathLike[str], instance: Instance, encoding: str | None = None) -> Any:
    """`{agent: [good, ...]}` from such a JSON object, from a certificate, or from a table."""
    with located(source_name(path)):
        data = read_bytes(path)
        allocation: Any
        if (allocation := _as_written(data, instance)) is not None:
            return allocation
        if data.startswith(WORKBOOK_MARK):
            allocation = _from_rows(sheet_rows(data, None, []), True, instance)
        elif (text := _text(data, encoding)).lstrip()[0] in "{[":
            allocation = parse_json(text)
            if isinstance(allocation, dict) and isinstance(allocation.get("format"), str):
                allocation = allocation.get("allocation")
        else:
            allocation = _from_rows(split_rows(text, None)[0], False, instance)
        instance.index_bundles(allocation)
        return allocation


def _as_written(data: bytes, instance: Instance) -> dict[str, list[str]] | None:
    """Our own CSV, with every name exactly as it stands; or None if the file needs a reader of sheets."""
    agents, goods, given = set(instance.agents), set(instance.goods), set[object]()
    allocation: dict[str, list[str]] = {}
    try:
        rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        if next(rows, None) not in (["agent", "good"], ["agent", "chore"]):
            return None
        for row in rows:
            agent, good = (
                cell[1:] if cell[:1] == "'" and cell[1:].startswith(_GUARDED) else cell for cell in row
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


def _from_rows(rows: list[Row], padded: bool, instance: Instance) -> dict[str, list[str]]:
    grid = find_table(rows, padded, lambda cell: False, [])
    keys = list(map(headings.key, grid.header.cells))
    columns = [
        [k for k, key in enumerate(keys) if key in words]
        for words in (headings.AGENT, headings.GOOD | headings.CHORE)
    ]
    if [len(found) for found in columns] != [1, 1]:
        raise InputError(
            'expected one column headed "agent" and one headed "good".', f"row {grid.header.number}"
        )
    agents, goods = set(instance.agents), set(instance.goods)
    allocation: dict[str, list[str]] = {}
    first_row: dict[object, int] = {}
    for number, cells in grid.rows:
        with located(f"row {number}"):
            agent, good = _unguarded(cells[columns[0][0]], agents), _unguarded(cells[columns[1][0]], goods)
            place = good and _place(instance, agent, instance.goods[instance.good_names.index(good)])
            if good and first_row.setdefault(place, number) != number:
                raise InputError(f"{quote(good)} is also in row {first_row[place]}.")
            if agent:
                allocation.setdefault(instance.agents[instance.agent_names.index(agent)], []).extend(
                    [good] * bool(good)
                )
    return allocation


def _unguarded(cell: str, known: Collection[str]) -> str:
    name = cell and clean_name(str(cell))
    if name.startswith("'") and name[1:].startswith(_GUARDED) and name[1:] in known:
        return name[1:]
    if name and name not in known:  # the grid drops invisible spaces, and reads a no-break one as plain
        alike = [other for other in known if tidy(other) in (name, name.removeprefix("'"))]
        return alike[0] if len(alike) == 1 else name
    return name
