"""Gets a RUP proof from Z3, trims it, and adds the hints that make it checkable in linear time."""

import shutil
import subprocess
import tempfile
from collections import defaultdict
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from efx_verified.support.errors import InputError, InternalError
from efx_verified.support.runtime import Deadline

Clause = list[int]


def trimmed_proof(premises: list[Clause], deadline: Deadline) -> dict[int, tuple[Clause, list[int]]]:
    """The steps that the empty clause needs, in order, each with the clauses that propagate to its conflict.

    Clauses are numbered from 0 through the premises and on through the untrimmed proof.
    """
    if [] in premises:
        return {len(premises): ([], [premises.index([])])}
    clauses = [*premises, *_solver_proof(premises, deadline), []]
    propagator = _Propagator(clauses)
    needed, steps = {len(clauses) - 1}, {}
    for index in reversed(range(len(premises), len(clauses))):
        if index in needed:
            deadline.check()
            hints = propagator.hints_for(index)
            steps[index] = (clauses[index], hints)
            needed.update(hints)
    return dict(reversed(steps.items()))


@cache
def _z3_program() -> str:
    """The executable in the z3-solver wheel. Proofs written through the Python API can be incomplete."""
    import z3

    with suppress(metadata.PackageNotFoundError):
        for file in metadata.files("z3-solver") or ():
            if file.name in ("z3", "z3.exe") and Path(file.locate()).is_file():
                return str(file.locate())
    # `pip install --target` puts it in a folder beside the package, and records a wrong path.
    beside = Path(z3.__file__).parent.parent / "bin"
    if program := shutil.which("z3", path=beside) or shutil.which("z3"):
        return program
    raise InputError("a proof needs the z3 executable. Reinstall z3-solver, or put z3 on the PATH.")


def _solver_proof(premises: list[Clause], deadline: Deadline) -> list[Clause]:
    variables = max(abs(literal) for clause in premises for literal in clause)
    lines = [f"p cnf {variables} {len(premises)}", *(" ".join(map(str, [*c, 0])) for c in premises)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "formula.cnf").write_text("\n".join(lines) + "\n")
        # Z3 5.0.0 to 5.3.1 do nothing at all if the proof's name ends in .drat.
        command = [_z3_program(), "-dimacs", "formula.cnf", "sat.drat.file=proof"]
        try:
            timeout = min(deadline.remaining(), 1e6)
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            raise deadline.expired() from None
        if "s UNSATISFIABLE" not in done.stdout:
            raise InternalError(f"z3 did not confirm its own refutation: {(done.stdout + done.stderr)[:200]}")
        with Path(folder, "proof").open() as proof:
            added = (line.split()[:-1] for line in proof if line[0] in "-123456789")
            return [list(dict.fromkeys(map(int, literals))) for literals in added]


class _Propagator:
    """Unit propagation with two watched literals. It is asked about ever earlier clauses."""

    def __init__(self, clauses: list[Clause]) -> None:
        self._clauses = [list(clause) for clause in clauses]
        self._units = [index for index, clause in enumerate(clauses) if len(clause) == 1]
        self._watching: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in clause[:2] if len(clause) > 1 else ():
                self._watching[literal].append(index)

    def hints_for(self, step: int) -> list[int]:
        # Each true literal, in the order of assignment, with the clause that forced it.
        reasons: dict[int, int | None] = {-literal: None for literal in self._clauses[step]}
        conflict = self._propagate(reasons, step)
        wanted, hints = {-literal for literal in self._clauses[conflict]}, [conflict]
        for literal, reason in reversed(reasons.items()):
            if literal in wanted and reason is not None:
                hints.append(reason)
                wanted.update(-other for other in self._clauses[reason] if other != literal)
        return hints[::-1]

    def _propagate(self, true: dict[int, int | None], limit: int) -> int:
        """A clause before `limit` that becomes false."""
        clauses, watching = self._clauses, self._watching
        for index in self._units:
            if index < limit:
                if -clauses[index][0] in true:
                    return index
                true.setdefault(clauses[index][0], index)
        trail = list(true)
        for literal in trail:
            watchers, watching[-literal] = watching[-literal], []
            for position, index in enumerate(watchers):
                if index >= limit:
                    continue
                clause = clauses[index]
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], clause[0]
                first = clause[0]
                spare = (
                    0
                    if first in true
                    else next((k for k in range(2, len(clause)) if -clause[k] not in true), 0)
                )
                if spare:
                    clause[1], clause[spare] = clause[spare], clause[1]
                watching[clause[1]].append(index)
                if not spare and first not in true:
                    if -first in true:
                        watching[-literal] += watchers[position + 1 :]
                        return index
                    true[first] = index
                    trail.append(first)
        raise InternalError("a step of the solver's proof does not follow by unit propagation")
