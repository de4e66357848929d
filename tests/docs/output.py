"""Compares an example's output with what its page shows, and brings the page up to date."""

import re
from difflib import SequenceMatcher, get_close_matches

GAP = "..."


def _plain(line):
    # The rules of a table are as wide as its padding.
    return re.sub("─+", "─", " ".join(line.split()))


def _pattern(line):
    if _plain(line) == GAP:
        return r"(?:.*\n)*?"
    return ".*".join(map(re.escape, _plain(line).split(GAP))) + r"\n"


def matches(shown, printed):
    """A line `...` stands for any lines, and `...` within a line for any text.

    Blank lines and runs of spaces do not count.
    """
    pattern = "".join(_pattern(line) for line in shown if line.strip())
    text = "".join(_plain(line) + "\n" for line in printed if line.strip())
    return re.fullmatch(pattern, text) is not None


def refreshed(shown, printed):
    """What was printed, less what the page chose to leave out."""
    # A line with a gap in it stays, as long as it fits.
    patterns = [line for line in shown if GAP in line and _plain(line) != GAP]
    printed = [next((p for p in patterns if matches([p], [line])), line) for line in printed]
    changes = SequenceMatcher(None, [*map(_plain, shown)], [*map(_plain, printed)], autojunk=False)
    lines = []
    for _, start, end, new_start, new_end in changes.get_opcodes():
        old, new = shown[start:end], printed[new_start:new_end]
        lines += _shortened(old, new) if GAP in map(_plain, old) else new
    return lines if matches(lines, printed) else printed


def _shortened(old, new):
    """The new lines that are most like the old ones, with a gap for the rest."""
    kept = {like for line in old if line.strip() for like in get_close_matches(line, new, 1)}
    lines = []
    for line in new:
        if line in kept:
            lines.append(line)
        elif lines[-1:] != [GAP]:
            lines.append(GAP)
    return lines


def rewritten(markdown, outputs):
    """The page with new output under these examples, given as (example, printed lines)."""
    lines = markdown.split("\n")
    for example, printed in sorted(outputs, key=lambda pair: -pair[0].line):
        opening = example.line if example.language == "sh" else example.shown_at - 1
        indent = re.match(" *", lines[opening])[0]
        new = [(indent + line).rstrip() for line in refreshed(example.shown, printed)]
        lines[example.shown_at : example.shown_at + len(example.shown)] = new
    return "\n".join(lines)
