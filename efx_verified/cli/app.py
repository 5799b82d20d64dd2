"""Open a page, on this machine only, that takes a spreadsheet to a fair division."""

import argparse
import json
import threading

from efx_verified.cli.common import Exit
from efx_verified.support.runtime import progress


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help="0 is any free one; default: always the same, unless it is taken",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def execute(options: argparse.Namespace) -> Exit:
    import webbrowser

    from efx_verified.app.server import USUAL_PORT, serve

    def announce(address: str) -> None:
        words = f"{address}\nThe page is there, for this machine only. Ctrl-C ends it."
        if options.port is None and f":{USUAL_PORT}/" not in address:
            words += f"\nPort {USUAL_PORT} is taken, so the page will not show a job that was begun there."
        print(json.dumps({"address": address}) if options.json else words, flush=True)
        progress.info("serving the page")
        if not options.no_browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(options.port, announce)
    return Exit.YES
