"""EFX fair division with certificates. The names in `__all__` are the whole public API."""

from efx_verified.certifying.audit import Audit, check
from efx_verified.certifying.verification import Verdict, verify
from efx_verified.formats.loading import load
from efx_verified.formats.saving import save
from efx_verified.model.instance import Instance
from efx_verified.reporting.explanation import explain
from efx_verified.reporting.inspection import inspect
from efx_verified.reporting.page import report
from efx_verified.research.campaign import crosscheck
from efx_verified.research.generators import generate
from efx_verified.research.hunting import HuntResult, hunt
from efx_verified.research.proving.prover import prove
from efx_verified.research.reduction import decode, reduce
from efx_verified.solving.exact import allocations, check_properties, count, find_partial_orientation
from efx_verified.solving.solver import Result, Status, solve
from efx_verified.support.errors import (
    EfxError,
    InputError,
    InternalError,
    NotApplicableError,
    UndecidedError,
)

__all__ = [
    "Audit",
    "EfxError",
    "HuntResult",
    "InputError",
    "Instance",
    "InternalError",
    "NotApplicableError",
    "Result",
    "Status",
    "UndecidedError",
    "Verdict",
    "allocations",
    "check",
    "check_properties",
    "count",
    "crosscheck",
    "decode",
    "explain",
    "find_partial_orientation",
    "generate",
    "hunt",
    "inspect",
    "load",
    "prove",
    "reduce",
    "report",
    "save",
    "solve",
    "verify",
]
