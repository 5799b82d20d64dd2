"""Mutation testing of the checker: python tests/checker/mutate.py [FUNCTION...]

Plants one small bug at a time, and runs the tests of this folder against it. Fails if a bug survives that
equivalent_mutants.toml does not explain, or if that file explains one that does not survive. Needs fork().
"""

import ast
import copy
import importlib.util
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

FOLDER = Path(__file__).resolve().parent
SOURCE = (FOLDER.parent.parent / "efx_verified" / "checker.py").read_text()
# Most bugs fall to the first of these, which is quick.
STAGES = [[FOLDER / "test_rules.py"], [FOLDER / "test_agreement.py"], [FOLDER]]
SECONDS, MEMORY = 240, 4 << 30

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


def passes(source, tests):
    """Whether the tests pass in a child process that has this source as its checker."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "checker.py")).write_text(source)
        if child := os.fork():
            return os.waitpid(child, 0)[1] == 0
        try:
            signal.alarm(SECONDS)
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            for descriptor in (0, 1, 2):
                os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
            spec = importlib.util.spec_from_file_location("efx_verified.checker", path)
            sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            flags = [
                "-x",
                "--tb=no",
                "--assert=plain",
                "-p",
                "no:cacheprovider",
                "--basetemp",
                f"{folder}/tmp",
            ]
            os._exit(pytest.main([*flags, *map(str, tests)]))
        finally:
            os._exit(1)


def survives(mutant):
    return mutant[0], all(passes(mutant[1], tests) for tests in STAGES)


def main(scopes):
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    importlib.import_module("hypothesis.strategies")  # once, before the forks
    reasons = tomllib.loads((FOLDER / "equivalent_mutants.toml").read_text())
    explained = {name for group in reasons["equivalent"] for name in group["mutants"]}
    if not survives(("", SOURCE))[1]:
        sys.exit("The tests fail with no bug planted.")
    chosen = [mutant for mutant in mutants() if not scopes or mutant[0].partition(":")[0] in scopes]
    survivors = set()
    with multiprocessing.get_context("fork").Pool() as pool:
        for name, survived in pool.imap_unordered(survives, chosen):
            if survived:
                survivors.add(name)
            if survived and name not in explained:
                print(f"survived: {name}", flush=True)
    stale = {name for name in explained - survivors if not scopes or name.partition(":")[0] in scopes}
    for name in sorted(stale):
        print(f"explained, but not a survivor: {name}")
    killed, equivalent = len(chosen) - len(survivors), len(survivors & explained)
    print(
        f"{len(chosen)} mutants: {killed} killed, {equivalent} equivalent, {len(survivors - explained)} open"
    )
    sys.exit(bool(stale or survivors - explained))


if __name__ == "__main__":
    main(sys.argv[1:])
