"""The `efx` command: dispatch, and the exit code for each kind of failure."""

import _thread
import argparse
import contextlib
import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from efx_verified.cli import (
    check,
    count,
    crosscheck,
    generate,
    hunt,
    inspect,
    prove,
    reduce,
    report,
    solve,
    verify,
)
from efx_verified.cli.common import Exit
from efx_verified.cli.progress import progress_display
from efx_verified.support.errors import ConflictWarning, InputError, RejectedError, UndecidedError
from efx_verified.support.text import inert

_COMMANDS = (solve, verify, check, inspect, report, count, crosscheck, prove, hunt, reduce, generate)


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
        command.set_defaults(execute=module.execute)
    return parser


def main(arguments: Sequence[str] | None = None, last_act: bool = False) -> int:
    try:
        options = build_parser().parse_args(arguments, argparse.Namespace(last_act=last_act))
        with progress_display(), warnings.catch_warnings():
            warnings.simplefilter("always", ConflictWarning)
            warnings.showwarning = lambda message, *_: print(f"efx: warning: {message}", file=sys.stderr)
            code: Exit = options.execute(options)
        sys.stdout.flush()
    except RejectedError as error:
        return _fail(Exit.NO, str(error))
    except InputError as error:
        return _fail(Exit.BAD_INPUT, str(error))
    except UndecidedError as error:
        return _fail(Exit.UNDECIDED, f"undecided: {error}.")
    except KeyboardInterrupt:
        return _fail(Exit.INTERRUPTED, "interrupted.")
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    except OSError as error:
        return _fail(Exit.BAD_INPUT, inert(str(error)))
    except MemoryError:
        return _fail(Exit.UNDECIDED, "out of memory.")
    except Exception as error:
        fault = inert(f"{type(error).__name__}: {error}")
        return _fail(Exit.OUR_FAULT, f"this is a bug; please report it with the input. {fault}")
    return code


def _fail(code: Exit, message: str) -> Exit:
    print(f"efx: {message}", file=sys.stderr)
    return code


def _repeat_a_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that lands in a finaliser, and Z3's objects have many."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.02, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(lost)


def run() -> NoReturn:
    sys.unraisablehook = _repeat_a_lost_interrupt
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main(last_act=True)
    try:
        sys.stdout.flush()
    except OSError:  # already reported; keep the interpreter from reporting it again
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)
