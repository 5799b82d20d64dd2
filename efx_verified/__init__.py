"""EFX fair division with certificates. The names in `__all__` are the whole public API.

Each is imported on first use, so that the command starts at once and can answer an early Ctrl-C.
"""

TYPE_CHECKING = False  # importing it from `typing` would take longer than the rest of this file

if TYPE_CHECKING:
    from efx_verified.certifying.audit import Audit, check
    from efx_verified.certifying.verification import Verdict, verify
    from efx_verified.formats.loading import load
    from efx_verified.handouts.ballot import ballot
    from efx_verified.handouts.saving import save
    from efx_verified.model.instance import Instance
    from efx_verified.reporting.explanation import explain
    from efx_verified.reporting.inspection import inspect
    from efx_verified.reporting.page import report
    from efx_verified.research.campaign import crosscheck
    from efx_verified.research.generators import generate
    from efx_verified.research.hunting.hunter import hunt
    from efx_verified.research.hunting.question import HuntResult
    from efx_verified.research.hunting.sweep import sweep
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
else:
    _HOMES = {
        "certifying.audit": "Audit check",
        "certifying.verification": "Verdict verify",
        "formats.loading": "load",
        "handouts.ballot": "ballot",
        "handouts.saving": "save",
        "model.instance": "Instance",
        "reporting.explanation": "explain",
        "reporting.inspection": "inspect",
        "reporting.page": "report",
        "research.campaign": "crosscheck",
        "research.generators": "generate",
        "research.hunting.hunter": "hunt",
        "research.hunting.question": "HuntResult",
        "research.hunting.sweep": "sweep",
        "research.proving.prover": "prove",
        "research.reduction": "decode reduce",
        "solving.exact": "allocations check_properties count find_partial_orientation",
        "solving.solver": "Result Status solve",
        "support.errors": "EfxError InputError InternalError NotApplicableError UndecidedError",
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "checker":
            return import_module(f"{__name__}.checker")
        for module, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"{__name__}.{module}"), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
    "ballot",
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
    "sweep",
    "verify",
]
