"""`aisduck check` finds what is wrong in the stored tables, and nothing else."""

import json
import shutil

import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.wording.voice import command_line
from tests.support import aisduck, built, column, invoked, northbound, store, traffic, write_csv

SHIP = 211000002


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    path = tmp_path_factory.mktemp("check") / "ais.duckdb"
    built(path, *traffic(4, n_vessels=4, coarse=True), min_points=3).close()
    return path


@pytest.fixture
def database(sound, tmp_path):
    with Database(shutil.copy(sound, tmp_path)) as database:
        yield database


def found(database, **options):
    return {
        (d.what, d.mmsi): (d.missing, d.unexpected) for d in database.check(**options).differences
    }


def test_a_sound_file_passes_and_is_not_touched(sound):
    before = sound.read_bytes()
    done = aisduck("check", "--json", cwd=sound.parent)
    result = json.loads(done.stdout)
    assert (done.returncode, result["ok"], result["differences"]) == (0, True, [])
    assert (result["vessels"], result["positions"]) == (4, len(traffic(4, 4, coarse=True)[0]))
    assert sound.read_bytes() == before and list(sound.parent.iterdir()) == [sound]


def test_lost_reports_are_counted_and_their_vessel_is_named(database, tmp_path):
    some = f"select ts from track_points where mmsi = {SHIP} order by ts limit 7"
    database.connection.execute(f"delete from track_points where mmsi = {SHIP} and ts in ({some})")
    database.close()
    done = invoked("check", cwd=tmp_path)
    assert done.returncode == 1 and "Lost: 7 clean reports" in done.stdout
    assert f"1 vessel: {SHIP}. Build it again with: aisduck run --min-points 3" in done.stderr


@pytest.mark.slow
def test_a_vessel_with_a_text_id_is_named_by_it(tmp_path):
    with Database(tmp_path / "ais.duckdb") as database:
        database.load(write_csv(tmp_path / "a.csv", northbound(9, mmsi="ferry-7")))
        database.build()
        database.connection.execute("delete from track_points")
    done = invoked("check", cwd=tmp_path)
    assert "Lost: 9 clean reports" in done.stdout and "1 vessel: ferry-7." in done.stderr
    assert ["reports", "ferry-7", "9", "0"] in map(str.split, done.stdout.splitlines())
    with Database(tmp_path / "ais.duckdb") as database:
        assert {each.vessel_id for each in database.check().differences} == {"ferry-7"}


def test_a_change_in_the_timeline_is_found(database):
    database.connection.execute(
        f"""
        update timeline set distance_nm = distance_nm + 0.001 where period_id = {SHIP}000001;
        insert into aisduck_work.exceptions values (5, '2021-07-01', 0, 0, null, 'position_jump');
        """
    )
    assert found(database) == {("timeline", SHIP): (1, 1), ("exceptions", 5): (0, 1)}


def test_a_change_in_any_table_is_found(database):
    def first(table, key):
        return f"{key} = (select min({key}) from {table} where mmsi = {SHIP})"

    [voyage_ship] = column(database, "select min(mmsi) from voyages")
    database.connection.execute(
        f"""
        update track_points set sog = sog + 1 where mmsi = {SHIP} and {first("track_points", "ts")};
        insert into outliers from outliers where mmsi = {SHIP} limit 1;
        update tracks set length_nm = length_nm + 0.001 where {first("tracks", "track_id")};
        update tracks set geom = 'LINESTRING (0 0, 1 1)'
            where track_id = (select max(track_id) from tracks);
        insert into stops select * replace (5 as mmsi) from stops limit 1;
        delete from voyages where voyage_id = (select min(voyage_id) from voyages);
        update vessels set is_shared = true where mmsi = {SHIP};
        update runs set counts = map_concat(counts, map {{'pairs': counts['pairs'] + 2}});
        """
    )
    assert found(database) == {
        ("reports", SHIP): (0, 1),
        ("track_points", SHIP): (1, 1),
        ("outliers", SHIP): (0, 1),
        ("tracks", SHIP): (1, 1),
        ("tracks", 211000004): (1, 1),
        ("stops", 5): (0, 1),
        ("voyages", voyage_ship): (1, 0),
        ("vessels", SHIP): (1, 1),
        ("runs.counts.pairs", None): (0, 2),
    }


def test_thresholds_are_fitted_again_and_rounding_is_no_difference(database, tmp_path):
    database.connection.execute(
        "update tracks set length_nm = length_nm + 1e-9, hull_area_m2 = hull_area_m2 + 0.001;"
        "update thresholds set n_pairs = 1 where length_bin_m is null and metric = 'gap_s'"
    )
    assert found(database) == {("thresholds", None): (1, 1)}
    database.close()
    assert "a rebuild may change the tracks of other" in invoked("check", cwd=tmp_path).stdout


def test_a_length_that_is_no_number_is_a_changed_row(database):
    database.connection.execute(
        "update tracks set length_nm = 'nan' where track_id = (select min(track_id) from tracks)"
    )
    assert found(database) == {("tracks", 211000001): (1, 1)}


@pytest.mark.parametrize(
    ("edit", "part"),
    [("drop table outliers", "table outliers"), ("alter table stops drop lat", "column stops.lat")],
)
def test_a_missing_table_or_column_is_named(database, edit, part):
    database.connection.execute(edit)
    with pytest.raises(AisduckError, match=rf"has no {part}. .* db.build\(db.settings"):
        database.check()
    with command_line(), pytest.raises(AisduckError, match="aisduck run --min-points 3 --db"):
        database.check()


@pytest.mark.slow
def test_deleted_positions_are_not_forgotten_by_a_rebuild(database, caplog):
    n = len(traffic(4, n_vessels=4, coarse=True)[0])
    database.connection.execute("delete from positions where rowid < 5")
    warning = f"`positions` has {n - 5:,} rows, but its files gave {n:,}."
    assert database.build().warnings[0].startswith(warning)
    assert database.check().ok and warning in caplog.text


def test_the_advice_after_a_load_keeps_the_options(database):
    store(database, northbound(9, mmsi=SHIP))
    assert "db.build(db.settings())" in database.summary().advice[0]
    with command_line():
        assert "aisduck run --min-points 3 --db" in database.summary().advice[0]


def test_a_sample_is_of_whole_vessels(database):
    database.connection.execute("delete from outliers")
    result = database.check(sample=2)
    assert (bool(result), result.is_sample, result.vessels) == (False, True, 2)
    sizes = f"select sum(n_positions) from vessels where mmsi in {tuple(result.differing_vessels)}"
    assert len(result.differing_vessels) == 2 and column(database, sizes) == [result.positions]
    with pytest.raises(UsageError, match="`sample`"):
        database.check(sample=0)


def test_files_loaded_since_are_left_out(database, caplog):
    store(database, northbound(9, mmsi=SHIP), [{"mmsi": SHIP, "length_m": 399, "n_reports": 99}])
    assert found(database) == {}
    assert "loaded after the last build" in caplog.text


def test_what_cannot_be_checked_says_why(tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        database.load(write_csv(tmp_path / "a.csv", northbound(5)))
        with pytest.raises(AisduckError, match="No tracks have been built"):
            database.check()
        database.build()
        database.load(write_csv(tmp_path / "a.csv", northbound(9)))
        with pytest.raises(AisduckError, match="has been replaced"):
            database.check()
