"""Fonts for the letters of a user's names that Matplotlib's own font lacks."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from qspcap.errors import quote

# It has every letter, but only as a box.
_PLACEHOLDER_FONT = "Last Resort"


def _lacking(path: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # a font may be gone, or of a kind that cannot be scaled
        font = font_manager.get_font(path)
        return {letter for letter in letters if not font.get_char_index(ord(letter))}
    return letters


@contextmanager
def every_letter(figure: Figure) -> Iterator[None]:
    """Draw with any installed fonts that the text needs, and say once what none of them has."""
    texts = figure.findobj(Text)
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    missing = _lacking(font_manager.findfont(font_manager.FontProperties()), letters)
    families = list(matplotlib.rcParams["font.family"])
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.fname):
        is_plain = font.style == "normal" and font.weight in (400, "normal")
        if missing and is_plain and not font.name.startswith(_PLACEHOLDER_FONT):
            still_missing = _lacking(font.fname, missing)
            if still_missing != missing:
                families.append(font.name)
                missing = still_missing
    for text in texts:
        if not text.get_text().isascii():
            text.set_fontfamily(families)
    if missing:
        shown = quote("".join(sorted(missing)))
        print(f"no installed font has {shown}: install one, such as Noto Sans", file=sys.stderr)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
