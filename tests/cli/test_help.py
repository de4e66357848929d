"""--help, and the table of `sql`."""

import re

import pytest
import typer
from typer.testing import CliRunner

from aisduck.cli import app
from tests.support import aisduck, northbound

COMMANDS = typer.main.get_command(app).commands


def help_of(name):
    return CliRunner().invoke(app, [name, "--help"], prog_name="aisduck").output


def test_help_lists_every_option_and_no_python_type():
    for name, command in COMMANDS.items():
        text = help_of(name)
        flags = [word for p in command.params for word in p.opts if word.startswith("--")]
        assert [flag for flag in flags if not re.search(rf"(?m)^  (-\S+, )*{flag}\b", text)] == []
        assert not re.search(r"<\w|\[\[|\{[A-Z]|None", text), name
    assert help_of("run").startswith("Usage: aisduck run [OPTIONS] [INPUT...]\n")


def test_run_has_short_groups_and_examples_that_parse():
    text = help_of("run")
    groups = re.split(r"(?m)^\w.*:$", text)[1:]
    assert max(len(re.findall(r"(?m)^  -", group)) for group in groups) <= 8
    examples = re.findall(r"(?m)^    aisduck run (.*)", text)
    assert len(examples) == 4
    for example in examples:
        COMMANDS["run"].make_context("run", example.split())


@pytest.mark.slow
def test_a_table_shortens_lines_and_the_other_formats_do_not(make):
    database = make(northbound(1200), method="none")
    database.close()
    query = """select geom as "a""b", st_startpoint(geom), null::geometry, n_points from tracks"""
    table = aisduck("sql", query, "--db", database.path).stdout
    assert "LINESTRING (1,200 points)" in table and "POINT (8 54)" in table and 'a"b' in table
    assert max(map(len, table.splitlines())) < 120
    whole = aisduck("sql", query, "--db", database.path, "--format", "csv").stdout
    assert whole.count(", 8 ") == 1199
