"""The `efx` command: dispatch, and the exit code for each kind of failure."""

import argparse
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from efx_verified.cli import (
    app,
    ballot,
    check,
    checker,
    count,
    crosscheck,
    generate,
    hunt,
    inspect,
    process,
    prove,
    reduce,
    report,
    solve,
    verify,
)
from efx_verified.cli.common import Exit
from efx_verified.cli.progress import progress_display
from efx_verified.support.errors import InputError, RejectedError, UndecidedError
from efx_verified.support.text import inert

_COMMANDS = (
    app,
    solve,
    verify,
    check,
    inspect,
    report,
    ballot,
    count,
    crosscheck,
    prove,
    hunt,
    reduce,
    generate,
    checker,
)
_WITH_GARBAGE = (app, count, crosscheck, hunt)  # these do the same again and again, and need the collector


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviated flag would stop working as soon as a later release adds a similar one.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{inert(message)}. See `{self.prog} --help`.")


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"efx-verified {version('efx-verified')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="efx",
        description="EFX fair division, with certificates that anyone can check.",
        epilog="Exit codes: 0 yes, 1 no, 2 bad input, 3 undecided, 70 our own fault, 130 interrupted.",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.set_defaults(command=module)
    return parser


def main(arguments: Sequence[str] | None = None, last_act: bool = False) -> int:
    try:
        try:
            options = build_parser().parse_args(arguments, argparse.Namespace(last_act=last_act))
            paused = options.command not in _WITH_GARBAGE
            with progress_display(), process.plain_warnings(), process.collector_paused(paused):
                code: Exit = options.command.execute(options)
        finally:
            sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        code, message = _failure(KeyboardInterrupt() if process.interrupted.is_set() else error)
        if message:
            print(f"efx: {message}", file=sys.stderr)
    return code


def _failure(error: BaseException) -> tuple[Exit, str]:
    match error:
        case RejectedError():
            return Exit.NO, str(error)
        case InputError():
            return Exit.BAD_INPUT, str(error)
        case UndecidedError():
            return Exit.UNDECIDED, f"undecided: {error}."
        case KeyboardInterrupt():
            return Exit.INTERRUPTED, "interrupted."
        case BrokenPipeError():
            return Exit.BROKEN_PIPE, ""
        case OSError():
            return Exit.BAD_INPUT, inert(
                f"{error.filename}: {error.strerror}." if error.filename else str(error)
            )
        case MemoryError():
            return Exit.UNDECIDED, "out of memory."
    fault = inert(f"{type(error).__name__}: {error}")
    return Exit.OUR_FAULT, f"this is a bug; please report it with the input. {fault}"


def run() -> NoReturn:
    process.take_over()
    code = main(last_act=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the outcome stands
    sys.exit(code)
