"""Write a page on which each person says what she wants from a list."""

import argparse

from efx_verified.cli import output, terminal
from efx_verified.cli.common import Exit
from efx_verified.formats.lists.sources import split
from efx_verified.reporting.audience import SHOWS
from efx_verified.support import text


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("items", metavar="ITEMS", help="a row or a line for each item, with any columns that describe it")
    output.add_option(parser, "PAGE.html", "write the page here", required=True)
    add("--points", type=int, metavar="N", help="to spread (default: 100, or 1000 for over 20 items)")
    add("--ranks", type=int, metavar="K", help="ask for up to K choices in order, in place of points")
    add("--title", metavar="TEXT", help="the page's heading")
    add("--role", action="append", metavar="HEADING=ROLE", help="names or ignore; repeatable")


def execute(options: argparse.Namespace) -> Exit:
    from efx_verified.formats.lists.items import read_items
    from efx_verified.handouts.ballot import ballot_page

    output.check(options.output, "the ballot", ["HTML"], split(options.items)[0])
    items = read_items(options.items, options.role)
    output.write_text(options.output, [ballot_page(items, options.points, options.ranks, options.title)])
    names = list(items.descriptions)
    if options.output != "-" and options.json:
        output.write_json(None, {"page": options.output, "items": names, "notes": list(items.notes)})
    elif options.output != "-":
        terminal.field("Items", f"{len(names):,} ({text.listing(names, 6)})")
        if choices := text.choices_among(items.notes):
            terminal.field("Read as", "; ".join(choices))
        for doubt in text.doubts_among(items.notes):
            print(f"CHECK: {doubt}.")
        terminal.field("Ballot", text.inert(options.output))
        terminal.field("", SHOWS["ballot"])
        terminal.field(
            "Next", "send it to everyone, put the files that come back in a folder, and solve that"
        )
    return Exit.YES
