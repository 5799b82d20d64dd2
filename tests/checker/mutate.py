"""Mutation testing of the checker: python tests/checker/mutate.py [FUNCTION...]

Plants one small bug at a time, and runs the checker's own tests against it. Fails if a bug survives that
equivalent_mutants.toml does not explain, or if that file explains one that does not survive. Needs fork().
The checker is read once, and each bug goes into a temporary copy.
"""

import ast
import copy
import gc
import math
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time
import tomllib
from collections import Counter, defaultdict
from functools import partial
from pathlib import Path

import pytest

from efx_verified import checker

FOLDER = Path(__file__).resolve().parent
SOURCE = Path(checker.__file__).read_text()
# The tests that draw from the solvers are too slow to run for each bug.
NAMES = ("rules", "quota_rules", "bounds_rules", "agreement", "terms_agreement", "quota_agreement")
NAMES += ("bounds_prices", "bounds_agreement", "cost", "lone_file")
TESTS = [FOLDER / f"test_{name}.py" for name in NAMES]
ITEMS = []  # those tests
SECONDS = []  # what each takes
KILLS = defaultdict(Counter)  # for each function, how many of its mutants each test has caught in this worker
CALLERS = defaultdict(set)  # for each function of the checker, the positions of the tests that call it
# A mutant is endless once it has used this many times the processor time of all the tests.
PATIENCE, SECONDS_IF_BLOCKED, MEMORY = 3, 1800, 4 << 30
OWN_FAULT = 99  # the exit code if this script fails, as opposed to a test
NO_VERDICT = (OWN_FAULT, -signal.SIGALRM, -signal.SIGKILL, -signal.SIGTERM, -signal.SIGINT)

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
    statements, seen = ast.parse(SOURCE).body, Counter()
    texts = list(map(ast.unparse, statements))
    for k, statement in enumerate(statements):
        tree = ast.Module([statement], [])
        for scope, node, holder, key in sites(tree, ""):
            for wrong in variants(node):
                before, after = (ast.unparse(part).strip().splitlines()[0][:70] for part in (node, wrong))
                seen[name := f"{scope or 'module'}: {before} => {after}"] += 1
                holder[key] = wrong
                source = "\n".join([*texts[:k], ast.unparse(tree), *texts[k + 1 :]])
                yield name + f" #{seen[name]}" * (seen[name] > 1), source
                holder[key] = node


def silence():
    with Path(os.devnull).open("r+") as nowhere:
        for descriptor in (0, 1, 2):
            os.dup2(nowhere.fileno(), descriptor)


def run(item, following):
    item.ihook.pytest_runtest_protocol(item=item, nextitem=following)


def survey(position):
    """The seconds that a test takes, and the functions of the checker that it calls."""
    silence()
    for cached in (checker.ratio, checker.exact):  # or only the first test would be seen to call it
        cached.cache_clear()
    called, start = set(), time.perf_counter()
    sys.setprofile(lambda frame, *_: called.add(frame.f_code))
    run(ITEMS[position], None)
    sys.setprofile(None)
    names = {
        code.co_qualname.replace(".<locals>", "") for code in called if code.co_filename == checker.__file__
    }
    return time.perf_counter() - start, names


def tests_for(scope):
    """The positions of those that can notice a mutant there, the likeliest and quickest first.

    What the lone file calls is unseen, as it has its own process. It and the tests of cost seldom catch one.
    """
    seldom = {k for k, item in enumerate(ITEMS) if item.path in TESTS[-2:]}
    lone = {k for k in seldom if ITEMS[k].path == TESTS[-1]}
    callers, kills = CALLERS.get(scope, range(len(ITEMS))), KILLS[scope]
    return sorted({*callers, *lone}, key=lambda k: (k in seldom and not kills[k], SECONDS[k] / 4 ** kills[k]))


