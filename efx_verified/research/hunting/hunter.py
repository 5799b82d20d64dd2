"""`hunt`: looks for valuations on a given hypergraph that admit no EFX allocation, or no EFX orientation."""

import os
from dataclasses import replace

from efx_verified.model.instance import Instance
from efx_verified.research.hunting.question import HuntResult, Question
from efx_verified.research.resuming import Where
from efx_verified.solving.solver import Status
from efx_verified.support.errors import InputError, UndecidedError
from efx_verified.support.files import check_destination
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, Deadline, plain_options


@plain_options
def hunt(
    instance: Instance,
    *,
    orientation: bool = False,
    valuations: str = "additive",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    leftover: int = 0,
    symmetric: bool = False,
    levels: int | None = None,
    dimacs: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    results: str | os.PathLike[str] | None = None,
) -> HuntResult:
    """Search the valuations on the instance's hypergraph for a counterexample. Its own values are ignored.

    `jobs`, `scheduler` and `results` are for the symmetries of a symmetric hunt.
    """
    question = Question(orientation, valuations, time_limit, leftover, symmetric, levels).checked()
    if dimacs is not None:
        if symmetric or valuations != "monotone":
            raise InputError("--dimacs needs --valuations monotone, and no --symmetric.")
        check_destination(os.fspath(dimacs))
    if symmetric:
        from efx_verified.research.hunting.symmetric import SymmetricHunt

        result = SymmetricHunt(instance, question).run(Where(jobs, scheduler, time_limit), results)
    elif results is not None or scheduler is not None:
        raise InputError("--results and --scheduler are for a sweep, or for --symmetric.")
    else:
        result = _among_all(instance, question, dimacs)
    return replace(result, shape=instance)


def _among_all(shape: Instance, question: Question, dimacs: str | os.PathLike[str] | None) -> HuntResult:
    from efx_verified.research.hunting.adversary import Adversary
    from efx_verified.research.hunting.dimacs import written

    problem = question.problem(shape)
    try:
        with written(dimacs, problem, question) as kept:
            deadline = Deadline(question.time_limit)
            found = Adversary(problem, question.valuations, deadline.part(0.9), kept).small_counterexample()
        if found is not None:
            return question.certified(found, deadline)
    except UndecidedError as error:
        return HuntResult(Status.UNDECIDED, str(error))
    reason = f"all {question.valuations} valuations on this hypergraph admit an {question.sought}"
    return HuntResult(Status.NONE_EXISTS, f"{reason}. This rests on Z3, and has no certificate")
