"""HiGHS in a process of its own, because it cannot be interrupted and may print to standard output."""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from datetime import timedelta
from typing import Any, NamedTuple

from efx_verified.support.background import interruptibly
from efx_verified.support.errors import UndecidedError

_GRACE_SECONDS = 1  # past its time limit
# Our own heuristics have found a good solution already, so HiGHS's would only cost time.
_SWITCHED_OFF = (
    "mip_allow_restart",
    *(f"mip_heuristic_run_{name}" for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")),
)


class Outcome(NamedTuple):
    is_finished: bool
    chosen: set[int] | None  # the ids of the variables above a half, in the best solution


class Highs:
    def __enter__(self) -> "Highs":
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        with suppress(OSError):
            self._child.communicate()

    def solve(self, model: Any, seconds: float, nodes: int | None, gap: float) -> Outcome:
        child: Any = self._child

        def ask() -> Outcome:
            pickle.dump((model.export_model().SerializeToString(), seconds, nodes, gap), child.stdin)
            child.stdin.flush()
            return Outcome(*pickle.load(child.stdout))

        watchdog = threading.Timer(min(seconds + _GRACE_SECONDS, threading.TIMEOUT_MAX), child.kill)
        watchdog.start()
        try:
            return interruptibly(ask, child.kill)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise UndecidedError("the integer program's solver stopped") from None
        finally:
            watchdog.cancel()


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    from ortools.math_opt import model_pb2
    from ortools.math_opt.python import mathopt
    from ortools.math_opt.solvers.highs_pb2 import HighsOptionsProto

    options = HighsOptionsProto(
        bool_options=dict.fromkeys(_SWITCHED_OFF, False),
        double_options={"mip_heuristic_effort": 0},
        int_options={"mip_pscost_minreliable": 2},
    )
    while True:
        data, seconds, nodes, gap = pickle.load(sys.stdin.buffer)
        parameters = mathopt.SolveParameters(
            time_limit=timedelta(seconds=min(seconds, 1e9)),
            node_limit=nodes,
            relative_gap_tolerance=0,
            absolute_gap_tolerance=gap,
            highs=options,
        )
        model = mathopt.Model.from_model_proto(model_pb2.ModelProto.FromString(data))
        result, reasons = (
            mathopt.solve(model, mathopt.SolverType.HIGHS, params=parameters),
            mathopt.TerminationReason,
        )
        found = result.variable_values() if result.has_primal_feasible_solution() else None
        is_finished = result.termination.reason in (reasons.OPTIMAL, reasons.INFEASIBLE)
        pickle.dump(
            (is_finished, found and {variable.id for variable, x in found.items() if x > 0.5}), answers
        )
        answers.flush()
