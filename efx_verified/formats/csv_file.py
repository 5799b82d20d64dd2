"""CSV: a matrix with a row for each agent, or the three columns agent, good, value."""

import csv
import io

from efx_verified.errors import InputError, located
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, clean_name
from efx_verified.model.numbers import Number, exact
from efx_verified.text import quote

Row = tuple[int, list[str]]


def instance_from_csv(text: str) -> Instance:
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    try:
        rows = [(number, row) for number, row in enumerate(reader, start=1) if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"not CSV: {error}.", f"line {reader.line_num}") from None
    if len(rows) < 2 or len(rows[0][1]) < 2:
        raise InputError("expected a header and at least one row of comma-separated values.")
    header = rows[0][1]
    for number, row in rows:
        if len(row) != len(header):
            raise InputError(f"{len(row)} cells, but the header has {len(header)}.", f"row {number}")
    if [cell.strip().lower() for cell in header] == ["agent", "good", "value"]:
        return _from_triples(rows[1:])
    return _from_matrix(rows[0], rows[1:])


def _from_triples(rows: list[Row]) -> Instance:
    values: dict[str, dict[str, Number]] = {}
    for number, (agent, good, value) in rows:
        with located(f"row {number}"):
            row, name = values.setdefault(clean_name(agent), {}), clean_name(good)
            if name in row:
                raise InputError(f"{quote(agent)} already has a value for {quote(good)}. Keep one row.")
            row[name] = exact(value.strip() or 0)
    return Instance.from_values(values)


def _from_matrix(header: Row, rows: list[Row]) -> Instance:
    with located(f"row {header[0]}"):
        goods = Names("good", header[1][1:]).names
    values: dict[str, dict[str, Number]] = {}
    for number, (agent, *cells) in rows:
        with located(f"row {number}"):
            if clean_name(agent) in values:
                raise InputError(f"the agent {quote(agent)} is listed twice.")
            row = values[clean_name(agent)] = {}
        for good, cell in zip(goods, cells, strict=True):
            try:
                row[good] = exact(cell.strip() or 0)
            except InputError as error:
                raise error.within(f"row {number}, column {quote(good)}") from None
    return Instance.from_values(values, goods=goods)
