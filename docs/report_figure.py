"""Takes docs/images/report.png from the tutorial's report: python docs/report_figure.py FILE"""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1200, "height": 790}, offline=True, locale="en-CA")
    page.goto(Path(sys.argv[1]).resolve().as_uri())
    page.evaluate("void map.setView([40.685, -74.03], 11.5)")
    row = page.locator("#places tbody tr").nth(4).bounding_box()
    area = {"x": 0, "y": 0, "width": 1200, "height": row["y"] + row["height"] + 1}
    picture = Image.open(io.BytesIO(page.screenshot(clip=area, full_page=True)))
out = Path(__file__).parent / "images" / "report.png"
picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(out, optimize=True)
