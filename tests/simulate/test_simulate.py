import csv
import gzip
import json
from collections import Counter, defaultdict
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np
import pyais
import pytest
from pyais.messages import NMEAMessage, TagBlock
from pyproj import Geod

from aisduck.errors import AisduckError, UsageError
from aisduck.simulate import simulate
from tests.support import aisduck

LAYOUTS = ["log", "tagblock", "paper", "danish", "noaa"]


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def decoded(path):
    """(epoch, sound checksum, message) for each message of a log, as pyais reads it."""
    parts = []
    for line in path.read_text().splitlines()[1:]:
        stamp, sentence = line.split(",", 1)
        parts.append(NMEAMessage(sentence.encode()))
        if parts[-1].frag_num == parts[-1].frag_cnt:
            message = NMEAMessage.assemble_from_iterable(parts)
            yield float(stamp), all(part.is_valid for part in parts), message.decode()
            parts = []


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.csv"
    simulate(path, 100_000, 3, "noaa", days=0.1)
    return np.genfromtxt(path, delimiter=",", skip_header=1, usecols=(0, 2, 3, 4, 12))


def test_pyais_reads_in_the_log_what_the_decoded_layouts_say(tmp_path):
    for layout in ("log", "danish", "noaa"):
        simulate(tmp_path / layout, 8000, 1, layout)
    log = list(decoded(tmp_path / "log"))
    danish, noaa = rows(tmp_path / "danish"), rows(tmp_path / "noaa")
    assert len(log) == 8000
    assert {message.msg_type for _, _, message in log} == {1, 3, 5, 18, 24}
    assert 0 < sum(not sound for _, sound, _ in log) < 30
    for (epoch, _, message), dk, us in zip(log, danish, noaa, strict=True):
        time = datetime.fromtimestamp(epoch, UTC)
        assert dk["# Timestamp"] == f"{time:%d/%m/%Y %H:%M:%S}"
        assert us["BaseDateTime"] == f"{time:%Y-%m-%dT%H:%M:%S}"
        assert message.mmsi == int(dk["MMSI"]) == int(us["MMSI"])
        if message.msg_type == 5:
            assert message.shipname == dk["Name"] == us["VesselName"]
            assert message.to_bow + message.to_stern == int(dk["Length"]) == int(us["Length"])
        elif message.msg_type != 24:
            place = (message.lat, message.lon)
            assert place == pytest.approx((float(dk["Latitude"]), float(dk["Longitude"])), abs=2e-6)
            assert place == pytest.approx((float(us["LAT"]), float(us["LON"])), abs=1e-5)
            assert (message.speed, message.course) == (float(dk["SOG"]), float(us["COG"]))
            assert (message.heading, message.second) == (int(us["Heading"]), time.second)
            assert (message.msg_type == 18) == (dk["Type of mobile"] == "Class B")


def test_paper_layout_keeps_static_reports_in_a_sibling_file(tmp_path):
    result = simulate(tmp_path / "a.csv", 3000, 1, "paper")
    assert result.files == [tmp_path / "a.csv", tmp_path / "a_static.csv"]
    moves, statics = map(rows, result.files)
    assert (len(moves), len(statics)) == (2940, 60)
    for row in moves:
        message = pyais.decode(row["raw_message"])
        assert (message.mmsi, message.msg_type) == (int(row["MMSI"]), int(row["message_id"]))
        assert message.lon == pytest.approx(float(row["longitude"]), abs=1e-5)
    for row in statics:
        parts = [row["raw_message1"], row["raw_message2"]]
        message = pyais.decode(*parts[: 2 if row["message_id"] == "5" else 1])
        assert message.mmsi == int(row["MMSI"])


@pytest.mark.parametrize("heavy_share", [0, 0.9])
def test_tag_blocks_are_sound_and_a_tenth_of_messages_have_two_parts(tmp_path, heavy_share):
    simulate(tmp_path / "a", 6000, 2, "tagblock", days=0.02, heavy_share=heavy_share)
    groups = Counter()
    for line in (tmp_path / "a").read_text().splitlines()[1:]:
        block = TagBlock(line.split("\\")[1].encode())
        block.init()
        assert block.is_valid
        assert len(block.receiver_timestamp) == (13 if heavy_share else 10)
        if block.group:
            groups[block.group.group_id] += 1
    assert set(groups.values()) == {2}
    assert len(groups) / 6000 == pytest.approx(0.1, abs=0.015)


