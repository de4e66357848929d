"""Embeds the Chinese, Japanese and Korean characters of a page, for a reader with no such font."""

import base64
import io
import re
from collections import Counter

from fontTools import subset
from fontTools.ttLib import TTFont

from aisduck.plot.fonts import cjk_font

FAMILY = "aisduck fallback"
MOST_BYTES = 1_500_000
# About as many as fit, which spares cutting a larger font only to find it too large.
_MOST_CHARACTERS = 4000
# Unicode's blocks for these scripts, with their punctuation and their wide and narrow forms.
_CJK = re.compile(
    r"[\u1100-\u11ff\u2e80-\u9fff\ua960-\ua97f\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe1f\ufe30-\ufe6f"
    r"\uff00-\uffef\U0001f200-\U0001f2ff\U00020000-\U0003ffff]"
)
# Copyright, names, version and licence: the licence asks that they travel with the font.
_NAME_IDS = [0, 1, 2, 3, 4, 5, 6, 13, 14]


def font_faces(text: str, most_bytes: int = MOST_BYTES) -> str:
    """CSS that defines `FAMILY` with the CJK characters of `text`, or "" if it has none.

    If they are too many for `most_bytes`, the rarest are left to the reader's own fonts.
    """
    counts = Counter(_CJK.findall(text))
    if not counts:
        return ""
    with TTFont(cjk_font(), lazy=True) as font:
        known = font.getBestCmap()
    ranked = sorted(counts, key=lambda character: (-counts[character], character))
    chosen = [character for character in ranked if ord(character) in known][:_MOST_CHARACTERS]
    while chosen:
        css = _face("".join(chosen))
        if len(css) <= most_bytes:
            return css
        chosen = chosen[: int(0.9 * len(chosen) * most_bytes / len(css))]
    return ""


def _face(characters: str) -> str:
    # WOFF2 is smaller, but would need Brotli.
    options = subset.Options(
        flavor="woff", hinting=False, desubroutinize=True, layout_features=[], name_IDs=_NAME_IDS
    )
    options.drop_tables += ["BASE", "GDEF", "GPOS", "GSUB", "VORG", "vhea", "vmtx"]
    cutter, content = subset.Subsetter(options), io.BytesIO()
    cutter.populate(text=characters)
    with subset.load_font(cjk_font(), options) as font:
        cutter.subset(font)
        subset.save_font(font, content, options)
    url = f"data:font/woff;base64,{base64.b64encode(content.getvalue()).decode()}"
    return f'@font-face {{ font-family: "{FAMILY}"; src: url({url}) format("woff"); }}\n'
