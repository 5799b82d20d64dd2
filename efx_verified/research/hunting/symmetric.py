"""A symmetric hunt: tries each symmetry, the smallest first, with budgets of conflicts that grow."""

import math
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from efx_verified.formats.graphs import Shape
from efx_verified.model.instance import Instance
from efx_verified.research.hunting.kinds import Kinds, Values
from efx_verified.research.hunting.levels import Levels
from efx_verified.research.hunting.question import FOUND, OPEN, RULED_OUT, HuntResult, Question
from efx_verified.research.hunting.symmetries import MOST_BUNDLES, Symmetry, cycles, symmetries
from efx_verified.research.resuming import Record, ResultsFile, Where, digest_of, run_cases
from efx_verified.search.smt.session import ConflictsSpent
from efx_verified.solving.solver import Status
from efx_verified.support.errors import InputError, UndecidedError
from efx_verified.support.runtime import Deadline, progress
from efx_verified.support.text import inert, plural

_FIRST_CONFLICTS = 30_000
_GROWTH = 4
_TRIES = 9  # Z3 counts conflicts in 32 bits


class _Attempt(NamedTuple):
    shape: Shape
    question: Question  # with the time that is left
    symmetry: Symmetry
    earlier: int  # attempts at this symmetry


class _Ended(Exception):
    """No further attempt is needed."""


def _attempt(case: tuple[str, _Attempt]) -> Record:
    digest, (shape, question, symmetry, earlier) = case
    assert question.levels is not None
    problem, deadline = question.problem(shape.instance()), Deadline(question.time_limit)
    conflicts = _FIRST_CONFLICTS * _GROWTH**earlier
    record = {"digest": digest, **_described(symmetry, problem.instance), "levels": question.levels}
    try:
        values = Levels(problem, symmetry, question.levels, earlier, deadline).search(conflicts)
    except ConflictsSpent:
        return record | {"status": OPEN, "conflicts": conflicts}
    return record | ({"status": RULED_OUT} if values is None else {"status": FOUND, "values": values})


def _described(symmetry: Symmetry, shape: Instance) -> Record:
    return {
        "agents": [
            [shape.agents[agent] for agent in cycle] for cycle in cycles(symmetry.agents) if len(cycle) > 1
        ],
        "goods": [[shape.name_goods(kind) for kind in ring] for ring in symmetry.rings],
    }


def _is_whole(record: Record) -> bool:
    if record["status"] == FOUND:
        return all(
            type(value) is int and 0 <= value <= record["levels"] for row in record["values"] for value in row
        )
    return record["status"] in (RULED_OUT, OPEN)


class SymmetricHunt:
    def __init__(self, shape: Instance, question: Question) -> None:
        self.question, self.problem = question, question.problem(shape)
        self.shape, self.deadline = Shape.of(shape), Deadline(question.time_limit)
        self.statuses: dict[Symmetry, str] = {}
        self._about = question.digest(self.shape.vertices, self.shape.edges)
        self._asked: dict[str, Symmetry] = {}
        self._candidate: tuple[Kinds, Values] | None = None

    def run(self, where: Where, results: str | os.PathLike[str] | None) -> HuntResult:
        log = None if results is None else ResultsFile(results, "symmetric-hunt", _is_whole)
        try:
            stopped = self._search(where, log)
            result = self._fruitless(stopped) if self._candidate is None else self._certified(results)
        except UndecidedError as error:
            is_late = self.deadline.remaining() < 0.1 and self._candidate is None
            result = self._fruitless(str(self.deadline.expired() if is_late else error))
        shape = self.problem.instance
        tried = [_described(one, shape) | {"status": status} for one, status in self.statuses.items()]
        return replace(result, symmetries=tried)

    def _search(self, where: Where, log: ResultsFile | None) -> str | None:
        """Returns why a cluster stopped, if one did."""
        if not (listed := symmetries(self.problem, self.deadline)):
            raise InputError(
                f"a symmetric hunt takes at most {MOST_BUNDLES:,} different bundles at an agent, and no "
                "kinds bring this shape within that. Only goods with the same endpoints can be of one kind."
            )
        self.statuses = {symmetry: OPEN for _, symmetry in listed}
        self._asked = {self._digest(one, earlier): one for one in self.statuses for earlier in range(_TRIES)}
        with suppress(_Ended):
            for digest, record in log.records.items() if log else ():
                if digest in self._asked:
                    self._note(record)
            return run_cases(_attempt, self._attempts(listed), log, where, self._note, self.deadline)
        return None

    def _digest(self, symmetry: Symmetry, earlier: int) -> str:
        return digest_of(self._about, symmetry, earlier)

    def _attempts(self, listed: list[tuple[float, Symmetry]]) -> Iterator[tuple[str, _Attempt]]:
        """A larger budget waits as long as a symmetry that is so much larger. So the order is known ahead."""
        turns = sorted(
            (cost + earlier * math.log(_GROWTH), earlier, symmetry)
            for cost, symmetry in listed
            for earlier in range(_TRIES)
        )
        for _, earlier, symmetry in turns:
            if self.statuses[symmetry] != RULED_OUT:
                question = self.question._replace(time_limit=self.deadline.remaining())
                yield self._digest(symmetry, earlier), _Attempt(self.shape, question, symmetry, earlier)

    def _note(self, record: Record) -> None:
        symmetry = self._asked[record["digest"]]
        if self.statuses[symmetry] != RULED_OUT:
            self.statuses[symmetry] = record["status"]
        if record["status"] == FOUND:
            self._candidate = Kinds(self.problem, symmetry.kinds), record["values"]
            raise _Ended
        ruled_out = Counter(self.statuses.values())[RULED_OUT]
        progress.info("hunting: %d of %d symmetries ruled out", ruled_out, len(self.statuses))
        if ruled_out == len(self.statuses):
            raise _Ended

    def _certified(self, results: str | os.PathLike[str] | None) -> HuntResult:
        assert self._candidate is not None
        kinds, values = self._candidate
        if results is not None and not kinds.is_counterexample(values, self.deadline):
            cause = 'its line with the status "found" is damaged. Delete it, and its case will run again.'
            raise InputError(cause, inert(os.fspath(results)))
        return self.question.certified(kinds.instance(values), self.deadline)

    def _fruitless(self, cause: str | None) -> HuntResult:
        total, ruled_out = len(self.statuses), Counter(self.statuses.values())[RULED_OUT]
        share = (
            f"{ruled_out:,} of {total:,} {'symmetry' if total == 1 else 'symmetries'}"
            if total
            else "0 symmetries"
        )
        parts = [
            f"ruled out {share}, at {plural(self.question.levels or 0, 'level')}",
            *filter(None, [cause]),
            "other valuations may still give a counterexample",
        ]
        return HuntResult(Status.UNDECIDED, "; ".join(parts))
