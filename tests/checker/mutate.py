"""Mutation testing of the checker: python tests/checker/mutate.py [FUNCTION...]

Plants one small bug at a time, and runs the checker's own tests against it. Fails if a bug survives that
equivalent_mutants.toml does not explain, or if that file explains one that does not survive. Needs fork().
"""

import ast
import copy
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

import pytest

from efx_verified import checker

FOLDER = Path(__file__).resolve().parent
SOURCE = Path(checker.__file__).read_text()
# Most bugs fall to the first of these. The tests that draw from the solvers are too slow to run for each.
TESTS = [
    FOLDER / f"test_{name}.py" for name in ("rules", "agreement", "terms_agreement", "cost", "lone_file")
]
ITEMS = []  # those tests, once they are collected
SECONDS, MEMORY = 60, 4 << 30

OPERATORS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Pow: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitXor: [ast.BitOr],
}
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}


def changed(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def variants(node):
    """The wrong versions of one node."""
    match node:
        case ast.Compare(ops=ops):
            for k, op in enumerate(ops):
                yield from (
                    changed(node, ops=[*ops[:k], new(), *ops[k + 1 :]]) for new in OPERATORS[type(op)]
                )
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield from (changed(node, op=new()) for new in OPERATORS.get(type(op), []))
            yield node.left if isinstance(node, ast.BinOp) else ast.Pass()
        case ast.BoolOp(values=values):
            for k in range(len(values)):
                yield changed(node, values=[*values[:k], *values[k + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(id=name) if name in OPPOSITES:
            yield changed(node, id=OPPOSITES[name])
        case ast.If() | ast.IfExp():
            yield from (changed(node, test=ast.Constant(truth)) for truth in (True, False))
        case ast.comprehension(ifs=[_, *_]):
            yield changed(node, ifs=[])
        case (
            ast.Expr(value=ast.Call()) | ast.Raise() | ast.Continue() | ast.Assign(targets=[ast.Subscript()])
        ):
            yield ast.Pass()


def sites(node, scope):
    """Each node outside annotations, with its function's name and a way to put another in its place."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        scope = f"{scope}.{node.name}".lstrip(".")
    for field, value in ast.iter_fields(node):
        for k, child in enumerate(value if isinstance(value, list) else [value]):
            if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                holder, key = (value, k) if isinstance(value, list) else (vars(node), field)
                yield scope, child, holder, key
                yield from sites(child, scope)


def mutants():
    """Each mutant's name and source. The name holds no line number, so it outlives other edits."""
    tree, seen = ast.parse(SOURCE), Counter()
    for scope, node, holder, key in sites(tree, ""):
        for wrong in variants(node):
            before, after = (ast.unparse(part).strip().splitlines()[0][:70] for part in (node, wrong))
            seen[name := f"{scope or 'module'}: {before} => {after}"] += 1
            holder[key] = wrong
            yield name + f" #{seen[name]}" * (seen[name] > 1), ast.unparse(tree)
            holder[key] = node


def survives(mutant):
    """Whether the tests pass in a child process whose checker has been replaced by the mutant."""
    name, source = mutant
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "checker.py")).write_text(source)
        if child := os.fork():
            return name, os.waitpid(child, 0)[1] == 0
        try:
            signal.alarm(SECONDS)
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            for descriptor in (0, 1, 2):
                os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
            checker.__file__, os.environ["PYTEST_DEBUG_TEMPROOT"] = str(path), folder
            exec(compile(source, path, "exec"), vars(checker))
            for item, following in zip(ITEMS, [*ITEMS[1:], None], strict=True):
                item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
                if item.session.testsfailed:
                    os._exit(1)
            os._exit(0)
        finally:
            os._exit(1)


class Campaign:
    """A pytest plugin that takes over once the tests are collected, so that each mutant costs only a fork."""

    def __init__(self, scopes):
        self.scopes = scopes

    def is_chosen(self, name):
        return not self.scopes or name.partition(":")[0] in self.scopes

    def pytest_runtestloop(self, session):
        ITEMS.extend(session.items)
        reasons = tomllib.loads((FOLDER / "equivalent_mutants.toml").read_text())
        explained = {
            name for group in reasons["equivalent"] for name in group["mutants"] if self.is_chosen(name)
        }
        if session.testsfailed or not survives(("", SOURCE))[1]:
            pytest.exit("The tests fail with no bug planted.", 2)
        chosen, survivors = [mutant for mutant in mutants() if self.is_chosen(mutant[0])], set()
        with multiprocessing.get_context("fork").Pool() as pool:
            for name, survived in pool.imap_unordered(survives, chosen):
                survivors.update([name] * survived)
                if survived and name not in explained:
                    print(f"survived: {name}", flush=True)
        for name in sorted(explained - survivors):
            print(f"explained, but not a survivor: {name}")
        killed, equivalent = len(chosen) - len(survivors), len(survivors & explained)
        summary = f"{len(chosen)} mutants: {killed} killed, {equivalent} equivalent"
        summary += f", {len(survivors - explained)} open"
        pytest.exit(summary, int(explained != survivors))


if __name__ == "__main__":
    sys.exit(
        pytest.main(["-qs", "--tb=no", "-p", "no:cacheprovider", *map(str, TESTS)], [Campaign(sys.argv[1:])])
    )
