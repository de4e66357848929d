import re

import aisduck
import aisduck.record
import aisduck.simulate
from tests.docs.pages import text


def test_the_page_lists_what_is_public():
    page = text("docs/python.md")
    section = page.partition("## What is public")[2].partition("\n## ")[0]
    listed = set(re.findall(r"`(\w+)`", section)) - {"aisduck", "list"}
    assert listed == {*aisduck.__all__, *aisduck.simulate.__all__, *aisduck.record.__all__}
