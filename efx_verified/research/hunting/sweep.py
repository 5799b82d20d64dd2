"""`sweep`: hunts on many shapes, one task each."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from efx_verified.certifying.verification import verify
from efx_verified.formats.graphs import Shape
from efx_verified.formats.lists.flags import TermFlags
from efx_verified.formats.loading import graphs_in, instance_in
from efx_verified.formats.options import Options
from efx_verified.model.instance import Instance
from efx_verified.research.hunting.families import Family
from efx_verified.research.hunting.hunter import hunt
from efx_verified.research.hunting.question import RULED_OUT, HuntResult, Question
from efx_verified.research.resuming import Record, ResultsFile, Where, run_cases
from efx_verified.solving.solver import Status
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, plain_options, progress
from efx_verified.support.text import doubts_among


@plain_options
def sweep(
    shapes: Iterable[Instance] | str | os.PathLike[str] | None = None,
    *,
    agents: int | None = None,
    goods: int | None = None,
    multiplicity: int | None = None,
    edge_size: int | None = None,
    method: str | None = None,
    past_bound: bool = False,
    uncovered: bool = False,
    orientation: bool = False,
    valuations: str = "additive",
    leftover: int = 0,
    symmetric: bool = False,
    levels: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    jobs: int | None = None,
    scheduler: str | None = None,
    results: str | os.PathLike[str] | None = None,
) -> list[HuntResult]:
    """`hunt` on each of some instances, each graph of a file, or each shape with up to so many `agents`.

    The results are in the order of the shapes, and `time_limit` is for one of them.
    """
    question = Question(orientation, valuations, time_limit, leftover, symmetric, levels).checked()
    family = Family(agents, goods, multiplicity, edge_size, method, past_bound, uncovered)
    if shapes is None and agents is not None:
        chosen = family.shapes(orientation)
    elif shapes is None or family != Family():
        raise InputError("give either shapes, or agents with its bounds.")
    else:
        chosen = _given(shapes)
    records, _ = records_of(chosen, question, Where(jobs, scheduler, time_limit), results, lambda _: None)
    return list(map(_result, chosen, records))


def _given(shapes: Iterable[Instance] | str | os.PathLike[str]) -> list[Shape]:
    if isinstance(shapes, str | os.PathLike):
        return _in_file(shapes)
    found = []
    for number, shape in enumerate([shapes] if isinstance(shapes, Instance) else shapes, start=1):
        with located(f"shape {number}"):
            if not isinstance(shape, Instance):
                raise InputError(f"expected an Instance, not {type(shape).__name__}.")
            shape.require_plain("hunt", "Give it the hypergraph alone.")
        found.append(Shape.of(shape))
    return found


def _in_file(path: str | os.PathLike[str]) -> list[Shape]:
    with located(source_name(path)):
        data = read_bytes(path)
    notes: list[str] = []
    if not (shapes := graphs_in(data, path, None, notes)):
        instance = instance_in(lambda: data, path, Options(), TermFlags(), ignore_constraints=False)
        shapes, notes = _given([instance]), list(instance.notes)
    for doubt in doubts_among(notes):
        warnings.warn(f"{source_name(path)}: CHECK: {doubt}", stacklevel=1)
    return shapes


def _result(shape: Shape, record: Record) -> HuntResult:
    certificate = record.get("certificate")
    return HuntResult(
        Status(record["status"]),
        record["reason"],
        None if certificate is None else Instance.from_dict(certificate["instance"]),
        certificate,
        {tuple(goods): refutation for goods, refutation in record.get("without", ())},
        record.get("symmetries", []),
        shape.instance(),
    )


def _ask(question: Question, case: tuple[str, Shape]) -> Record:
    digest, shape = case
    try:
        result = hunt(shape.instance(), **question._asdict(), jobs=1)
    except InputError as error:  # this shape is too large, which is no reason to stop the others
        result = HuntResult(Status.UNDECIDED, error.cause.removesuffix("."))
    return {
        "digest": digest,
        **question._asdict(),
        "status": result.status.value,
        "reason": result.reason,
        "certificate": result.certificate,
        "without": list(result.without.items()),
        "symmetries": result.symmetries,
    }


def records_of(
    shapes: Sequence[Shape],
    question: Question,
    where: Where,
    results: str | os.PathLike[str] | None,
    on_found: Callable[[Record], None],
) -> tuple[list[Record], str | None]:
    """A record for each shape, in their order; and why a cluster stopped, if one did."""
    log = None if results is None else ResultsFile(results, "hunt", _is_whole)
    for digest, record in list(log.records.items()) if log else ():
        if log and _may_gain(record, question.time_limit):
            del log.records[digest]
    digests = [question.digest(shape.vertices, shape.edges) for shape in shapes]
    cases, records, tally = dict(zip(digests, shapes, strict=True)), {}, Counter[str]()

    def keep(record: Record) -> None:
        records[record["digest"]] = record
        tally[record["status"]] += 1
        if record["certificate"] is not None:
            on_found(record)
        progress.info(
            "hunt: %d of %d shapes, %d found, %d undecided",
            len(records),
            len(cases),
            tally["found"],
            tally["undecided"],
        )

    stopped = run_cases(partial(_ask, question), cases.items(), log, where, keep)
    not_run = {"status": Status.UNDECIDED.value, "reason": f"not run, since {stopped}"}
    return [records.get(digest, not_run) for digest in digests], stopped


def is_exhausted(record: Record) -> bool:
    """Whether a symmetric hunt ruled out all its symmetries."""
    return {symmetry["status"] for symmetry in record.get("symmetries", ())} == {RULED_OUT}


def _may_gain(record: Record, time_limit: float | None) -> bool:
    before, now = (math.inf if limit is None else limit for limit in (record["time_limit"], time_limit))
    return record["status"] == Status.UNDECIDED.value and before < now and not is_exhausted(record)


def _is_whole(record: Record) -> bool:
    """A recorded counterexample is checked again, and must answer the question that it is filed under."""
    question = Question(**{name: record[name] for name in Question._fields if name in record})
    certificate, without = record["certificate"], record.get("without", [])
    if not isinstance(record["reason"], str) or not isinstance(question.time_limit, int | float | None):
        return False
    if Status(record["status"]) is not Status.FOUND:
        return certificate is None
    if is_exhausted(record):
        return False

    def refutes(evidence: Record) -> bool:
        return evidence["claim"] == f"no-efx-{question.noun}" and bool(verify(evidence))

    instance = certificate["instance"]
    if record["digest"] != question.digest(instance["agents"], instance["goods"]) or not refutes(certificate):
        return False
    return all(
        tuple(goods) == left and refutes(evidence) and evidence["instance"] == rest.to_dict()
        for (goods, evidence), (left, rest) in zip(
            without, question.smaller(Instance.from_dict(instance)), strict=True
        )
    )
