"""Chooses the reader for a file, by its content and its name."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from efx_verified.formats import ballots, graphs, hif, preflib
from efx_verified.formats.decoding import decode
from efx_verified.formats.foreign import refuse_other_graph
from efx_verified.formats.formula_guard import unguard_sheet
from efx_verified.formats.json_file import parse_json, read_json
from efx_verified.formats.lists.flags import TermFlags, with_costs_as_chores
from efx_verified.formats.lists.sources import Sources, with_sheet_of
from efx_verified.formats.options import SHEET_OPTIONS, Options
from efx_verified.formats.sheets.grids.delimited import delimited_sheet
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.workbook import is_workbook, workbook_sheet
from efx_verified.formats.sheets.reading import read_sheet
from efx_verified.formats.terms import Read, settle
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import files_in, is_folder, read_bytes, source_name
from efx_verified.support.runtime import plain_options, progress
from efx_verified.support.text import quote


@plain_options
def load(
    path: str | os.PathLike[str],
    *,
    goods_in: str | None = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    scores: Mapping[Any, object] | str | None = None,
    role: Mapping[str, str] | Sequence[str] | None = None,
    cells: str | None = None,
    negative: str | None = None,
    unlisted: str | None = None,
    ignore_constraints: bool = False,
    seats: Any = None,
    load: Any = None,
    conflicts: Any = None,
    clashes: Any = None,
    chores: bool = False,
    entitlements: Any = None,
    pins: Any = None,
    quotas: Any = None,
    good_list: Any = None,
    agent_list: Any = None,
    per_agent: Any = None,
    per_good: Any = None,
    per_group: Any = None,
    divisible: Any = None,
) -> Instance:
    """Read a table, a JSON, HIF, PrefLib or graph file, a folder of ballots, or standard input for "-".

    The options up to `unlisted` are needed only where a file is ambiguous, and the error then names the one
    to give. The instance's `notes` say how the file was read.

    `seats` and `load` take a number, a pair, text such as "2-3", a mapping from names to those, or a sheet's
    path; `load` also takes "even". `conflicts`, `clashes` and `pins` take pairs, a mapping to lists, or a
    path. `entitlements` takes a mapping, text such as "ana=2,ben=1", or a path. `quotas` takes a list such as
    `[{"name": "Morning", "per": "agent", "goods": ["bees", "tides"], "bounds": [1, 1]}]`.

    `good_list` and `agent_list` take a path, several, a frame, or `{name: {heading: value}}`. `per_agent`,
    `per_good` and `per_group` make quotas from a column, and take text such as "Round=1", a list of such
    texts, or a mapping such as `{"Supervisor": (0, 4)}`. Any path may be "FILE#SHEET".

    `divisible` takes text such as "Cash=12000", a list of such texts, or a mapping from goods to amounts.
    """
    options = Options(
        goods_in,
        columns,
        decimal,
        totals,
        delimiter,
        encoding,
        sheet,
        scores,
        unlisted,
        role,
        cells,
        negative,
    )
    flags = TermFlags(
        seats,
        load,
        conflicts,
        clashes,
        bool(chores),
        entitlements,
        pins,
        quotas,
        good_list,
        agent_list,
        per_agent,
        per_good,
        per_group,
        divisible,
    )
    file, options = with_sheet_of(path, options)
    return instance_in(partial(read_bytes, file), file, options, flags, ignore_constraints)


def instance_in(
    content: Callable[[], bytes],
    path: str | os.PathLike[str],
    options: Options,
    flags: TermFlags,
    ignore_constraints: bool,
) -> Instance:
    """`content` gives the bytes, which a caller may have already: standard input can be read only once."""
    options, flags = with_costs_as_chores(options, flags)
    progress.info("reading %s", source_name(path))
    notes: list[str] = []
    files, file = Sources(flags.paths()), os.fspath(path)
    with located(source_name(path)):
        if is_folder(file):
            files.share_out(options, [], []).allow_only("ballots", "cells" * flags.chores)
            if flags.chores:
                raise InputError("ballots say what people want, so they cannot be read as costs.")
            read = ballots.read_ballots(files_in(file), notes)
            return settle(read, flags, ignore_constraints, files, notes)
        data = [content()]  # handed on, so that the reader can let go of it
        book = None
        if is_workbook(data[0]):
            from efx_verified.formats.lists.workbooks import Workbook

            book = Workbook(data[0], file)
            if options.sheet is None:
                options = replace(options, sheet=book.remaining_sheet(files.paths))
        # Only a sheet has roles, and which of them are its own shows once it is open.
        bare = replace(options, role=None) if files.paths else options
        try:
            found = opened(data.pop(), Path(path).name, bare, notes, ignore_constraints)
        except InputError as error:
            if book is None or options.sheet is not None:
                raise
            advice = book.advice_on_sheets(lambda sheet: read_sheet(sheet, bare, []).bids)
            raise InputError(error.cause + advice, error.place) from None
        options = files.share_out(options, found.rows if isinstance(found, Sheet) else [], flags.grouping())
        top = found.rows[:2] if isinstance(found, Sheet) else []
        if not isinstance(found, Sheet) and options.role is not None:
            raise InputError(
                f"--role applies only to tables, and none is headed {quote(min(options.roles, default=''))}."
            )
        read = read_sheet(found, options, notes) if isinstance(found, Sheet) else found
        del found
        instance = settle(read, flags, ignore_constraints, files, notes)
    if book and not ignore_constraints:
        instance.notes += tuple(book.unused_lists(top, instance, _unlisted(flags, instance), files.paths))
    return instance


def _unlisted(flags: TermFlags, instance: Instance) -> list[str]:
    """The sides of which neither a list nor bounds were given."""
    given = {
        "good": (flags.good_list, flags.seats, instance.terms.seats or None),
        "agent": (flags.agent_list, *flags.tables("load")),
    }
    return [noun for noun, values in given.items() if all(value is None for value in values)]


def graphs_in(
    data: bytes, path: str | os.PathLike[str], encoding: str | None, notes: list[str]
) -> list[graphs.Shape] | None:
    """The graphs of a file that has no values, or None if it is of another kind."""
    suffix = Path(path).suffix[1:].lower()
    if suffix in ("json", "hif", *preflib.TYPES) or is_workbook(data):
        return None
    with located(source_name(path)):
        return graphs.read_graphs(decode(data, encoding, notes), suffix, notes)


def is_hif_name(name: str) -> bool:
    return name.lower().endswith((".hif", ".hif.json"))


def opened(
    data: bytes, name: str, options: Options, notes: list[str], ignore_constraints: bool
) -> Sheet | Read:
    """A sheet, whose layout is still to be inferred, or what a file of another kind holds."""
    suffix, costs = name.lower().rpartition(".")[2], "cells" * (options.cells == "costs")
    if is_workbook(data):
        options.allow_only("a workbook", "sheet", *SHEET_OPTIONS)
        return workbook_sheet(data, options.sheet, notes)
    text = decode(data, options.encoding, notes)
    del data
    refuse_other_graph(text)
    if suffix in ("json", "hif") or (
        suffix not in ("csv", "tsv", "hyperedges") and text[:10_000].lstrip()[:1] in ("{", "[")
    ):
        options.allow_only("JSON", "encoding", costs)
        document = parse_json(text)
        del text
        if is_hif_name(name) or (isinstance(document, dict) and hif.is_hif(document)):
            return Read(hif.instance_from_hif(document, notes))
        return read_json(document)
    if suffix in graphs.SUFFIXES and (shapes := graphs.read_graphs(text, suffix, notes)):
        options.allow_only("a graph", "encoding", costs)
        notes.append("CHECK: the file has no values, so each edge is taken to be worth 1 to its ends")
        return Read(graphs.only_one(shapes).instance())
    if kind := preflib.stated_type(text) or (suffix in preflib.TYPES and suffix):
        options.allow_only("a PrefLib file", "encoding", "scores", "unlisted", costs)
        return preflib.read_preflib(
            text, kind, replace(options, unlisted="zero") if ignore_constraints else options, notes
        )
    options.allow_only("a text table", "encoding", "delimiter", *SHEET_OPTIONS)
    return unguard_sheet(delimited_sheet(text, options.delimiter), text, notes)
