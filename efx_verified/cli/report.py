"""Check a certificate, and write a page to show the people involved."""

import argparse

from efx_verified.cli import output
from efx_verified.cli.common import Exit
from efx_verified.reporting.page import report
from efx_verified.support.text import inert


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERT", help="a certificate; - reads standard input")
    output.add_option(parser, "PAGE.html", "write the page here", required=True)


def execute(options: argparse.Namespace) -> Exit:
    output.check(options.output, "the page", ["HTML"], options.certificate)
    output.write_text(options.output, [report(options.certificate)])
    if options.output != "-":
        if options.json:
            output.write_json(None, {"page": options.output})
        else:
            print(f"{inert(options.output)}: written; the certificate holds")
    return Exit.YES