def test_traffic_is_mixed_and_stays_in_the_box(day):
    _, lat, lon, sog, length = day.T
    assert 0.5 < np.mean(sog >= 1) < 0.72
    assert lat.min() >= 51.85 and lat.max() <= 60.49 and lon.min() >= 4.85 and lon.max() <= 14.3
    assert set(np.minimum(length // 25, 8)) == set(range(9))


def test_ships_move_as_they_report_but_for_a_few_jumps(tmp_path):
    simulate(tmp_path / "a", 30_000, 5, "noaa")
    ships = defaultdict(list)
    for row in rows(tmp_path / "a"):
        second = datetime.fromisoformat(row["BaseDateTime"] + "Z").timestamp()
        ships[row["MMSI"]].append([second, *(float(row[k]) for k in ("LON", "LAT", "SOG", "COG"))])
    a, b = np.array([leg for ship in ships.values() for leg in pairwise(ship)]).transpose(1, 2, 0)
    lon, lat, _ = Geod(ellps="WGS84").fwd(a[1], a[2], a[4], a[3] * (b[0] - a[0]) * 1852 / 3600)
    miss_m = Geod(ellps="WGS84").inv(lon, lat, b[1], b[2])[2]
    assert np.quantile(miss_m, 0.99) < 60
    assert 0.0003 < np.mean(miss_m > 400) < 0.003
    assert 0.02 < np.mean(a[0] == b[0]) < 0.06


@pytest.mark.parametrize("layout", LAYOUTS)
def test_same_seed_same_bytes(tmp_path, layout):
    made = [
        simulate(tmp_path / f"{n}.gz", 500, seed, layout).files[0].read_bytes()
        for n, seed in enumerate([7, 7, 8])
    ]
    assert made[0] == made[1] != made[2]
    assert gzip.decompress(made[0]).endswith(b"\n")


@pytest.mark.parametrize(("messages", "days"), [(1, None), (2, 31), (97, 1e-9), (1234, 400)])
@pytest.mark.parametrize("layout", ["log", "noaa"])
def test_the_count_is_exact_and_time_never_runs_back(tmp_path, layout, messages, days):
    simulate(tmp_path / "a", messages, 0, layout, days)
    if layout == "log":
        times = [epoch for epoch, _, _ in decoded(tmp_path / "a")]
    else:
        times = [row["BaseDateTime"] for row in rows(tmp_path / "a")]
    assert len(times) == messages
    assert times == sorted(times)


def test_one_ship_can_send_a_tenth_of_all_reports(tmp_path):
    result = simulate(tmp_path / "a", 30_000, 1, "noaa", heavy_share=0.1)
    ((mmsi, count),) = Counter(row["MMSI"] for row in rows(tmp_path / "a")).most_common(1)
    assert int(mmsi) == result.heavy_mmsi
    assert count == pytest.approx(3000, rel=0.03)


def test_daily_files_hold_the_traffic_of_one_file_cut_at_midnight(tmp_path):
    options = {"layout": "noaa", "days": 2, "start": datetime(2024, 2, 28, 18)}
    simulate(tmp_path / "whole", 9000, 1, **options)
    files = simulate(tmp_path / "days", 9000, 1, daily=True, **options).files
    assert [file.name for file in files] == ["2024-02-28.csv", "2024-02-29.csv", "2024-03-01.csv"]
    for file in files:
        assert {row["BaseDateTime"][:10] for row in rows(file)} == {file.stem}
    assert [row for file in files for row in rows(file)] == rows(tmp_path / "whole")


def test_an_existing_file_is_replaced_only_on_request(tmp_path):
    (tmp_path / "a_static.csv").write_text("precious")
    with pytest.raises(AisduckError, match="overwrite=True"):
        simulate(tmp_path / "a.csv", 10, layout="paper")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]
    simulate(tmp_path / "a.csv", 10, layout="paper", overwrite=True)
    assert (tmp_path / "a_static.csv").read_text().startswith("timestamp")


@pytest.mark.slow
def test_the_command_takes_the_papers_layout_for_csv_and_run_reads_it(tmp_path):
    done = aisduck("simulate", "a.csv", "--messages", 2000, "--seed", 1, cwd=tmp_path)
    assert done.stdout.split()[-2:] == ["a.csv", "a_static.csv"]
    stored = json.loads(aisduck("run", "a.csv", "--json", cwd=tmp_path).stdout)["stored"]
    assert stored["positions"] + stored["rejects"].get("bad_checksum", 0) == 1960


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AisduckError, match="Cannot write"):
        simulate(tmp_path / "file" / "a.log", 10)


@pytest.mark.parametrize(
    "wrong",
    [{"messages": 0}, {"seed": -1}, {"layout": "x"}, {"days": float("nan")}, {"heavy_share": 1}],
)
def test_senseless_options_are_refused(tmp_path, wrong):
    with pytest.raises(UsageError, match=next(iter(wrong))):
        simulate(tmp_path / "a", **{"messages": 10} | wrong)
