"""What is wrong with a page's examples."""

import shlex

from tests.docs import commands, output, pages


def unrunnable(markdown):
    """The faults that show without running anything."""
    faults = [
        f"{stray}\nPut it in a block of {pages.LANGUAGES}." for stray in pages.strays(markdown)
    ]
    for example in pages.examples(markdown):
        if example.language == "sh":
            faults += _fault(f"Line {example.line + 1}", _check_command, example.code)
    for span in pages.spans(markdown):
        faults += _fault(f"`{span}`", commands.check_span, span)
    for token in pages.tokens(markdown):
        if token.type == "fence" and token.content.startswith("Usage: aisduck"):
            for line in token.content.splitlines():
                if line.startswith("    aisduck "):
                    faults += _fault(line.strip(), commands.parse, shlex.split(line)[1:])
    return faults


def _check_command(code):
    commands.is_run(code)
    for program, *words in commands.parts(code):
        if program == "aisduck":
            commands.parse(words)


def _fault(where, check, subject):
    try:
        check(subject)
    except Exception as error:
        return [f"{where}: {error}"]
    return []


def follow(reader, markdown):
    """Runs the examples: (those that failed, those whose output differs), each with its lines."""
    failed, stale = [], []
    for example in pages.examples(markdown):
        if (result := reader.follow(example)) is None:
            continue
        status, printed = result
        # A page may show a failure on purpose.
        if bool(status) != any(line.startswith("Error") for line in example.shown or ()):
            failed.append((example, [*printed, f"(exit status {status})"]))
        elif example.shown is not None and not output.matches(example.shown, printed):
            stale.append((example, printed))
    return failed, stale


def describe(results):
    return "\n\n".join(
        "\n".join([f"Line {example.line + 1}: {example.code}", *printed])
        for example, printed in results
    )
