"""The flags that say how an instance file is read."""

import argparse
import re
import sys
from collections.abc import Sequence
from functools import partial

from efx_verified.formats.graphs import Shape, only_one
from efx_verified.formats.lists.flags import TermFlags
from efx_verified.formats.lists.sources import split, with_sheet_of
from efx_verified.formats.loading import graphs_in, instance_in
from efx_verified.formats.options import CHOICES, ROLES, Options
from efx_verified.model.instance import Instance
from efx_verified.support import text
from efx_verified.support.errors import located
from efx_verified.support.files import is_folder, read_bytes, source_name


def add_instance_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="the instance, or a folder of ballots; - reads standard input"
    )
    add_options(parser)


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading an instance; an ambiguous file's error names the flag to use"
    ).add_argument
    add("--goods-in", choices=CHOICES["goods_in"], help="where a matrix has its goods")
    add(
        "--columns",
        type=lambda names: names.split(","),
        metavar="A,G,V",
        help="headings or positions of agent, good and value",
    )
    add(
        "--role",
        action="append",
        metavar="HEADING=ROLE",
        help=f"of a column or row, also in a list; repeatable: {', '.join(ROLES)}",
    )
    add("--cells", choices=CHOICES["cells"], help="what the numbers mean")
    add("--negative", choices=CHOICES["negative"], help="count negative bids as 0")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal sign")
    add("--totals", choices=CHOICES["totals"], help="what to do with a row or column labelled as a total")
    add(
        "--delimiter",
        type=lambda c: "\t" if c in ("tab", "\\t") else c,
        metavar="C",
        help="a character, or tab",
    )
    add("--encoding", metavar="NAME", help="such as cp1251")
    add(
        "--sheet",
        metavar="NAME",
        help="a workbook's sheet, by name or number; any FILE may also be FILE#SHEET",
    )
    add("--scores", metavar="W=N,...", help="values of words or numbers, such as yes=2,maybe=1,no=conflict")
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that --scores -1=conflict is no flag
    add("--unlisted", choices=CHOICES["unlisted"], help="what it means if a PrefLib voter leaves a good out")
    add = parser.add_argument_group(
        "seats, loads, conflicts and pins; chores; unequal shares; cash"
    ).add_argument
    add("--seats", metavar="N|A-B|FILE", help="how many agents hold each good (default: 1)")
    add("--load", metavar="N|A-B|even|FILE", help="how many goods each agent holds (default: any number)")
    add(
        "--conflicts",
        action="append",
        metavar="FILE",
        help="pairs of an agent and a good that she may not hold",
    )
    add("--clashes", action="append", metavar="FILE", help="pairs of goods that nobody may hold together")
    add("--pins", action="append", metavar="FILE", help="pairs of an agent and a good that she must hold")
    add("--chores", action="store_true", help="the values are costs")
    add("--entitlements", metavar="A=N,...|FILE", help="unequal shares, such as ana=2,ben=1")
    add(
        "--divisible",
        action="append",
        metavar="GOOD[=AMOUNT]",
        help="share it out in 100 equal lots, such as Cash=12000; repeatable",
    )
    add("--ignore-constraints", action="store_true", help="drop the constraints that the file states")
    add = partial(
        parser.add_argument_group(
            "lists of the goods and the agents, and quotas by column; all repeatable"
        ).add_argument,
        action="append",
    )
    add("--good-list", metavar="FILE", help="a row for each good, with its places or any other columns")
    add("--agent-list", metavar="FILE", help="a row for each agent, also one who did not answer")
    add(
        "--per-agent",
        metavar="COLUMN=RANGE",
        help="goods of each value that every agent holds, such as Round=1",
    )
    add(
        "--per-good",
        metavar="COLUMN[:VALUE]=RANGE",
        help="agents of each value that every good has, such as Class=0-4 or Rank:senior=1-",
    )
    add(
        "--per-group",
        metavar="COLUMN=RANGE|FILE",
        help="holders that the goods of each value have in all, such as Supervisor=0-4",
    )
    parser.set_defaults(quotas=None)  # those that list their members have no flag


def input_files(options: argparse.Namespace, *paths: str | None) -> list[str | None]:
    """These paths and the files that flags name, none of which an output may replace."""
    return [path and split(path)[0] for path in (*paths, *_term_flags(options).paths())]


def _term_flags(options: argparse.Namespace) -> TermFlags:
    return TermFlags(*(getattr(options, name) for name in TermFlags._fields))


def read_instance(
    options: argparse.Namespace, path: str, shown: bool = False, data: bytes | None = None
) -> Instance:
    """Unless the command's result has `shown` it, how the file was read goes to standard error."""
    how = Options(**{name: getattr(options, name) for name in Options.__dataclass_fields__})
    (file, how), flags = with_sheet_of(path, how), _term_flags(options)
    instance = instance_in(
        lambda: read_bytes(file) if data is None else data, file, how, flags, options.ignore_constraints
    )
    if instance.notes and not shown:
        agents, goods = text.listing(instance.agents, 3), text.listing(instance.goods, 3)
        _tell(path, f"{instance.summary()} ({agents}; {goods})", instance.notes)
    return instance


def _tell(path: str, summary: str, notes: Sequence[str]) -> None:
    choices = text.choices_among(notes)
    for line in ("; ".join([summary, *choices]), *(f"{note}." for note in notes if note not in choices)):
        print(f"efx: {source_name(path)}: {line}", file=sys.stderr)


def content_of(path: str) -> bytes:
    with located(source_name(path)):
        return b"" if is_folder(path) else read_bytes(split(path)[0])


def read_graphs(options: argparse.Namespace, path: str, data: bytes) -> list[Shape] | None:
    """None if it is not a file of graphs, or if a flag says that it is a table."""
    flags = {*Options.__dataclass_fields__, *TermFlags._fields} - {"encoding"}
    notes: list[str] = []
    if (
        split(path)[1] is not None
        or is_folder(path)
        or any(getattr(options, name) for name in flags)
        or not (shapes := graphs_in(data, path, options.encoding, notes))
    ):
        return None
    sizes = f"{text.plural(len(shapes[0].vertices), 'agent')} and {text.plural(len(shapes[0].edges), 'good')}"
    _tell(path, sizes if len(shapes) == 1 else f"{len(shapes):,} graphs", notes)
    return shapes


def read_shape(
    options: argparse.Namespace, path: str, shown: bool = False, data: bytes | None = None
) -> Instance:
    """An instance or one graph, for a command that needs no values."""
    data = content_of(path) if data is None else data
    if shapes := read_graphs(options, path, data):
        with located(source_name(path)):
            return only_one(shapes).instance()
    return read_instance(options, path, shown, data)
