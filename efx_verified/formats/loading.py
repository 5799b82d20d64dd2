"""Chooses the reader for a file."""

import os
from pathlib import Path

from efx_verified.errors import located
from efx_verified.files import read_bytes, source_name
from efx_verified.formats.csv_file import instance_from_csv
from efx_verified.formats.decoding import decode
from efx_verified.formats.json_file import instance_from_json, parse_json
from efx_verified.model.instance import Instance
from efx_verified.runtime import collector_paused, progress


def load(path: str | os.PathLike[str]) -> Instance:
    """Read an instance from a JSON or CSV file, or from standard input if `path` is "-"."""
    progress.info("reading %s", source_name(path))
    with located(source_name(path)), collector_paused():
        text = decode(read_bytes(path))
        suffix = Path(path).suffix.lower()
        if suffix == ".json" or (suffix != ".csv" and text.lstrip()[0] in "{["):
            return instance_from_json(parse_json(text))
        return instance_from_csv(text)
