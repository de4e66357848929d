"""The continuity method on made-up ships, whose true tracks are known."""

import random
from datetime import timedelta

import pytest

from aisduck.errors import UsageError
from aisduck.pipeline import builder
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from tests.support import at, built, column, invoked, rows
from tests.timeline.support import GLOBE, Cases, follow, move, sail

CASES = Cases()


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    path = tmp_path_factory.mktemp("continuity") / "a.duckdb"
    with CASES.built(path, method="continuity", tracks_only=True) as database:
        yield database


def times(reports):
    return [row["ts"] for row in reports]


@pytest.fixture
def build(tmp_path):
    opened = []

    def make(reports, **options):
        path = tmp_path / f"{len(opened)}.duckdb"
        opened.append(
            built(path, reports, **{"method": "continuity", "tracks_only": True} | options)
        )
        return opened[-1]

    yield make
    for database in opened:
        database.close()


def tracks(database, mmsi=211000001):
    query = """
        select list(ts order by ts) from track_points where mmsi = ?
        group by track_id order by track_id
    """
    return column(database, query, mmsi)


def outliers(database, mmsi=211000001):
    return dict(rows(database, "select ts, reason from outliers where mmsi = ?", mmsi))


def shared(database):
    return column(database, "select mmsi from vessels where is_shared order by mmsi")


@pytest.mark.parametrize("missing", [(), ("cog",), ("sog", "cog")])
def test_false_positions_are_dropped_and_the_track_carries_on(build, missing):
    voyages = [
        (2, 300, {}),
        (60, 300, {"turn": 0.05}),
        (3600, 30_000, {}),
        (10, 300, {"lon": 179.95, "lat": -17.0}),
        (10, 300, {"lat": 88.0}),
    ]
    ships, false = {}, {}
    for mmsi, (step_s, metres, more) in enumerate(voyages, 1):
        # Velocities derived from positions are rougher, so over long legs a fault must be larger.
        size = metres * (3 if missing and step_s >= 60 else 1)
        own = ships[mmsi] = sail(range(0, 200 * step_s, step_s), mmsi=mmsi, **more)
        false[mmsi] = move(own, [30], size) | move(own, [80, 81, 82], size, 330)
        false[mmsi] |= move(own, [140, 141], 10 * size, 60)
    reports = [row | dict.fromkeys(missing) for own in ships.values() for row in own]
    database = build(reports, has_sog="sog" not in missing, max_sog=1e6)
    for mmsi, own in ships.items():
        assert outliers(database, mmsi) == dict.fromkeys(false[mmsi], "position_jump")
        assert tracks(database, mmsi) == [[ts for ts in times(own) if ts not in false[mmsi]]]
    assert shared(database) == []


def moved(reports, places, metres):
    """A case with false positions: its MMSI, and their times."""
    false = move(reports, places, metres)
    return CASES.add(reports), false


@pytest.mark.parametrize(
    ("mmsi", "false"),
    [
        moved(sail(range(0, 1000, 10)), places, 2000)
        for places in ([0], [0, 1, 2], [98, 99], range(40, 50), [40, 42, 44])
    ],
    ids=["first", "first three", "last two", "long run", "by turns"],
)
def test_false_positions_at_the_ends_in_a_long_run_or_by_turns(fleet, mmsi, false):
    assert set(outliers(fleet, mmsi)) == false
    assert len(tracks(fleet, mmsi)) == 1


OFFSET = moved(sail(range(0, 3000, 5)), [n + k for n in range(20, 580, 30) for k in range(3)], 5000)


def test_runs_moved_by_one_offset_are_not_taken_for_a_second_ship(fleet):
    mmsi, false = OFFSET
    assert set(outliers(fleet, mmsi)) == false
    assert mmsi not in shared(fleet)


def stamped(reports, delay):
    """The reports, with the n-th stamped `delay(n)` seconds late."""
    return [row | {"ts": row["ts"] + timedelta(0, delay(n))} for n, row in enumerate(reports)]


LATE = CASES.add(stamped(sail(range(0, 1000, 10)), lambda n: 95 * (n == 50)))


def test_a_report_stamped_late_is_dropped(fleet):
    assert outliers(fleet, LATE) == {at(595): "position_jump"}


STEADY = sail(range(0, 6000, 20), sog=25.0)
FEW = stamped([row | {"second": row["ts"].second} for row in STEADY], lambda n: 15 * (n % 50 == 5))
EXCUSED, UNEXCUSED = CASES.add(FEW), CASES.add([row | {"second": None} for row in FEW])


def test_a_ships_own_seconds_excuse_a_few_uneven_stamps(fleet):
    assert tracks(fleet, EXCUSED) == [times(FEW)]
    assert len(outliers(fleet, UNEXCUSED)) == 6


