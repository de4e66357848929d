from pathlib import Path

from aisduck.ingest.aliases import FIELDS
from aisduck.ingest.rows import Fate


def test_every_reject_reason_and_field_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "inputs.md").read_text("utf-8")
    names = [*FIELDS, *(fate.name.lower() for fate in Fate if fate > Fate.SKIPPED)]
    assert [name for name in names if f"`{name}`" not in page] == []
