"""What the package says is public is enough to name all that its methods return."""

import dataclasses
import inspect
import typing

import aisduck
from aisduck import Database


def own_types(hint):
    kind = typing.get_origin(hint) or hint
    if getattr(kind, "__module__", "").startswith("aisduck"):
        yield kind
        if dataclasses.is_dataclass(kind):
            for field in dataclasses.fields(kind):
                yield from own_types(field.type)
    for argument in typing.get_args(hint):
        yield from own_types(argument)


def test_every_returned_type_is_exported():
    methods = [f for name, f in inspect.getmembers(Database, inspect.isfunction) if name[0] != "_"]
    returned = {kind for f in methods for kind in own_types(f.__annotations__["return"])}
    assert aisduck.Failure in returned
    assert returned <= {getattr(aisduck, name) for name in aisduck.__all__}


def test_old_names_give_the_same_types():
    from aisduck.evaluate.trial import Score
    from aisduck.summary import Summary

    from aisduck.thresholds import stability

    assert (Score, Summary) == (aisduck.Score, aisduck.Summary)
    assert stability.SpanQuantile is aisduck.SpanQuantile
