"""Build the instance of Lemma 4.1, or map its solution back."""

import argparse

from efx_verified.cli import output, reading
from efx_verified.cli.common import Exit
from efx_verified.research.reduction import decode, reduce
from efx_verified.support.errors import located
from efx_verified.support.files import source_name
from efx_verified.support.text import inert, listing


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    output.add_option(parser, "OUT", "write here instead of printing")
    parser.add_argument("--decode", metavar="CERT", help="turn this certificate for I' into one for FILE")


def execute(options: argparse.Namespace) -> Exit:
    what = "a certificate" if options.decode else "the reduced instance, which is not additive,"
    output.check(options.output, what, ["JSON"], *reading.input_files(options, options.file, options.decode))
    instance = reading.read_instance(options, options.file)
    with located(source_name(options.file)):
        reduced = reduce(instance)
    if options.decode is None:
        document = reduced.to_dict()
        summary = f"the instance of Lemma 4.1, with {reduced.summary()}"
    else:
        document = decode(instance, options.decode)
        summary = (
            f"a checked partial EFX allocation; left over: {listing(document['unallocated']) or 'nothing'}"
        )
    output.write_json(options.output, document)
    if options.output not in (None, "-"):
        if options.json:
            output.write_json(None, document)
        else:
            print(f"{inert(options.output)}: {summary}")
    return Exit.YES
