"""The library leaves its host's process alone, and takes what its host's libraries hand it."""

import gc
import json
import logging
import shutil
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import efx_verified as efx
from efx_verified.search.refuting import rup

from support import LAB_SPACE


def process_state():
    return gc.isenabled(), gc.get_threshold(), list(warnings.filters), logging.getLogger("distributed").level


def test_threads_change_no_state_of_the_process_even_for_a_moment(tmp_path):
    book = openpyxl.Workbook()
    for row in (["agent", "x"], ["ana", 1]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    seen = []

    def watching(goods):
        seen.append(process_state())
        return len(goods)

    def work(_):
        efx.load(tmp_path / "t.xlsx")
        instance = efx.Instance.from_values({"ana": watching, "ben": watching}, goods=list("xyz"))
        efx.check(instance, efx.solve(instance).allocation)

    efx.crosscheck(count=1)  # imports every library, each of which may add a filter of its own
    before = process_state()
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(work, range(40)))
    efx.crosscheck(count=2, jobs=2)
    assert seen and all(state == before for state in [*seen, process_state()])


def test_numpy_and_pandas_values_serve_as_options():
    frame, two = pd.DataFrame({"x": [1, 2, 3], "y": [3, 1, 2]}), np.int64(2)
    instance = efx.Instance.from_values(frame.to_numpy(), goods=frame.columns)
    assert instance.to_dict() == efx.Instance.from_values(frame, goods=frame.columns).to_dict()
    result = efx.solve(instance, method="local-search", seed=two, time_limit=np.float32(9))
    assert json.loads(json.dumps(result.certificate))["notes"]["seed"] == 2
    assert efx.check(instance, {"0": np.array(["x"])}).ef1
    assert (
        efx.generate("dense", agents=two, goods=two, seed=two).to_dict()
        == efx.generate("dense", agents=2, goods=2, seed=2).to_dict()
    )
    assert efx.find_partial_orientation(efx.load(LAB_SPACE), theorem=np.int32(1), root="ana")
    assert json.dumps(efx.prove(agents=two, jobs=np.int64(1)))


@pytest.mark.parametrize("folder", ["target/bin", "on-path"])
def test_z3_is_found_without_its_metadata(folder, tmp_path, monkeypatch):
    import z3

    def missing(name):
        raise metadata.PackageNotFoundError(name)

    real = Path(rup._z3_program())
    monkeypatch.setattr(
        rup, "metadata", SimpleNamespace(files=missing, PackageNotFoundError=metadata.PackageNotFoundError)
    )
    monkeypatch.setattr(z3, "__file__", str(tmp_path / "target" / "z3" / "__init__.py"))
    monkeypatch.setenv("PATH", str(tmp_path / "on-path"))
    with pytest.raises(efx.InputError, match="needs the z3 executable"):
        rup._z3_program.__wrapped__()
    (tmp_path / folder).mkdir(parents=True)
    shutil.copy(real, tmp_path / folder)
    assert rup._z3_program.__wrapped__() == str(tmp_path / folder / real.name)


def test_every_public_name_can_be_imported():
    assert all(getattr(efx, name).__name__ == name and name in dir(efx) for name in efx.__all__)
    assert not hasattr(efx, "absent")
