"""Write the checker: one Python file that verifies certificates with nothing installed."""

import argparse
from pathlib import Path

from efx_verified import checker
from efx_verified.cli import output
from efx_verified.cli.common import Exit
from efx_verified.support.text import inert


def configure(parser: argparse.ArgumentParser) -> None:
    output.add_option(parser, "PATH", "write it here, such as checker.py, instead of printing")


def execute(options: argparse.Namespace) -> Exit:
    output.check(options.output, "the checker", ["Python"], checker.__file__)
    source = Path(checker.__file__).read_bytes().decode()
    if options.output is not None or not options.json:
        output.write_text(options.output, [source])
    if options.output is None and options.json:
        output.write_json(None, {"source": source})
    elif options.output not in (None, "-"):
        if options.json:
            output.write_json(None, {"checker": options.output})
        else:
            print(f"{inert(options.output)}: written. Run it as: python3 {inert(options.output)} CERTIFICATE")
    return Exit.YES
