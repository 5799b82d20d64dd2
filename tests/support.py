"""Paths that the tests share."""

from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
CORPUS = PROJECT / "certificates"
TRAPS = PROJECT / "tests" / "traps"
SHARED = PROJECT.parent / "shared"
LAB_SPACE = CORPUS / "lab-space" / "instance.json"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="needs the third-party data in ../shared, which the project does not ship"
)
