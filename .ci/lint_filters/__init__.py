"""Gives sqlfluff the Jinja filters that the templates use."""

from aisduck.templates import FILTERS

SQLFLUFF_JINJA_FILTERS = FILTERS
