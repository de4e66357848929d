"""What is stamped and what is not, judged by loading it."""

import random

import pytest
from pyais.messages import TagBlock

from aisduck.record.logs import Logs
from aisduck.record.stamper import Moment, Stamper
from aisduck.record.tags import tagged
from tests.ingest.helpers import EPOCH, Notes, Store, at, checked, parts, report, tag, voyage
from tests.record.support import written

# The feed's own times are in the first minute of the day, and it arrives at noon.
NOON, MIDNIGHT = 43_200, 86_400
STAMP = tag(f"c:{EPOCH + NOON}")


def gatehouse(second, station="2190047", month=7):
    return "$" + checked(f"PGHP,1,2021,{month},1,0,0,{second},0,219,,{station},1,")


def feed(folder, *arrivals, name=None):
    """Record lines that arrive at (seconds by the clock, seconds really passed, lines)."""
    notes = Notes()
    logs, stamper = Logs(folder, name), Stamper(name, notes)
    for clock, passed, lines in arrivals:
        now = Moment(EPOCH + clock, passed)
        stamper.add([line.encode() for line in lines], now)
        logs.write(stamper.ready(now))
    logs.write(stamper.end())
    return notes.notes


def loaded(folder):
    store = Store(folder, threads=1)
    assert {outcome.status for outcome in store.load(folder)} == {"loaded"}
    return store


def timed(mmsi):
    """Each way to have a time, which is second 5, and the station that it names."""
    line, c = report(mmsi), f"c:{EPOCH + 5}"
    return [
        ([tag(c) + line], None),
        ([tag(f"s:rx,{c}000") + line], "rx"),
        ([tag(c) + tag("s:rx") + line], "rx"),
        ([f"\\{c}*00\\{line}"], None),
        ([f"{EPOCH + 5},{line}"], None),
        ([f"2021-07-01 00:00:05, {line}"], None),
        ([f"[2021-07-01T02:00:05+02:00] {tag('s:rx')}{line}"], "rx"),
        ([f"{line},d-119,r003669958,{EPOCH + 5}"], "r003669958"),
        ([f"{tag('s:rx')}{line},{EPOCH + 5}"], "rx"),
        ([gatehouse(5), line], "2190047"),
        ([gatehouse(5), "# a remark", tag("n:1") + line], "2190047"),
        ([tag(f"s:rx,{c}"), line], "rx"),
    ]


def untimed(mmsi):
    line = report(mmsi)
    return [
        ([line], None),
        ([line + " "], None),
        (["17 " + line], None),
        (["12:34:56 " + line], None),
        ([tag("s:rx") + line], "rx"),
        ([tag("s:rx,c:") + line], "rx"),
        ([tag("t:c:7") + line], None),
        ([tag("s:rx") + tag("n:1625097600") + line], "rx"),
        ([f"\\s:rx*00\\{line}"], "rx"),
        ([f"\\s:rx\\{line}"], "rx"),
        ([f"x\\y {line}"], None),
        ([f"{line},d-119,r003669958"], "r003669958"),
        ([tag("s:rx"), line], "rx"),
        ([gatehouse(5)[:-2] + "FF", line], None),
        ([gatehouse(5, month=13), line], None),
        (["$" + checked("GPZDA,000005,01,07,2021,,"), line], None),
    ]


@pytest.mark.parametrize("name", [None, "pier"])
def test_a_feeds_own_time_is_kept_and_the_rest_get_the_time_of_arrival(tmp_path, name):
    rng, lines, kept, expected = random.Random(1), [], [], []
    for mmsi in range(211000001, 211000500):
        has_time = rng.random() < 0.5
        some, station = rng.choice((timed if has_time else untimed)(mmsi))
        lines += some
        kept += [True] * (len(some) - 1) + [has_time]
        expected += [(mmsi, at(5), station) if has_time else (mmsi, at(NOON), station or name)]
    feed(tmp_path, (NOON + 0.9, 0, lines), name=name)
    assert [a == b for a, b in zip(lines, written(tmp_path), strict=True)] == kept
    store = loaded(tmp_path)
    assert store.positions("mmsi, ts, station") == expected
    assert store.rejects() == []


def test_a_stamp_is_one_standard_block_in_whole_seconds(tmp_path):
    feed(tmp_path, (NOON + 0.9, 0, [report(), tag("g:1-1-7,s:rx") + report()]))
    bare, merged = written(tmp_path)
    assert bare == STAMP + report()
    assert merged == tag(f"g:1-1-7,s:rx,c:{EPOCH + NOON}") + report()
    block = TagBlock(merged.split("\\")[1].encode())
    block.init()
    assert block.is_valid and block.receiver_timestamp == str(EPOCH + NOON)


def test_no_wrong_checksum_becomes_right_or_the_dummy():
    line, right = report(), tag("s:rx")[-3:-1]
    for fields in ("c:1625097600", "c:1625097613"):
        allowed = {"00", tag(f"s:rx,{fields}")[-3:-1]}
        for given in {f"{n:02X}" for n in range(1, 256)} - {right}:
            for spelt in (given, given.lower()):
                after = tagged(f"\\s:rx*{spelt}\\{line}".encode(), 9, fields.encode()).decode()
                assert after.startswith(f"\\s:rx,{fields}*") and after.endswith("\\" + line)
                assert after.split("\\")[1][-2:].upper() not in allowed


