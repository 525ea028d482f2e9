"""Setting a document as an A4 PDF. All text reaches the template as data, never as markup."""

import json
import re
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.documents.colours import readable_on_white
from bot.documents.logo import read_logo
from bot.settings import Settings
from locales.translator import Translator
from tariffs.problems import Problem

if TYPE_CHECKING:
    import typst


Content = dict[str, Any]
"""What a template is given. It reads the keys by name."""

_TEMPLATE = Path(__file__).with_name("document.typ")
_compiler_lock = threading.Lock()
# Beyond the Latin letters and the signs that Typst's own font is known to have.
_UNUSUAL_CHARACTER = re.compile(r"[^\0-\u017f–—‘’‚“”„•…−€]")


def render(tr: Translator, content: Content, settings: Settings) -> bytes:
    import typst

    content["colour"] = settings.operator_colour
    content["ink"] = readable_on_white(settings.operator_colour)
    if _lacks_a_font(content):
        content["caveat"] = tr(
            "Boxes stand for characters that the server has no font for. "
            "The text itself is stored correctly."
        )
    with suppress(Problem, typst.TypstError):  # `doctor` reports a logo that cannot be used
        if logo := read_logo(settings.operator_logo):
            return _compile(content | {"logo": list(logo.content)})
    return _compile(content)


def _lacks_a_font(content: Content) -> bool:
    """Return whether some character would be printed as a box.

    Typst falls back on the system's fonts, and then on boxes in silence. It reports them only for
    PDF/A, so content with unusual characters is compiled to that as a trial.
    """
    import typst

    if not _UNUSUAL_CHARACTER.search(json.dumps(content, ensure_ascii=False)):
        return False
    try:
        _compile(content, "a-2b")
    except typst.TypstError as error:
        return "could not be displayed" in str(error)
    return False


def _compile(content: Content, standards: "typst.PDFStandards" = None) -> bytes:
    inputs = {"content": json.dumps(content)}
    with _compiler_lock:
        pdf = _compiler().compile(format="pdf", sys_inputs=inputs, pdf_standards=standards or [])
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _compiler() -> "typst.Compiler":
    import typst

    return typst.Compiler(_TEMPLATE, root=_TEMPLATE.parent)
