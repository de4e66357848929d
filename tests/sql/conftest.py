from functools import partial

import pytest


@pytest.fixture
def make(make):
    """These tests are of the paper's steps, which need no timeline."""
    return partial(make, tracks_only=True)
