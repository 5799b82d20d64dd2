"""Check a certificate, and write a page to show the people involved."""

import argparse

from efx_verified.cli import common
from efx_verified.cli.common import Exit
from efx_verified.reporting.page import report
from efx_verified.support.text import inert


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERT", help="a certificate; - reads standard input")
    parser.add_argument("-o", "--output", metavar="PAGE.html", required=True, help="write the page here")


def execute(options: argparse.Namespace) -> Exit:
    common.check_output(options.output, options.certificate)
    common.write_text(options.output, [report(options.certificate)])
    if options.output != "-":
        if options.json:
            common.write_json(None, {"page": options.output})
        else:
            print(f"{inert(options.output)}: written; the certificate holds")
    return Exit.YES
