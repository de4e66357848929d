"""The test of the examples finds what it is there to find."""

import pytest

from tests.docs import checks, output


def block(language, *lines):
    return "\n".join([f"```{language}", *lines, "```", ""])


@pytest.mark.parametrize(
    "markdown",
    [
        "Then:\n\n    aisduck info\n",
        "- A list\n\n      $ ls\n",
        block("", "aisduck info"),
        block("bash", "ls"),
        block("text", "select 1"),
        block("sh", "ogr2ogr a b"),
        block("sh", "aisduck info | ogr2ogr a b"),
        block("sh", "pip install . && aisduck run --quick"),
        block("sh", "aisduck run a --cluster tcp://scheduler:8786 --threads many"),
        block("console", "$ aisduck zones add"),
        block("text", "Usage: aisduck run", "    aisduck run --quick"),
        "Use `aisduck build`.",
        "Use `aisduck zones drop`.",
        "| A |\n| - |\n| `aisduck info --bbox` |",
        "Use `run --quick`.",
    ],
)
def test_a_fault_is_found_without_running(markdown):
    assert len(checks.unrunnable(markdown)) == 1


def test_a_sound_page_has_none():
    markdown = (
        '`aisduck` has `aisduck zones add --no-places` and `aisduck sql "select 1 --x"`.\n\n'
        "    files ─ ingest ─▶ positions\n\n"
    ) + block("sh", "# A comment", "A=1 python -m pytest", 'aisduck sql "a;', "b\" > c  # it's | d")
    assert checks.unrunnable(markdown) == []


@pytest.mark.parametrize(
    ("shown", "is_same"),
    [
        ("a  1|b 22||c 3", True),
        ("...", True),
        ("a 1|...|c 3", True),
        ("a 1|b ...|c 3|...", True),
        ("", False),
        ("a 1|b 22", False),
        ("a 1|b 2|c 3", False),
        ("a 1|b ...", False),
        ("...|c 3|...|a 1", False),
    ],
)
def test_output_is_compared(shown, is_same):
    assert output.matches(shown.split("|"), ["a 1", "b   22", "c 3"]) is is_same


def test_failures_and_other_output_are_told(reader):
    markdown = block(
        "console",
        "$ cat > a.txt <<'EOF'",
        "one",
        "EOF",
        "$ cat a.txt",
        "two",
        "$ aisduck info",
        "...",
        "$ aisduck info --db b.duckdb",
        "Error: ...",
        "$ aisduck --version",
        "Error: ...",
    )
    markdown += block("sql", "select 1") + block("python", "print(1)") + block("text", "2")
    with reader.new_page():
        failed, stale = checks.follow(reader, markdown)
    assert [each.code for each, _ in failed] == ["aisduck info", "aisduck --version", "select 1\n"]
    assert [printed for _, printed in stale] == [["one"], ["1"]]


def test_a_refresh_keeps_the_gaps(reader):
    command = r"$ echo -e 'ships 12\na\nb\ncalls 34\nc'"
    last = "$ echo \\", "    one", "one", "$ echo new"
    old = block("console", command, "ships 11", "...", "calls 33", "...", *last)
    with reader.new_page():
        _, stale = checks.follow(reader, old)
    new = block("console", command, "ships 12", "...", "calls 34", "...", *last, "new")
    assert output.rewritten(old, stale) == new
