"""What sqlfluff needs to render the templates: the filters, and the values that all may use."""

from aisduck.analysis.filters.options import Filters
from aisduck.answers.options import EncounterRules, Grid
from aisduck.engine.templates import FILTERS
from aisduck.settings import Settings
from aisduck.thresholds.limits import TESTS, Limits, Threshold

SQLFLUFF_JINJA_FILTERS = FILTERS

settings = Settings(bbox=(170, -10, -170, 10), start="2021-07-01", end="2021-08-01")
limits = Limits(
    tuple(
        Threshold(0.05, edge, metric, None, upper, 500, "bin")
        for edge, upper in ((None, 1.0), (0, 2.0))
        for metric in (*TESTS.values(), "noise_m")
    )
)
grid = Grid(ship_type="cargo", bbox=settings.bbox, start=settings.start, end=settings.end)
filters = Filters(ship_type="cargo", bbox=settings.bbox, start=settings.start, end=settings.end)
terms = EncounterRules()
tests = TESTS
is_presorted = True
presorted = str