MANY = stamped(STEADY, lambda n: 15 * (n % 10 == 5))
UNEVEN = CASES.add(MANY)


def test_stamps_that_are_often_uneven_are_a_trait_of_the_source(fleet):
    assert tracks(fleet, UNEVEN) == [times(MANY)]


ECHOED = CASES.add(sail(range(0, 2000, 10)) + stamped(sail(range(0, 2000, 10)), lambda _: 45))


def test_a_feed_that_repeats_a_ship_late_is_not_a_second_ship(fleet):
    assert ECHOED not in shared(fleet)
    assert [len(track) for track in tracks(fleet, ECHOED)] == [pytest.approx(200, abs=5)]


CIRCLING, STUCK = CASES.add(
    sail(range(0, 3000, 30), sog=20.0, turn=3.0),
    [row | {"cog": 0.0} for row in sail(range(0, 3000, 10))],
)


def test_hard_turns_and_a_stuck_course_cut_nothing(fleet):
    assert tracks(fleet, CIRCLING) == [list(map(at, range(0, 3000, 30)))]
    (track,) = tracks(fleet, STUCK)
    assert set(track) >= set(map(at, range(30, 2970, 10)))


def test_a_long_silence_and_a_lasting_jump_cut_and_say_so(build):
    reports = sail([*range(0, 1000, 10), *range(1890, 2500, 10), *range(3391, 5000, 10)])
    move(reports, range(220, len(reports)), 20_000)
    database = build(reports)
    assert rows(database, "select start_ts, start_reason, end_reason from tracks order by 1") == [
        (at(0), "first_report", "gap"),
        (at(3391), "gap", "jump"),
        (reports[220]["ts"], "jump", "last_report"),
    ]
    gap, jump = database.explain(211000001).split_points
    assert [(f.metric, f.value, f.upper) for f in gap.failures] == [("gap_s", 901, None)]
    assert jump.failures[0].value == pytest.approx(20_000, rel=0.01)
    assert gap.outcome == jump.outcome == "new track"
    assert rows(
        database, "select ts, cut_gap, cut_jump from segments where is_split order by 1"
    ) == [
        (at(3391), True, False),
        (reports[220]["ts"], False, True),
    ]
    assert len(tracks(build(reports, max_gap=600))) == 4
    assert len(tracks(build(reports, max_gap=901))) == 2


OUT = sail(range(0, 500, 10))
BACK = sail(range(1000, 1500, 10), OUT[-1]["lat"], OUT[-1]["lon"], cog=240.0)
TURNED = CASES.add(OUT + BACK)


def test_a_ship_that_turned_back_in_a_silence_starts_a_new_track(fleet):
    assert tracks(fleet, TURNED) == [times(OUT), times(BACK)]
    (failure,) = fleet.explain(TURNED).split_points[0].failures
    assert (failure.metric, failure.value, failure.upper) == ("gap_s", 510, None)


PASSES = sail([start + 20 * n for start in range(0, 40_000, 5400) for n in range(4)])
FAR, DENSE = CASES.add(PASSES, sail([*range(0, 3000, 10), *range(8400, 11_000, 10)]))


def test_satellite_passes_are_joined_among_dense_traffic(fleet):
    assert tracks(fleet, FAR) == [times(PASSES)]
    assert len(tracks(fleet, DENSE)) == 2


SCRAP = sail([*range(0, 500, 10), 9000, 9010])
TWICE, ONCE, SCRAPPY = CASES.add(sail([0, 10]), sail([5]), SCRAP)


def test_a_vessel_heard_briefly_keeps_its_track_unless_heard_once(fleet):
    assert tracks(fleet, TWICE) == [[at(0), at(10)]]
    assert outliers(fleet, ONCE) == {at(5): "lone_report"}
    assert tracks(fleet, SCRAPPY) == [times(SCRAP[:-2]), times(SCRAP[-2:])]


def test_no_clean_report_gives_no_track(build):
    assert tracks(build(sail([0, 10], sog=0.0))) == []


def ahead(metres, abeam_m):
    """Where a ship is that lies ahead of the default one at its start, and to its side."""
    lon, lat, _ = GLOBE.fwd(*GLOBE.fwd(8.0, 54.0, 60, metres)[:2], 150, abeam_m)
    return {"lat": lat, "lon": lon}


def pair(step_s, other):
    """Two ships under one MMSI, the first with false positions, and a third under its own."""
    first, second = sail(range(0, 3000, 10)), sail(range(3, 3000, step_s), **other)
    false = move(first, [50, 51], 3000)
    expected = [[ts for ts in times(first) if ts not in false], times(second)]
    return *CASES.add(first + second, sail(range(0, 500, 10))), expected, false


