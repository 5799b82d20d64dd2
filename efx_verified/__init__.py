"""EFX fair division with certificates. The names in `__all__` are the whole public API."""

from efx_verified.errors import EfxError, InputError, InternalError, NotApplicableError
from efx_verified.formats.loading import load
from efx_verified.inspection import inspect
from efx_verified.model.instance import Instance
from efx_verified.research.generators import generate
from efx_verified.solver import Result, Status, solve
from efx_verified.verification import Verdict, verify

__all__ = [
    "EfxError",
    "InputError",
    "Instance",
    "InternalError",
    "NotApplicableError",
    "Result",
    "Status",
    "Verdict",
    "generate",
    "inspect",
    "load",
    "solve",
    "verify",
]
