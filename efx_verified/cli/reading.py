"""The flags that say how an instance file is read."""

import argparse
import sys
from collections.abc import Sequence

from efx_verified.formats.graphs import Shape, only_one
from efx_verified.formats.loading import graphs_in, instance_in
from efx_verified.formats.options import CHOICES, ROLES, Options
from efx_verified.formats.terms import TermFlags
from efx_verified.model.instance import Instance
from efx_verified.support import text
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name


def add_instance_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance; - reads standard input")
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
        help=f"of a column or row; repeatable: {', '.join(ROLES)}",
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
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--scores", type=_scores, metavar="W=N,...", help="values of word bids, such as yes=2,maybe=1")
    add("--unlisted", choices=CHOICES["unlisted"], help="what it means if a PrefLib voter leaves a good out")
    add = parser.add_argument_group("seats, loads, conflicts and pins; chores; unequal shares").add_argument
    add("--seats", metavar="N|A-B|FILE", help="how many agents hold each good (default: 1)")
    add("--load", metavar="N|A-B|even|FILE", help="how many goods each agent holds (default: any number)")
    add("--conflicts", metavar="FILE", help="pairs of an agent and a good that she may not hold")
    add("--clashes", metavar="FILE", help="pairs of goods that nobody may hold together")
    add("--pins", metavar="FILE", help="pairs of an agent and a good that she must hold")
    add("--chores", action="store_true", help="the values are costs")
    add("--entitlements", metavar="A=N,...|FILE", help="unequal shares, such as ana=2,ben=1")
    add("--ignore-constraints", action="store_true", help="drop the constraints that the file states")
    parser.set_defaults(quotas=None)  # they have no flag


def input_files(options: argparse.Namespace, *paths: str | None) -> list[str | None]:
    """These paths and the files that flags name, none of which an output may replace."""
    return [*paths, *TermFlags(*(getattr(options, name) for name in TermFlags._fields)).files()]


def _scores(argument: str) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in argument.split(",")]
    scores = {word.strip().casefold(): score for word, _, score in pairs}
    if "" in scores or len(scores) < len(pairs):
        raise InputError("expected each word once, with its value, such as yes=2,maybe=1.", "--scores")
    return scores


def read_instance(
    options: argparse.Namespace, path: str, shown: bool = False, data: bytes | None = None
) -> Instance:
    """Unless the command's result has `shown` it, how the file was read goes to standard error."""
    how = Options(**{name: getattr(options, name) for name in Options.__dataclass_fields__})
    flags = TermFlags(*(getattr(options, name) for name in TermFlags._fields))
    instance = instance_in(
        lambda: read_bytes(path) if data is None else data, path, how, flags, options.ignore_constraints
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
        return read_bytes(path)


def read_graphs(options: argparse.Namespace, path: str, data: bytes) -> list[Shape] | None:
    """None if it is not a file of graphs, or if a flag says that it is a table."""
    flags = {*Options.__dataclass_fields__, *TermFlags._fields} - {"encoding"}
    notes: list[str] = []
    if any(getattr(options, name) for name in flags) or not (
        shapes := graphs_in(data, path, options.encoding, notes)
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
