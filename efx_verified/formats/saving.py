"""Chooses the writer for an instance or a result, by the file's name."""

import os
from collections.abc import Iterable

from efx_verified.formats.allocations import allocation_csv
from efx_verified.formats.hif import hif_chunks
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.loading import is_hif_name
from efx_verified.model.instance import Instance
from efx_verified.solving.solver import Result
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import source_name, write_atomically


def save(item: Instance | Result, path: str | os.PathLike[str]) -> None:
    """Write an instance or a result's certificate as JSON, whole or not at all.

    An instance is written as HIF if the name ends in .hif or .hif.json, and a result's allocation as CSV
    if the name ends in .csv.
    """
    name = os.fspath(path)
    with located(source_name(name)):
        chunks = _instance_chunks(item, name) if isinstance(item, Instance) else _result_chunks(item, name)
    write_atomically(name, chunks)


def _instance_chunks(instance: Instance, name: str) -> Iterable[str]:
    if name.lower().endswith((".csv", ".tsv", ".xlsx")):
        raise InputError("an instance is written as JSON or HIF. Name a .json or .hif.json file.")
    return list(hif_chunks(instance)) if is_hif_name(name) else json_chunks(instance.to_dict())


def _result_chunks(result: Result, name: str) -> Iterable[str]:
    if result.certificate is None:
        raise InputError("an undecided result has nothing to write.")
    if not name.lower().endswith(".csv"):
        return json_chunks(result.certificate)
    if result.allocation is None:
        raise InputError("there is no allocation to write.")
    return [allocation_csv(result.allocation, result.unallocated)]
