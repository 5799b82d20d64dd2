"""`save`: writes an instance, or a result in any of the forms in which it is handed on."""

import os

from efx_verified.formats.allocations import allocation_csv
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.saving import instance_chunks, require_format
from efx_verified.handouts import personal
from efx_verified.handouts.conference import SYSTEMS, Export
from efx_verified.model.instance import Instance
from efx_verified.reporting.vocabulary import everyday_nouns
from efx_verified.solving.solver import Result
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import Content, source_name, write_atomically


def save(item: Instance | Result, path: str | os.PathLike[str], *, form: str | None = None) -> None:
    """Write an instance or a result's certificate as JSON. Each file is written whole or not at all.

    An instance is written as HIF if the name ends in .hif or .hif.json. A result is written as CSV or as a
    workbook if it ends in .csv or .xlsx. A name that promises another format, such as .pdf, is refused.

    With the `form` "hotcrp" or "easychair", a result is written as that system imports it. With "personal",
    the path is a folder, and gets a page for each agent.
    """
    name = os.fspath(path)
    if form not in (None, "personal", *SYSTEMS):
        raise InputError(f"expected personal, {' or '.join(SYSTEMS)}.", "form")
    if isinstance(item, Instance):
        if form:
            raise InputError("only a result can be written so, and this is an instance.", "form")
        write_atomically(name, instance_chunks(item, name))
    elif form == "personal":
        instance = _instance_of(item)
        personal.check_folder(name, instance)
        personal.write_pages(name, item.certificate or {}, everyday_nouns(instance))
    else:
        with located(source_name(name)):
            named = require_format(name, "a result", ["CSV"] if form else ["JSON", "CSV", "XLSX"])
            chunks = content(item, form or named.lower())
        write_atomically(name, chunks)


def content(result: Result, form: str) -> Content:
    """`form` is "json", "csv", "xlsx" or a conference system."""
    if result.certificate is None:
        raise InputError("an undecided result has nothing to write.")
    if form == "json":
        return json_chunks(result.certificate)
    instance = _instance_of(result)
    if form == "xlsx":
        from efx_verified.handouts.workbook import workbook

        return workbook(instance, result.certificate, result.quality)
    if form == "csv":
        return [allocation_csv(result.certificate)]
    return [Export(form, instance).text(result.certificate["allocation"])]


def _instance_of(result: Result) -> Instance:
    if result.certificate is None or "allocation" not in result.certificate:
        raise InputError("there is no allocation to write.")
    return result._instance or Instance.from_dict(result.certificate["instance"])
