"""A page for each person, which checks the result for her on her own device."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from efx_verified.certifying.certificate import Certificate
from efx_verified.certifying.reading import embedded_instance
from efx_verified.certifying.verification import confirm
from efx_verified.formats.json_file import compact
from efx_verified.handouts.private import Private
from efx_verified.model.instance import Instance
from efx_verified.model.rules import Rules
from efx_verified.reporting.explanation import explanations
from efx_verified.reporting.rendering import checker_script, render
from efx_verified.reporting.vocabulary import Vocabulary
from efx_verified.reporting.words import Nouns
from efx_verified.support import text
from efx_verified.support.errors import InputError
from efx_verified.support.files import check_destination, write_atomically
from efx_verified.support.lots import merged
from efx_verified.support.runtime import progress

MOST_PAGES = 10_000  # each holds the whole allocation, so their size grows with the square
_MOST_BYTES = 120  # of a name in a file's name
_DEVICES = re.compile(r"(?i:con|prn|aux|nul|com.|lpt.)")


class Page(NamedTuple):
    agent: str
    file: str
    html: str


def file_names(agents: Sequence[str]) -> dict[str, str]:
    """Safe on any system, and distinct even where case and Unicode forms do not count.

    >>> list(file_names(["Ana Berg", "../ana/berg", "NUL", "Zoë"]).values())
    ['Ana Berg.html', 'ana berg (2).html', 'NUL_.html', 'Zoë.html']
    """
    files, taken = {}, set[str]()
    for agent in sorted(agents, key=lambda agent: _stem(agent) != agent):
        name, number = _stem(agent), 1
        while (key := unicodedata.normalize("NFKC", name).casefold()) in taken:
            name = f"{_stem(agent)} ({(number := number + 1)})"
        taken.add(key)
        files[agent] = f"{name}.html"
    return {agent: files[agent] for agent in agents}


def _stem(name: str) -> str:
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-_@" else " " for c in name)
    stem = " ".join(kept.split()).encode()[:_MOST_BYTES].decode(errors="ignore").strip("-@ ") or "page"
    return stem + "_" * bool(_DEVICES.fullmatch(stem))


def require_few_enough(instance: Instance) -> None:
    if len(instance.agents) > MOST_PAGES:
        raise InputError(f"personal pages are written for up to {MOST_PAGES:,} agents.")


def pages(certificate: Certificate, noun: Nouns) -> Iterator[Page]:
    """The certificate must hold, and have an allocation."""
    private = Private(certificate)
    masked = private.of_everyone()
    instance, files, worker = embedded_instance(masked), file_names(private.agents), checker_script()
    instance.nouns = noun
    bundles, common = instance.index_bundles(masked["allocation"]), Vocabulary.of(instance)
    explained = zip(private.alias, explanations(Rules(instance), bundles), strict=True)
    for done, (agent, (view, _, words)) in enumerate(explained):
        progress.info("writing personal pages: %d", done)
        hers = private.of(agent)
        if not done:  # each page checks its own, with the verified checker
            confirm(hers)
        html = render(
            "personal",
            ["checking", "personal"],
            name=text.visible(agent),
            share=list(map(text.visible, merged(instance.name_goods(bundles[view.agent])))),
            why=common(words),
            is_anonymous=private.is_anonymous,
            worker=worker,
            certificate=compact(hers).replace("<", "\\u003c"),
            viewer={
                "place": view.agent,
                "chores": instance.terms.chores,
                "vocabulary": common.sparing(agent).for_a_script(),
            },
        )
        yield Page(agent, files[agent], html)


def check_folder(folder: str, instance: Instance, inputs: Iterable[str] = ()) -> None:
    """Before any work is done."""
    require_few_enough(instance)
    if not os.path.lexists(folder):
        check_destination(folder)
    elif not Path(folder).is_dir():
        raise InputError("this is no folder. Name one for the pages.", text.inert(folder))
    else:
        inputs = list(inputs)
        for file in file_names(instance.agents).values():
            check_destination(str(Path(folder, file)), inputs)


def write_pages(folder: str, certificate: Certificate, noun: Nouns) -> None:
    try:
        Path(folder).mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}.", text.inert(folder)) from None
    for page in pages(certificate, noun):
        write_atomically(Path(folder, page.file), [page.html])


def cautions(folder: str, instance: Instance) -> Iterator[str]:
    """What could make an owner send someone the wrong page."""
    yield from namesakes(instance)
    files = file_names(instance.agents).values()
    if stale := sorted({path.name for path in Path(folder).glob("*.html")}.difference(files)):
        yield f"the folder also holds pages that are not of this result: {text.listing(stale)}"


def namesakes(instance: Instance) -> Iterator[str]:
    files = file_names(instance.agents)
    if alike := [
        f"{file} is for {agent}" for agent, file in files.items() if not file.startswith(f"{_stem(agent)}.")
    ]:
        yield f"some names give the same file name, so {text.listing(alike, 20)}"
