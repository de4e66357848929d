"""Chinese, Japanese and Korean text in figures and in the report's page."""

import base64
import io
import re
import zlib

import matplotlib
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages

from aisduck import Database
from aisduck.plot import fonts, style
from aisduck.report.fonts import font_faces
from tests.plot.support import words_on
from tests.support import report, store

# Simplified, traditional, both kana with a wide space, and Hangul.
NAMES = "长荣 長榮 さくら\u3000カモメ 부산항"
# A letter of Linear A.
RARE = "\U00010600"

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(autouse=True)
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    fonts._sources.cache_clear()
    yield
    fonts._sources.cache_clear()


def headed(title):
    with style.applied():
        figure = style.new_figure(4, 1)
        figure.add_subplot().set(xticks=[], yticks=[])
        return style.caption(figure, title, "of a ship")


def saved(figure, form):
    content = io.BytesIO()
    figure.savefig(content, format=form, dpi=50)
    return content.getvalue()


def has_two_byte_text(pdf):
    """Type 42 takes two bytes for a character, and Type 3 one. The first stream is the page."""
    page = zlib.decompressobj().decompress(pdf.partition(b"stream\n")[2])
    assert b"BT" in page
    return b"\x00 " in page


def test_the_font_has_every_character_of_the_national_encodings():
    with TTFont(fonts.cjk_font(), lazy=True) as font:
        known = font.getBestCmap()
    lacking = "".join(chr(n) for n in range(0x3000, 0xD800) if n not in known)
    for encoding in ("gbk", "big5", "shift_jis", "cp949"):
        assert lacking.encode(encoding, "ignore") == b""


def test_names_come_from_the_fallback_in_every_format(caplog):
    before = dict(matplotlib.rcParams)
    figure = headed(NAMES)
    glyphs = set(re.findall(rb'id="NotoSansCJKjp-Regular-(\w+)"', saved(figure, "svg")))
    assert len(glyphs) == len(set("".join(NAMES.split())))
    assert " ".join(NAMES.split()) in words_on(figure)
    pdf = saved(figure, "pdf")
    assert b"NotoSansCJK" in pdf and b"/FontFile2" not in pdf
    assert not has_two_byte_text(pdf)
    # Boxes would be all alike.
    assert saved(headed("长"), "png") != saved(headed("長"), "png")
    assert dict(matplotlib.rcParams) == before
    assert not caplog.records


def test_a_pdf_is_written_with_the_type_of_font_that_it_embeds():
    figure, book = headed("Hafen"), io.BytesIO()
    with PdfPages(book) as pages:
        pages.savefig(figure)
    for pdf, is_truetype in ((saved(figure, "pdf"), True), (book.getvalue(), False)):
        assert (b"/FontFile2" in pdf) == has_two_byte_text(pdf) == is_truetype


def test_text_that_a_notebook_adds_later_is_drawn_too():
    figure = headed("Hafen")
    canvas, label = FigureCanvasAgg(figure), figure.text(0.5, 0.5, "")
    pictures = set()
    for text in "부산":
        label.set_text(text)
        canvas.draw()
        pictures.add(bytes(canvas.buffer_rgba()))
    assert len(pictures) == 2


def test_a_sound_system_font_serves_for_another_script(monkeypatch, tmp_path):
    fraktur = "\U0001d504"
    assert fonts.borrow(headed(fraktur)).missing == {fraktur}
    (tmp_path / "a.ttf").write_text("no font")
    installed = [str(tmp_path / "a.ttf"), str(font_manager.findfont("STIXGeneral"))]
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed)
    fonts._sources.cache_clear()
    assert b"STIXGeneral" in saved(headed(fraktur), "svg")


def test_characters_that_no_font_has_get_one_note(tmp_path, caplog):
    with Database(tmp_path / "ais.duckdb") as database:
        store(database, [report(0)])
        database.plot("traffic", tmp_path / "a.png", title=f"{NAMES} {RARE * 3}", dpi=40)
    (note,) = caplog.messages
    assert note.startswith("No font on this computer has U+10600 LINEAR A SIGN AB001, so")


def embedded(css):
    (data,) = re.findall(r'"aisduck fallback"; src: url\(data:font/woff;base64,([\w+/=]+)\)', css)
    return TTFont(io.BytesIO(base64.b64decode(data)))


def test_a_page_gets_just_its_own_cjk_characters_and_the_licence():
    assert font_faces(f"<p>Ærø → Ωж {RARE}</p>") == ""
    font = embedded(font_faces(f"<p>Ærø {NAMES} 𠮷</p>"))
    assert set(map(chr, font.getBestCmap())) == set(NAMES + "𠮷") - {" "}
    assert "Open Font License" in font["name"].getDebugName(13)
    with TTFont(fonts.cjk_font(), lazy=True) as whole:
        # The time of writing would make each page differ.
        assert font["head"].modified == whole["head"].modified


@pytest.mark.slow
def test_a_page_with_too_many_characters_keeps_the_most_frequent():
    text = "".join(map(chr, range(0x4E00, 0x4F00))) + "港港"
    css = font_faces(text, most_bytes=20_000)
    assert 10_000 < len(css) <= 20_000
    assert ord("港") in embedded(css).getBestCmap()
    assert css == font_faces(text[::-1], most_bytes=20_000)
