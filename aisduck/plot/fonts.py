"""Finds fonts for the characters that Matplotlib's own lacks."""

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_MOST_NAMED = 3


class Borrowing(NamedTuple):
    """Whether a figure uses further fonts, and the characters that none has."""

    is_used: bool
    missing: set[str]


def cjk_font() -> str:
    """The file of Noto Sans CJK. Its Japanese edition has all of Chinese and Korean too."""
    return str(files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf")


def borrow(figure: Figure) -> Borrowing:
    """Give each text the fallback fonts that it needs. They stay with the text, not in rcParams."""
    is_used, missing = False, set[str]()
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        own = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
        lacking = frozenset(c for c in text.get_text() if not c.isascii() and not _has(own, c))
        sources, unfound = _sources(lacking)
        missing |= unfound
        if sources:
            is_used = True
            _register(sources.values())
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *sources])))
            # The fallbacks have no bold, and half a heading in bold looks broken.
            text.set_fontweight("normal")
    return Borrowing(is_used, missing)


def note_on(missing: Collection[str]) -> str:
    """What to tell the user of characters that no font has."""
    names = [f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in sorted(missing)]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return (
        f"No font on this computer has {', '.join(names[:_MOST_NAMED])}{more}, so the figure shows "
        "a box for each. Install a font for that script, and draw the figure again."
    )


@lru_cache(maxsize=256)
def _sources(characters: frozenset[str]) -> tuple[dict[str, str], frozenset[str]]:
    """The families that supply these characters, each with its file; and what is left over."""
    sources: dict[str, str] = {}
    paths = _candidates()
    while characters and (path := next(paths, None)):
        # A system has fonts that are damaged, or that are bitmaps.
        with suppress(OSError, RuntimeError, ValueError):
            font = FT2Font(path)
            if found := {c for c in characters if _has(font, c)}:
                entry = font_manager.ttfFontProperty(font)
                is_plain = entry.style == "normal" and entry.weight in (400, "normal")
                # A "last resort" font has a box for every character.
                if is_plain and "lastresort" not in entry.name.lower().replace(" ", ""):
                    sources[entry.name] = path
                    characters -= found
    return sources, characters


def _candidates() -> Iterator[str]:
    yield cjk_font()
    # Not Matplotlib's cached list, which lacks a font that was installed since.
    yield from sorted(font_manager.findSystemFonts())


def _has(font: FT2Font, character: str) -> bool:
    return font.get_char_index(ord(character)) != 0


def _register(paths: Collection[str]) -> None:
    """Fallback goes by family name, so Matplotlib must know the files. This lasts for a process."""
    known = {entry.fname for entry in font_manager.fontManager.ttflist}
    for path in paths:
        if path not in known:
            font_manager.fontManager.addfont(path)
