"""The files that `efx solve` writes: their flags, the checks before it solves, and who sees what in each."""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

from efx_verified.cli import common, output, reading
from efx_verified.handouts import personal
from efx_verified.handouts.conference import SYSTEMS, Export
from efx_verified.handouts.saving import content
from efx_verified.model.instance import Instance
from efx_verified.reporting.audience import SHOWS
from efx_verified.reporting.vocabulary import everyday_nouns
from efx_verified.solving.solver import Result
from efx_verified.support import text
from efx_verified.support.errors import InputError, located


class _File(NamedTuple):
    path: str
    form: str
    label: str
    what: str
    shows: str


def add_options(group: common.Options) -> None:
    output.add_option(group, "CERT", "write the certificate here; it holds everyone's values")
    output.add_option(group, "PATH", "write the allocation here, as plain rows", ["--csv"])
    output.add_option(group, "PATH", "write a workbook with lists to print", ["--xlsx"])
    group.add_argument(
        "--export",
        action="append",
        metavar="SYSTEM=PATH",
        help=f"write the assignment as {' or '.join(SYSTEMS)} imports it; repeatable",
    )
    group.add_argument(
        "--personal", metavar="FOLDER", help="write a page for each agent, with her values alone"
    )


class Handouts:
    def __init__(self, options: argparse.Namespace) -> None:
        if options.output is not None and options.output.lower().endswith(".csv"):
            raise InputError(
                "-o writes the certificate, which is JSON. For the allocation as CSV, use --csv."
            )
        if options.personal == "-":
            raise InputError("--personal needs a folder.")
        files = [
            _File(options.output, "json", "Certificate", "the certificate", SHOWS["certificate"]),
            _File(options.csv, "csv", "CSV", "the allocation", SHOWS["csv"]),
            _File(options.xlsx, "xlsx", "Workbook", "the workbook", SHOWS["xlsx"]),
            *map(_export, options.export or ()),
        ]
        self._files, self._folder = [file for file in files if file.path is not None], options.personal
        self.is_printing = any(file.path == "-" for file in self._files)
        printed = "-" if options.json and options.output != "-" else None
        output.check_apart(*(file.path for file in self._files), self._folder, printed)
        self._inputs = list(filter(None, reading.input_files(options, options.file, options.keep)))
        for file in self._files:
            output.check(
                file.path, file.what, ["CSV" if file.form in SYSTEMS else file.form.upper()], *self._inputs
            )

    def check_against(self, instance: Instance) -> None:
        for file in self._files:
            if file.form in SYSTEMS:
                with located(f"--export {file.form}"):
                    Export(file.form, instance)
        if self._folder is not None:
            personal.check_folder(self._folder, instance, self._inputs)

    def write(self, result: Result, instance: Instance) -> Iterator[tuple[str, str]]:
        """Gives a labelled line for each file. A certificate for standard output is left to the caller."""
        for file in self._files:
            if (result.certificate if file.form == "json" else result.allocation) is None:
                yield from [(file.label, "not written, since there is no allocation")] * (file.form != "json")
            elif (file.form, file.path) != ("json", "-"):
                output.write_text(file.path, content(result, file.form))
                yield from [(file.label, text.inert(file.path)), ("", file.shows)] * (file.path != "-")
        if self._folder is not None and (result.certificate is None or result.allocation is None):
            yield "Pages", "not written, since there is no allocation"
        elif self._folder is not None and result.certificate is not None:
            personal.write_pages(self._folder, result.certificate, everyday_nouns(instance))
            yield "Pages", f"{len(instance.agents):,} in {text.inert(self._folder)}"
            yield "", SHOWS["personal"]
            yield from (("CHECK", f"{words}.") for words in personal.cautions(self._folder, instance))


def _export(given: str) -> _File:
    system, _, path = given.partition("=")
    if (system := system.strip().lower()) not in SYSTEMS or not path:
        raise InputError(f"expected {' or '.join(f'{name}=PATH' for name in SYSTEMS)}.", "--export")
    return _File(output.destination(path), system, "Import", "the import", SHOWS["export"])
