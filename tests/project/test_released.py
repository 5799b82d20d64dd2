"""What has been released keeps working. Add to the files in `released/`; never change what is there."""

import inspect
import json

import pytest

import efx_verified as efx
from efx_verified import checker

from support import PROJECT, command_parsers

RELEASED = PROJECT / "tests" / "released"
CERTIFICATES = sorted(RELEASED.glob("format-*/*.json"))


def surface():
    """Every command's flags, and every public callable's parameters."""
    found = {
        f"efx {name}": [flag for action in parser._actions for flag in action.option_strings]
        for name, parser in command_parsers().items()
    }
    members = {
        f"Instance.{name}": getattr(efx.Instance, name) for name in ("from_values", "from_dict", "value")
    }
    for name, member in ({name: getattr(efx, name) for name in efx.__all__} | members).items():
        parameters = [] if inspect.isclass(member) else inspect.signature(member).parameters
        found[name] = [*parameters, *(f for f in getattr(member, "__dataclass_fields__", ()) if f[0] != "_")]
    return found


def test_nothing_of_the_public_surface_is_gone():
    current = surface()
    for name, parts in json.loads((RELEASED / "surface.json").read_text()).items():
        assert set(parts) <= set(current[name]), name


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_certificates_verify_and_their_instances_open(path, write):
    instance = efx.load(write("instance.json", json.loads(path.read_text())["instance"]))
    assert efx.verify(path, instance=instance)


def test_the_samples_cover_every_claim_and_kind():
    documents = [json.loads(path.read_text()) for path in CERTIFICATES]
    assert {document["claim"] for document in documents} == set(checker.CLAIMS)
    assert {v["kind"] for d in documents for v in d["instance"]["valuations"].values()} == set(checker.KINDS)
