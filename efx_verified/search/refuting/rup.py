"""Gets a RUP proof from Z3, trims it, and adds the hints that make it checkable in linear time."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from efx_verified.search.refuting.propagation import Clause, propagator_for
from efx_verified.support.errors import InputError, InternalError
from efx_verified.support.runtime import Deadline

# Z3's simplifications between restarts write steps that do not follow by unit propagation.
_NO_SIMPLIFYING = [
    f"sat.{name}=false" for name in ("asymm_branch", "elim_vars", "probing", "scc", "subsumption")
]


def trimmed_proof(premises: list[Clause], deadline: Deadline) -> dict[int, tuple[Clause, list[int]]]:
    """The steps that the empty clause needs, in order, each with the clauses that propagate to its conflict.

    Clauses are numbered from 0 through the premises and on through the untrimmed proof.
    """
    if [] in premises:
        return {len(premises): ([], [premises.index([])])}
    clauses = [*premises, *_with_units(premises, _solver_proof(premises, deadline)), []]
    propagator = propagator_for(clauses)
    needed, steps = {len(clauses) - 1}, {}
    for index in reversed(range(len(premises), len(clauses))):
        if index in needed:
            deadline.check()
            hints = propagator.hints_for(index)
            steps[index] = (clauses[index], hints)
            needed.update(hints)
    return dict(reversed(steps.items()))


def _with_units(premises: list[Clause], proof: list[Clause]) -> Iterator[Clause]:
    """From "a or b" and "a or not b", Z3 concludes "a" and writes no step for it."""
    binary = set()
    for index, clause in enumerate([*premises, *proof]):
        if index >= len(premises):
            yield clause
        for first, second in (clause, clause[::-1]) if len(clause) == 2 else ():
            binary.add((first, second))
            if (first, -second) in binary:
                yield [first]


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
        command = [_z3_program(), "-dimacs", "formula.cnf", "sat.drat.file=proof", *_NO_SIMPLIFYING]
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
