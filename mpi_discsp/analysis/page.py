"""Fills a template to make a page that needs no other file and no network.

Users' text is escaped by the template engine, or by matplotlib. Should that ever fail, the page's
content security policy still lets no script run but our own.
"""

from __future__ import annotations

import io
import re
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

import matplotlib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from mpi_discsp import __version__
from mpi_discsp.analysis import style

_TEMPLATES = Path(__file__).with_name("templates")


def inline(figure: Figure | None, description: str) -> Markup | None:
    """Return the figure as an SVG element whose words stay words."""
    if figure is None:
        return None
    text = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(text, format="svg")
    body = text.getvalue().partition("</metadata>")[2]
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # Every figure numbers its groups alike.
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)  # It would apply to the page.
    width, height = figure.get_size_inches() * 72
    opening = Markup('<svg class="plot" role="img" aria-label="{}" viewBox="0 0 {:.1f} {:.1f}">')
    return opening.format(description, width, height) + Markup(body)


def _shown(value: object) -> object:
    """Control characters are spelt out, here as in the terminal."""
    return style.printable(value, 5000) if type(value) is str else value


def render(template: str, **content: object) -> str:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["grouped"] = "{:,}".format
    script = (_TEMPLATES / "slider.js").read_text(encoding="utf-8")
    return environment.get_template(template).render(
        script=Markup(script),
        script_hash=Markup(b64encode(sha256(script.encode()).digest()).decode()),
        version=__version__,
        **content,
    )