def test_a_corrupt_block_is_rejected_but_a_feed_that_makes_checksums_up_loads(tmp_path):
    corrupt = f"\\s:rx*7F\\{report()}"
    for folder in "ab":
        (tmp_path / folder).mkdir()
    feed(tmp_path / "a", (NOON, 0, [tag("s:rx") + report()] * 3 + [corrupt]))
    assert loaded(tmp_path / "a").rejects() == [(4, "bad_tag_checksum")]
    feed(tmp_path / "b", (NOON, 0, [corrupt] * 3))
    assert loaded(tmp_path / "b").times() == [at(NOON)] * 3


@pytest.mark.parametrize("name", [None, "pier"])
def test_the_parts_of_a_message_share_one_time(tmp_path, name):
    c = f"c:{EPOCH + 5}"
    # What stands before the first part and the second, and the time that the message has.
    ways = [
        ("", "", NOON),
        (tag("g:1-2-7,s:rx"), tag("g:2-2-7"), NOON),
        (tag("g:1-2-7"), tag("g:2-2-7"), NOON),
        (tag("s:rx"), "", NOON),
        (tag(f"g:1-2-7,s:rx,{c}"), tag("g:2-2-7"), 5),
        (tag(f"s:rx,{c}"), tag("s:rx"), 5),
        (f"{EPOCH + 5} ", "", 5),
        (gatehouse(5) + "\n", "", 5),
    ]
    arrivals = []
    for n, (first, second, _) in enumerate(ways):
        one, two = parts(voyage(211000001 + n))
        arrivals += [
            (NOON, 0, [*(first + one).split("\n"), report()]),
            (NOON, 0, [second + two]),
        ]
    feed(tmp_path, *arrivals, (NOON, 0, [" ".join(parts(voyage(211000099)))]), name=name)
    store = loaded(tmp_path)
    assert store.statics("ts") == [(at(way[2]),) for way in ways] + [(at(NOON),)]
    assert store.rejects() == []


def test_a_time_on_the_last_part_alone_is_the_messages(tmp_path):
    one, two = parts(voyage())
    lines = [tag("g:1-2-7") + one, tag(f"g:2-2-7,c:{EPOCH + 5}") + two]
    feed(tmp_path, (NOON, 0, lines[:1]), (NOON, 0.1, lines[1:]))
    assert written(tmp_path) == lines
    assert loaded(tmp_path).statics("ts") == [(at(5),)]


def test_two_stations_with_the_same_message_id_keep_their_own_times(tmp_path):
    a, b = parts(voyage(211000001)), parts(voyage(211000002))
    tags = (f"s:a,c:{EPOCH + 5}", "s:b", "s:a", "s:b")
    lines = [tag(t) + part for t, part in zip(tags, (a[0], b[0], a[1], b[1]), strict=True)]
    feed(tmp_path, (NOON, 0, lines))
    assert loaded(tmp_path).statics("mmsi, ts") == [(211000001, at(5)), (211000002, at(NOON))]


def test_midnight_parts_no_message_and_no_header_from_its_sentence(tmp_path):
    one, two = parts(voyage())
    feed(
        tmp_path,
        (MIDNIGHT - 1, 0, [report(211000001), one, gatehouse(5)]),
        (MIDNIGHT + 1, 2, [report(211000002), report(211000003), two, report(211000004)]),
    )
    assert {path.name: len(path.read_text().splitlines()) for path in tmp_path.iterdir()} == {
        "2021-07-01.log": 5,
        "2021-07-02.log": 2,
    }
    store = loaded(tmp_path)
    assert store.times() == [at(MIDNIGHT - 1), at(5), at(MIDNIGHT + 1), at(MIDNIGHT + 1)]
    assert store.statics("ts") == [(at(MIDNIGHT - 1),)]


def test_a_clock_that_steps_back_is_followed_and_parts_nothing(tmp_path):
    one, two = parts(voyage())
    notes = feed(
        tmp_path,
        (MIDNIGHT - 9, 0, [report(211000001)]),
        (MIDNIGHT + 50, 59, [report(211000002), one]),
        (MIDNIGHT - 50, 60, [two, report(211000003)]),
    )
    assert notes == ["This machine's clock was set back. The stamps follow it."]
    assert len((tmp_path / "2021-07-01.log").read_text().splitlines()) == 2
    store = loaded(tmp_path)
    assert store.times() == [at(MIDNIGHT - 9), at(MIDNIGHT + 50), at(MIDNIGHT - 50)]
    assert store.statics("ts") == [(at(MIDNIGHT + 50),)]


def test_a_first_part_waits_under_a_second_and_an_old_header_is_void():
    stamper, (one, _) = Stamper(None, Notes()), parts(voyage())
    stamper.add([one.encode(), gatehouse(5).encode()], Moment(EPOCH + NOON, 0))
    assert stamper.ready(Moment(EPOCH + NOON, 0)) == []
    lines = stamper.ready(Moment(EPOCH + NOON, 0.5))
    assert [text.decode() for _, text, _ in lines] == [STAMP + one, gatehouse(5)]
    stamper.add([report().encode()], Moment(EPOCH + NOON + 600, 600))
    assert [is_stamped for *_, is_stamped in stamper.end()] == [True]


def test_json_is_kept_as_it_came(tmp_path):
    line = f'{{"class":"AIS","rxtime":"20210701000005","nmea":["{report()}"]}}'
    assert feed(tmp_path, (NOON, 0, [line] * 2)) == []
    assert written(tmp_path) == [line] * 2
    assert loaded(tmp_path).times() == [at(5)] * 2
    bare = f'{{"nmea":["{report()}"]}}'
    (note,) = feed(tmp_path, (NOON, 0, [bare] * 2))
    assert "JSON with no time" in note and written(tmp_path)[2:] == [bare] * 2