@pytest.mark.parametrize(
    ("mmsi", "third", "expected", "false"),
    [
        pair(10, {"lat": -33.0, "lon": 151.0}),
        pair(180, {"lat": 55.0, "cog": 200.0}),
        pair(10, ahead(12_000, 30) | {"cog": 240.1}),
        pair(10, ahead(1000, 40) | {"sog": 10.0}),
        pair(10, ahead(0, 500)),
    ],
    ids=["far apart", "seldom heard", "meeting", "overtaken", "side by side"],
)
def test_two_ships_under_one_mmsi_get_a_track_each(fleet, mmsi, third, expected, false):
    assert tracks(fleet, mmsi) == expected
    assert set(outliers(fleet, mmsi)) == false
    assert mmsi in shared(fleet) and third not in shared(fleet)
    assert len(tracks(fleet, third)) == 1


TWELVE = [sail(range(2 * n, 3000, 30), lat=40.0 + n) for n in range(12)]
CROWD = CASES.add([row for ship in TWELVE for row in ship])


def test_twelve_ships_under_one_mmsi_get_a_track_each(fleet):
    assert tracks(fleet, CROWD) == list(map(times, TWELVE))


def test_two_ships_without_speed_or_course_are_parted(build):
    ships = [sail(range(0, 2000, 10)), sail(range(5, 2000, 10), lat=55.0)]
    reports = [row | {"sog": None, "cog": None} for ship in ships for row in ship]
    assert tracks(build(reports, has_sog=False, max_sog=1e6)) == list(map(times, ships))


def noisy_fleet(faults):
    """A 20 m ship with exact positions and a 120 m ship with 30 m of noise."""
    rng = random.Random(1)
    reports = sail(range(0, 30_000, 20), mmsi=1) + sail(range(0, 30_000, 20), mmsi=2)
    for n in range(1500, 3000):
        move(reports, [n], rng.gauss(0, 30), 60)
    for n in rng.sample(range(3000), faults):
        move(reports, [n], rng.uniform(300, 30_000), rng.uniform(0, 360))
    return reports, [{"mmsi": 1, "length_m": 20}, {"mmsi": 2, "length_m": 120}]


def test_noise_is_learnt_for_each_ship_and_faults_do_not_widen_it(build):
    reports, _ = noisy_fleet(0)
    false = move(reports, [700], 100, 60)
    database = build(reports)
    assert set(outliers(database, 1)) == false
    assert tracks(database, 2) == [times(reports[1500:])]
    faulty, _ = noisy_fleet(300)
    moved = {(a["mmsi"], a["ts"]) for a, b in zip(faulty, noisy_fleet(0)[0], strict=True) if a != b}
    assert moved <= set(rows(build(faulty), "select mmsi, ts from outliers"))


def test_reports_in_a_stop_are_in_no_track_unless_still_ones_are_asked_for(build):
    reports = follow((600, 12, 90), (1800, 0, 0), (600, 12, 90))
    reports[50]["sog"] = reports[51]["sog"] = 1.5
    database = build(reports)
    assert list(outliers(database).values()) == ["in_stop"] * 2
    assert len(tracks(database)) == 2
    assert tracks(build(reports, min_sog=0)) == [times(reports)]


@pytest.mark.slow
def test_buckets_and_row_order_change_nothing(build):
    reports, statics = noisy_fleet(100)
    reports += sail(range(7, 9000, 20), mmsi=1, lat=50.0)
    reports += [row | {"cog": None} for row in sail(range(0, 900, 10), mmsi=3)]
    whole = build(reports, statics=statics)
    parted = build(reports[::-1], statics=statics, method="none")
    builder.build(parted.connection, Settings(method="continuity"), None, Reporter(), n_buckets=9)
    for table in ("track_points", "outliers", "thresholds", "vessels"):
        assert rows(whole, f"from {table} order by all") == rows(
            parted, f"from {table} order by all"
        )


def test_every_report_is_judged_once_when_two_ships_alternate_at_length(build):
    ships = [sail(range(0, 120_000, 4), cog=90.0), sail(range(2, 120_000, 4), lat=20.0)]
    assert tracks(build(ships[0] + ships[1])) == list(map(times, ships))


def test_max_gap_belongs_to_this_method():
    with pytest.raises(UsageError, match="continuity"):
        Settings(max_gap=600)


def test_explain_prints_the_jump_and_what_became_of_it(build):
    reports = sail(range(0, 1000, 10))
    move(reports, [50], 500)
    database = build(reports)
    database.close()
    lines = invoked("explain", 211000001, "--db", database.path).stdout.splitlines()
    dropped, rejoined = (line for line in lines if "jump_m" in line)
    # 500 m abeam, and 62 m ahead.
    assert "dropped: position_jump" in dropped and dropped.endswith("jump_m 504")
    assert "rejoined" in rejoined