def trial(mutant, seconds=resource.RLIM_INFINITY):
    """The name, and "survived", "killed" or "undecided", from a child process that tests the mutant."""
    name, source = mutant
    scope, latest = name.partition(":")[0], multiprocessing.RawValue("i", -1)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "checker.py")).write_text(source)
        if child := os.fork():
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            KILLS[scope][latest.value] += bool(code)
            return name, "undecided" if code in NO_VERDICT else "killed" if code else "survived"
        try:
            signal.alarm(SECONDS_IF_BLOCKED)
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, resource.RLIM_INFINITY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            silence()
            checker.__file__, os.environ["PYTEST_DEBUG_TEMPROOT"] = str(path), folder
            code = compile(source, path, "exec")
            try:
                exec(code, vars(checker))
            except (Exception, SystemExit):
                os._exit(1)
            order = tests_for(scope)
            for latest.value, following in zip(order, [*(ITEMS[k] for k in order[1:]), None], strict=True):
                run(ITEMS[latest.value], following)
            os._exit(0)
        finally:
            os._exit(OWN_FAULT)


def control():
    """Stop unless the tests pass on the checker as mutants are written out. Returns their processor time."""
    before = sum(os.times()[2:4])
    if trial(("", ast.unparse(ast.parse(SOURCE))))[1] != "survived":
        pytest.exit("The tests fail with no bug planted.", 2)
    return sum(os.times()[2:4]) - before


class Campaign:
    """A pytest plugin that takes over once the tests are collected, so that each mutant costs only a fork."""

    def __init__(self, scopes):
        self.scopes, self.is_planting = scopes, False

    def is_chosen(self, name):
        return not self.scopes or name.partition(":")[0] in self.scopes

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        """The first failure ends a mutant's process, with no time spent on describing it."""
        if self.is_planting and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)

    def pytest_runtestloop(self, session):
        ITEMS.extend(session.items)
        with multiprocessing.get_context("fork").Pool(1) as pool:  # no test may leave its traces here
            surveys = pool.map(survey, range(len(ITEMS)))
        for position, (seconds, functions) in enumerate(surveys):
            SECONDS.append(seconds)
            for function in functions:
                CALLERS[function].add(position)
        self.is_planting = True
        gc.freeze()  # or each child's collector would copy every page
        reasons = tomllib.loads((FOLDER / "equivalent_mutants.toml").read_text())
        explained = {
            name for group in reasons["equivalent"] for name in group["mutants"] if self.is_chosen(name)
        }
        if session.testsfailed:
            pytest.exit("The tests cannot be collected.", 2)
        limited = partial(trial, seconds=math.ceil(PATIENCE * control()))
        chosen, found = [mutant for mutant in mutants() if self.is_chosen(mutant[0])], defaultdict(set)
        chosen.sort(key=lambda mutant: mutant[0] in explained)  # these take longest, and tell least
        with multiprocessing.get_context("fork").Pool() as pool:
            for done, (name, outcome) in enumerate(pool.imap_unordered(limited, chosen), 1):
                if done % 100 == 0:
                    print(f"{done} of {len(chosen)}", file=sys.stderr, flush=True)
                if outcome == "survived" and name in explained:
                    outcome = "equivalent"
                elif outcome != "killed":
                    print(f"{outcome}: {name}", flush=True)
                found[outcome].add(name)
        control()  # a full disk, say, would have killed every mutant since
        for name in sorted(stale := explained - found["equivalent"]):
            print(f"explained, but not a survivor: {name}")
        unsettled = found["survived"] | found["undecided"]
        summary = f"{len(chosen)} mutants: {len(found['killed'])} killed, "
        summary += f"{len(found['equivalent'])} equivalent, {len(unsettled)} open"
        pytest.exit(summary, int(bool(unsettled or stale)))


if __name__ == "__main__":
    sys.exit(
        pytest.main(["-qs", "--tb=no", "-p", "no:cacheprovider", *map(str, TESTS)], [Campaign(sys.argv[1:])])
    )
