"""Fills a template to make one self-contained page, which may run only its own scripts."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from efx_verified.model import lookalikes
from efx_verified.support import text

if TYPE_CHECKING:
    import jinja2

_TEMPLATES = Path(__file__).with_name("templates")


def script(name: str) -> str:
    return (_TEMPLATES / f"{name}.js").read_text(encoding="utf-8")


def digest(source: str) -> str:
    """By which a content security policy allows a script."""
    return base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()


@cache
def _environment() -> "jinja2.Environment":
    """It keeps the templates that it has compiled."""
    import jinja2

    loader, strict = jinja2.FileSystemLoader(_TEMPLATES), jinja2.StrictUndefined
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=strict, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {f.__name__: f for f in (text.number, text.plural, text.shorten, text.span)}
    return environment


def render(template: str, script_names: Sequence[str], /, **content: object) -> str:
    scripts = {name: script(name) for name in script_names}
    hashes = list(map(digest, scripts.values()))
    page = _environment().get_template(f"{template}.html")
    return page.render(scripts=scripts, script_hashes=hashes, **content)


def checker_page() -> str:
    """The verified checker, as a page on which anyone can drop a certificate."""
    return render("verify", ["checking", "verify"], worker=checker_script())


def checker_script() -> str:
    """The checker, and what words its answer, for a web worker."""
    unseen = re.sub(r"\\U0*(\w{5})", r"\\u{\1}", lookalikes.UNSEEN)
    constants = f"const GLYPHS = {json.dumps(lookalikes.GLYPHS)}, UNSEEN = /{unseen}/gu;"
    parts = "efxcheck.generated wording lots lookalikes fine_print fingerprint own_view verify_worker"
    return "\n".join([constants, *map(script, parts.split())])
