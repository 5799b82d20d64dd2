"""The package's way to the checker: for users' certificates, and for every result of our own."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from efx_verified import checker
from efx_verified.model.instance import Instance
from efx_verified.model.tables import Oracle
from efx_verified.model.terms import FIELDS, members_of
from efx_verified.support.errors import InputError, InternalError, RejectedError, UndecidedError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.runtime import progress
from efx_verified.support.text import quote


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. A failed verdict is falsy, and `witness` holds its facts by name."""

    valid: bool
    message: str
    witness: Mapping[str, Any] = field(default_factory=dict)
    envy_free: bool = field(default=False, compare=False, repr=False)  # of a valid certificate's allocation
    bounds: tuple[checker.Reach, ...] = field(default=(), compare=False, repr=False)  # what each shows

    def __bool__(self) -> bool:
        return self.valid


def verify(
    certificate: Mapping[str, Any] | str | os.PathLike[str], *, instance: Instance | None = None
) -> Verdict:
    """Check a certificate, given as its parsed JSON or as a path.

    With `instance`, also confirm that the certificate speaks of that instance. A file that cannot be
    read as JSON raises `InputError`.
    """
    return _read_and_verify(certificate, instance)[1]


def verified(
    certificate: Mapping[str, Any] | str | os.PathLike[str], *, instance: Instance | None = None
) -> dict[str, Any]:
    """The content of a certificate that serves as input. Raises `InputError` unless it holds."""
    return verified_with_verdict(certificate, instance)[0]


def verified_with_verdict(
    certificate: Mapping[str, Any] | str | os.PathLike[str], instance: Instance | None = None
) -> tuple[dict[str, Any], Verdict]:
    document, verdict = _read_and_verify(certificate, instance)
    if not verdict:
        place = source_name(certificate) if isinstance(certificate, str | os.PathLike) else ""
        raise RejectedError(f"the certificate is rejected: {verdict.message}.", place)
    return document, verdict


def _read_and_verify(
    certificate: Mapping[str, Any] | str | os.PathLike[str], instance: Instance | None
) -> tuple[dict[str, Any], Verdict]:
    document: Any = certificate
    if isinstance(certificate, str | os.PathLike):
        try:
            with located(source_name(certificate)):
                document = parse_certificate(read_bytes(certificate))
        except checker.Rejected as error:
            return {}, Verdict(False, str(error))
    return document, _verify_document(document, instance)


def parse_certificate(data: bytes) -> Any:
    """Raises `checker.Rejected` for a repeated key."""
    progress.info("reading the certificate")
    try:
        return checker.parse(data)
    except UnicodeDecodeError:
        raise InputError("not a JSON file: it is not Unicode text. Give the certificate itself.") from None
    except ValueError as error:
        raise InputError(f"not a JSON file: {error}.") from None


@contextmanager
def auditing_callables(instance: Instance) -> Iterator[None]:
    """Afterwards, raise `InputError` if a callable was seen not to be monotone, which explains any fault."""
    try:
        yield
    except (InternalError, UndecidedError):
        _audit(instance)
        raise
    _audit(instance)


def _audit(instance: Instance) -> None:
    for valuation in instance.valuations:
        if isinstance(valuation, Oracle):
            valuation.audit()


def confirm(certificate: dict[str, Any]) -> Verdict:
    """Have a result of ours checked, before anyone sees it."""
    verdict = _verify_document(certificate, None)
    if not verdict:
        raise InternalError(f"the checker rejected our own result: {verdict.message}")
    return verdict


def _verify_document(document: Any, instance: Instance | None) -> Verdict:
    progress.info("checking the certificate")
    try:
        envy_free, reaches = checker.establish(document)
    except checker.Rejected as error:
        return Verdict(False, str(error), error.witness)
    statement = checker.statement(document)
    if instance is None or not (difference := _difference(document["instance"], instance.to_dict())):
        return Verdict(True, statement, envy_free=envy_free, bounds=tuple(reaches))
    bids = instance.unconstrained if document["format"] == "efx-certificate/1" else None
    if bids is not None and not (difference := _difference(document["instance"], bids.to_dict())):
        remark = f"It does not speak of the file's constraints ({instance.terms})"
        return Verdict(True, f"{statement}. {remark}, and may break them")
    return Verdict(False, f"the certificate is about another instance: {difference}")


def _difference(embedded: dict[str, Any], expected: dict[str, Any]) -> str | None:
    """The first difference between two valid full forms, other than order, spelling of numbers and zeros."""
    if embedded == expected:
        return None
    try:  # the expected one has been through the reader, which tidies names and drops a bonus of 0
        embedded = Instance.from_dict(embedded).to_dict()
    except InputError as error:
        return f"no file can give the embedded one: {error}"
    for noun in ("agent", "good"):
        for name in sorted(set(embedded[f"{noun}s"]) ^ set(expected[f"{noun}s"])):
            return f"only one of them has the {noun} {quote(name)}"
    for agent, valuation in expected["valuations"].items():
        if _canonical(valuation) != _canonical(embedded["valuations"][agent]):
            return f"the valuation of {quote(agent)} differs"
    for good, endpoints in expected["goods"].items():
        if set(endpoints) != set(embedded["goods"][good]):
            return f"the endpoints of {quote(good)} differ"
    for name in FIELDS:
        if _unordered(embedded.get(name)) != _unordered(expected.get(name)):
            return f'they differ in "{name}"' + ". Give the flags that it was solved with" * (
                name not in expected and name != "quotas"
            )
    return None


def _unordered(terms: Any) -> Any:
    """Lists of names, clashes and quotas have no order. Bounds are in order already."""
    if isinstance(terms, dict):
        return {name: set(entry) if isinstance(entry, list) else entry for name, entry in terms.items()}
    return set(map(_essence, terms)) if isinstance(terms, list) else terms


def _essence(entry: Any) -> Any:
    """Of a clash or a quota. A quota's name binds nobody."""
    if isinstance(entry, dict):
        return entry["per"], frozenset(entry[members_of(entry["per"])]), *entry["bounds"]
    return frozenset(entry)


def _canonical(valuation: dict[str, Any]) -> dict[str, Any]:
    def nonzero(pairs: Any) -> dict[Any, Any]:
        return {key: value for key, raw in pairs if (value := checker.number(raw, "a value"))}

    readers: dict[str, Any] = {
        "values": lambda values: nonzero(values.items()),
        "weights": lambda weights: nonzero(weights.items()),
        "bundles": lambda rows: nonzero((frozenset(row["goods"]), row["value"]) for row in rows),
        "covers": lambda covers: {good: set(elements) for good, elements in covers.items() if elements},
        "budget": lambda budget: checker.number(budget, "the budget"),
        "bonus": lambda bonus: checker.number(bonus, "the bonus"),
        "base": _canonical,
    }
    return {name: readers[name](raw) if name in readers else raw for name, raw in valuation.items()}
