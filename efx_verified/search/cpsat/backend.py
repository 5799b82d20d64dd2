"""The CP-SAT back end."""

import queue
import threading
from collections.abc import Generator
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model

from efx_verified.search.cpsat.encoding import Encoding
from efx_verified.search.cpsat.terms import efx_encoding
from efx_verified.search.problem import Holders, Problem
from efx_verified.support.background import cancel, in_background, interruptibly
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import POLL_SECONDS, Deadline

BRIEF_EFFORT = 1.5  # in CP-SAT's deterministic time, so that runs repeat


def allocations(problem: Problem, deadline: Deadline) -> Generator[Holders, None, None]:
    encoding = efx_encoding(problem, deadline)
    # Enumeration turns off much of the solver's reasoning, so the first solution comes from a plain run.
    if (solver := solve_once(encoding.model, deadline)) is not None:
        first = encoding.decode(solver)
        yield first
        yield from (holders for holders in _enumerate(encoding, deadline) if holders != first)


def new_solver(deadline: Deadline) -> cp_model.CpSolver:
    deadline.check()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1  # more would lose solutions when enumerating, and make runs differ
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = deadline.remaining()
    solver.parameters.linearization_level = 0
    # Presolve is reported to overflow on enforced constraints with large terms.
    solver.parameters.cp_model_presolve = False
    return solver


def solve_once(model: cp_model.CpModel, deadline: Deadline) -> cp_model.CpSolver | None:
    """The solver, holding a solution; or None if it says that there is none."""
    solver = new_solver(deadline)
    return (
        solver
        if is_feasible(interruptibly(lambda: solver.solve(model), solver.stop_search), deadline)
        else None
    )


def attempt(encoding: Encoding, deadline: Deadline, effort: float) -> Holders | bool:
    """A solution, or whether there may be one. The effort is in deterministic time."""
    solver = new_solver(deadline)
    solver.parameters.max_deterministic_time = effort
    status = interruptibly(lambda: solver.solve(encoding.model), solver.stop_search)
    return status == cp_model.UNKNOWN or (is_feasible(status, deadline) and encoding.decode(solver))


def is_feasible(status: Any, deadline: Deadline) -> bool:
    if status == cp_model.MODEL_INVALID:
        raise NotApplicableError("the values, scaled to integers, are too large for cpsat. Use z3 or brute")
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise deadline.expired()  # FEASIBLE is an enumeration cut short; after UNKNOWN values are garbage
    return bool(status == cp_model.OPTIMAL)


class _Relay(cp_model.CpSolverSolutionCallback):
    """Hands solutions to the consuming thread, and waits while it lags."""

    def __init__(self, encoding: Encoding) -> None:
        super().__init__()
        self.found: queue.SimpleQueue[Holders | None] = queue.SimpleQueue()
        self.room = threading.Semaphore(64)
        self._encoding = encoding

    def take(self) -> Holders | None:
        while True:
            with suppress(queue.Empty):
                return self.found.get(timeout=POLL_SECONDS)

    def on_solution_callback(self) -> None:
        self.found.put(self._encoding.decode(self))
        # A consumer that never returns must not keep the interpreter from exiting.
        while not self.room.acquire(timeout=POLL_SECONDS):
            if not threading.main_thread().is_alive():
                self.stop_search()
                return


def _enumerate(encoding: Encoding, deadline: Deadline) -> Generator[Holders, None, None]:
    solver, relay = new_solver(deadline), _Relay(encoding)
    solver.parameters.enumerate_all_solutions = True
    outcome = in_background(lambda: solver.solve(encoding.model, relay))
    outcome.add_done_callback(lambda _: relay.found.put(None))

    def stop() -> None:
        solver.stop_search()
        relay.room.release(64)

    try:
        while (holders := relay.take()) is not None:
            yield holders
            relay.room.release()
        is_feasible(outcome.result(), deadline)
    finally:
        cancel(outcome, stop)
