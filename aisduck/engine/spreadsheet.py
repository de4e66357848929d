"""Keeps text from turning into a formula when a CSV file is opened in a spreadsheet."""


def as_text(expression: str) -> str:
    """SQL for a varchar `expression`, with an apostrophe before anything that opens a formula."""
    return rf"regexp_replace({expression}, '^(\s*[=+@-]|[\t\r])', '''\1')"
