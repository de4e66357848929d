"""Finds the examples in a page of the docs."""

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
READMES = [ROOT / folder / "README.md" for folder in ("", "data", "sql")]
PAGES = [*READMES, *sorted((ROOT / "docs").glob("*.md"))]
LANGUAGES = ("sh", "console", "sql", "python")

_LIKE_CODE = re.compile(
    r"^\s*(\$ |(aisduck|pip|python3?|pytest|duckdb|curl|wget|select|import) |\.ci/run"
    r"|from \S+ import |.*\b(db|database)\.\w+\()",
    re.MULTILINE | re.IGNORECASE,
)


@dataclass
class Example:
    """A command, a query or a piece of Python. Lines are counted from 0."""

    language: str
    code: str
    line: int
    # Its output as the page shows it, if it does, and the line at which that begins.
    shown: list[str] | None = None
    shown_at: int = field(default=0, repr=False)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def name(page):
    return page.relative_to(ROOT).as_posix()


def tokens(markdown):
    return MarkdownIt("commonmark").enable("table").parse(markdown)


def examples(markdown):
    """In the page's order. A `text` block right after a query or Python is its output."""
    found, parsed = [], tokens(markdown)
    for token, following in zip(parsed, [*parsed[1:], None], strict=True):
        if token.type != "fence" or token.info not in LANGUAGES:
            continue
        first = token.map[0] + 1
        if token.info in ("sh", "console"):
            found += _commands(token.content.splitlines(), first, token.info == "console")
        elif following and following.type == "fence" and following.info == "text":
            shown = following.content.splitlines()
            found.append(Example(token.info, token.content, first, shown, following.map[0] + 1))
        else:
            found.append(Example(token.info, token.content, first))
    return found


def _commands(lines, first, has_output):
    found, at = [], 0
    while at < len(lines):
        start, line, at = at, lines[at], at + 1
        if has_output and not line.startswith("$ "):
            assert found, f"Line {first + at}: a console block begins with `$ command`."
            found[-1].shown.append(line)
        elif has_output or line.strip()[:1] not in ("", "#"):
            code = line.removeprefix("$ ") if has_output else line
            while not _is_whole(code):
                assert at < len(lines), f"Line {first + start + 1}: the shell cannot read {line}"
                code, at = f"{code}\n{lines[at]}", at + 1
            found.append(Example("sh", code, first + start, [] if has_output else None, first + at))
    return found


def _is_whole(code):
    """Whether a shell would run this, and not wait for more."""
    if code.endswith("\\"):
        return False
    done = subprocess.run(["bash", "-n"], input=code + "\n", capture_output=True, encoding="utf-8")
    return done.returncode == 0 and not done.stderr


def strays(markdown):
    """The blocks that hold what looks like an example, where nothing would run it."""
    outputs = {each.shown_at - 1 for each in examples(markdown) if each.shown is not None}
    return [
        f"Line {token.map[0] + 1}: {token.content.strip().splitlines()[0]}"
        for token in tokens(markdown)
        if token.type in ("code_block", "fence") and token.info not in LANGUAGES
        if token.map[0] not in outputs and not token.content.startswith("Usage: aisduck")
        if _LIKE_CODE.search(token.content) or token.info in ("bash", "shell", "py")
    ]


def spans(markdown):
    """All `code` in the prose and its tables."""
    inner = (child for token in tokens(markdown) for child in token.children or ())
    return [child.content for child in inner if child.type == "code_inline"]
