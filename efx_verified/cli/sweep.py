"""`efx hunt` on several shapes: its folder, its list and its summary."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from efx_verified.cli import common, hunt_results, output, terminal
from efx_verified.cli.common import Exit
from efx_verified.formats.graphs import Shape
from efx_verified.formats.saving import format_named_by
from efx_verified.research.hunting.question import RULED_OUT, Question
from efx_verified.research.hunting.sweep import is_exhausted, records_of
from efx_verified.research.resuming import Record, Where
from efx_verified.support.errors import InputError
from efx_verified.support.text import braces, inert, plural

_MOST_SHOWN = 10


def sweep_shapes(options: argparse.Namespace, question: Question, shapes: Sequence[Shape]) -> Exit:
    if options.certificate is not None:
        raise InputError("a sweep can find many counterexamples. -o FOLDER keeps each with its certificate.")
    if options.dimacs is not None:
        raise InputError("--dimacs writes the formula of one shape, so it does not go with a sweep.")
    folder = None if options.output is None else _folder(options.output)

    def save(record: Record) -> None:
        if folder is not None:
            files = _files(folder, record)
            output.write_json(files["instance"], record["certificate"]["instance"])
            output.write_json(files["certificate"], record["certificate"])
            goods = record["certificate"]["instance"]["goods"]
            hunt_results.write_without(files["certificate"], goods, record.get("without", ()), [])

    where = Where(options.jobs, options.scheduler, options.time_limit)
    records, stopped = records_of(shapes, question, where, options.results, save)
    common.tell_if_stopped({"stopped": stopped} if stopped else {})
    tally = Counter(record["status"] for record in records)
    if options.json:
        output.write_json(None, [_entry(*pair, folder) for pair in zip(shapes, records, strict=True)])
    else:
        for status in ("found", "undecided"):
            chosen = [pair for pair in zip(shapes, records, strict=True) if pair[1]["status"] == status]
            for shape, record in chosen[:_MOST_SHOWN]:
                name = shape.graph6() or " ".join(map(braces, shape.edges.values()))
                terminal.field(status.capitalize(), name + f": {record['reason']}" * (status == "undecided"))
            if len(chosen) > _MOST_SHOWN:
                terminal.field(status.capitalize(), f"{len(chosen) - _MOST_SHOWN:,} more, which --json lists")
        _show_verdict(question, records, tally, folder)
    return Exit.UNDECIDED if tally["undecided"] else Exit.YES if tally["found"] else Exit.NO


def _folder(path: str) -> Path:
    if path == "-" or (not Path(path).is_dir() and (Path(path).exists() or format_named_by(path))):
        raise InputError("a sweep writes to a folder. Name one.", inert(path))
    Path(path).mkdir(exist_ok=True)
    return Path(path)


def _files(folder: Path, record: Record) -> dict[str, str]:
    return {
        part: str(folder / f"{record['digest'][:12]}-{part}.json") for part in ("instance", "certificate")
    }


def _entry(shape: Shape, record: Record, folder: Path | None) -> Record:
    entry = {"graph6": shape.graph6(), "status": record["status"], "reason": record["reason"]}
    entry |= {"agents": len(shape.vertices), "edges": list(shape.edges.values())}
    entry |= {"symmetries": record["symmetries"]} if record.get("symmetries") else {}
    return entry | (_files(folder, record) if folder is not None and record["status"] == "found" else {})


def _show_verdict(
    question: Question, records: list[Record], tally: Counter[str], folder: Path | None
) -> None:
    none, trust = f" {tally['none-exists']:,} with none,", "That there are none rests on Z3"
    if question.symmetric:
        statuses = [symmetry["status"] for record in records for symmetry in record.get("symmetries", ())]
        none, trust = (
            "",
            (
                f"Z3 ruled out {statuses.count(RULED_OUT):,} of {len(statuses):,} symmetries "
                f"at {plural(question.levels or 0, 'level')}, and all those of "
                f"{plural(sum(map(is_exhausted, records)), 'shape')}. "
                "Other valuations may still give a counterexample"
            ),
        )
    terminal.field(
        "Verdict",
        f"{plural(tally.total(), 'shape')}: {tally['found']:,} found,{none} "
        f"{tally['undecided']:,} undecided. Found means {question.valuations} valuations "
        f"with no {question.sought}, confirmed by the checker. {trust}",
    )
    if folder is not None and tally["found"]:
        terminal.field("Saved", f"each counterexample with its certificate, in {inert(str(folder))}")
