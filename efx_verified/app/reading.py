"""Steps 1 to 3 for the page: what each file is for, how the answers were read, and whether all adds up."""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import Any

from efx_verified.app import grid
from efx_verified.app.problem import Problem
from efx_verified.app.remedies import parts_of, plain
from efx_verified.formats.lists.sources import Sources, split
from efx_verified.formats.loading import opened
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.inferring.inference import infer_layout
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Details, Instance
from efx_verified.reporting.inspection import about_terms
from efx_verified.reporting.kinds import AGENT_WORDS, GOOD_WORDS, KINDS
from efx_verified.reporting.vocabulary import Vocabulary
from efx_verified.support import text
from efx_verified.support.errors import InputError
from efx_verified.support.files import read_bytes

_MOST_NAMES, _MOST_GROUPS = 5000, 200
_WORDS = ("agent", "agents", "an agent", "good", "goods", "a good", "seat", "seats")


def vocabulary(problem: Problem, *spared: str) -> Vocabulary:
    """It leaves her names alone, as far as they are known."""
    names = [*spared, *problem.job.files, *(part.path for part in problem.parts)]
    with suppress(InputError):
        base = problem.base
        details = (*base.agent_details.values(), *base.good_details.values())
        names += [*base.agents, *base.goods, *{each for row in details for each in (*row, *row.values())}]
    return Vocabulary(problem.noun, [*names, *(rule.name for rule in problem.job.rules)])


def describe(problem: Problem) -> dict[str, Any]:
    return _View(problem).whole()


class _View:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sheet, self.layout = _sheet_of(problem)
        self.grid = self.sheet and grid.of_sheet(self.sheet, self.layout)

    @cached_property
    def say(self) -> Vocabulary:
        cells = {cell for row in self.grid["rows"] for cell in row} if self.grid else ()
        return vocabulary(self.problem, *(cell for cell in cells if not cell.islower()))

    def whole(self) -> dict[str, Any]:
        """Even a file that is refused shows its sheet, since a click there may be all that it needs."""
        problem, say = self.problem, self.say
        if self.grid:
            self.grid["roles"] = {
                at: (role, plain(why, say)) for at, (role, why) in self.grid["roles"].items()
            }
        view: dict[str, Any] = {
            "parts": [
                {"path": path, "file": split(path)[0], "use": use, "why": plain(why, say)}
                for path, use, why, _ in problem.parts
            ],
            "words": {word: say(word) for word in _WORDS},
            "grid": self.grid,
        }
        try:
            base = problem.base
        except InputError as error:
            return view | {"error": self._placed(str(error))}
        instance, terms = self._terms()
        return view | {
            "grid": self.grid or grid.of_values(base),
            "agents": _side(base.agents, base.agent_details),
            "goods": _side(base.goods, base.good_details),
            "totals": _totals(base),
            "notes": parts_of("; ".join(text.choices_among(base.notes)), say),
            "doubts": list(map(self._placed, problem.doubts_about(instance))),
            "kind": self._kind(),
            "stated": base.terms.stated,
            "places": {base.goods[g]: text.span(*span) for g, span in base.terms.seats.items()},
            "terms": terms,
        }

    def _kind(self) -> dict[str, Any]:
        kind, (proposed, why) = self.problem.kind, self.problem.proposal
        usual = {"seats": KINDS[kind].seats, "load": KINDS[kind].load}
        words = {"agent": AGENT_WORDS, "good": GOOD_WORDS}
        return {"name": kind, "proposed": proposed, "why": why, "usual": usual, "words": words}

    def _terms(self) -> tuple[Instance, dict[str, Any]]:
        try:
            self.problem.require_all_decided()
            instance = self.problem.instance
        except InputError as error:
            return self.problem.base, {"error": parts_of(error.cause, self.say)}
        facts = about_terms(instance) if instance.terms else {}
        said = {name: plain(facts[name], self.say) for name in ("obstacle", "advice") if name in facts}
        summary = self.say("; ".join(facts.get("described", ())))
        return instance, said | {"summary": summary, "feasible": facts.get("feasible")}

    def _placed(self, message: str) -> dict[str, Any]:
        """With the row and the column of the answers that it is about, where it names any."""
        sheet, layout = self.sheet, self.layout
        if sheet and layout and (line := layout.doubted.get(message)):
            return {"parts": parts_of(message, self.say, sheet.address(line)), line.axis: line.at}
        others = (part.path for part in self.problem.parts if part.use != "answers")
        is_elsewhere = any(f"{path}{mark}" in message for path in others for mark in ",:")
        place = grid.place_of(message, sheet, layout) if sheet and not is_elsewhere else {}
        return {"parts": parts_of(message, self.say), **place}


def _sheet_of(problem: Problem) -> tuple[Sheet | None, Layout | None]:
    """As far as they can be had. Reading the instance then says what is wrong."""
    sheet = layout = cells = None
    with suppress(InputError):
        cells = problem.cells
    with suppress(InputError):
        file, options = problem.source(cells)
        found = opened(read_bytes(file), file, options, [], problem.job.ignore_constraints)
        if isinstance(found, Sheet):
            sheet = found
            options = Sources(problem.flags({}).paths()).share_out(options, sheet.rows, [])
            layout = infer_layout(sheet, CellValues(options, sheet, []), options)[0]
    return sheet, layout


def _side(names: tuple[str, ...], details: Details) -> dict[str, Any]:
    """`columns` has those that sort the names into groups, with their values."""
    counts: dict[str, Counter[str]] = {}
    for row in details.values():
        for heading, cell in row.items():
            counts.setdefault(heading, Counter())[cell] += 1
    columns = {
        heading: sorted(filter(None, cells))
        for heading, cells in counts.items()
        if len(cells) <= min(_MOST_GROUPS, len(names) - 1)
    }
    return {"count": len(names), "names": names[:_MOST_NAMES], "columns": list(columns.items())}


def _totals(instance: Instance) -> list[tuple[str, str]]:
    return [
        (name, text.number(instance.worth(agent, instance.graph.edges_at[agent])))
        for agent, name in enumerate(instance.agents[:_MOST_GROUPS])
    ]
