"""Logs of raw sentences: their forms, clocks and multi-part messages."""

import random
from datetime import datetime

import pytest

from aisduck.ingest import limits
from tests.ingest.helpers import (
    EPOCH,
    Store,
    at,
    base_station,
    checked,
    class_a,
    parts,
    report,
    sentence,
    tag,
    voyage,
)

R = report()


def gatehouse(second, ms=0, station="2190064"):
    return "$" + checked(f"PGHP,1,2021,7,1,0,0,{second},{ms},219,,{station},1,5D")


def rmc(second, status="A"):
    return "$" + checked(f"GPRMC,0000{second:02},{status},5229.6,N,00517.7,E,4.1,90.4,010721,1,E,A")


@pytest.mark.parametrize(
    ("lines", "seconds", "station"),
    [
        ([f"{EPOCH + 1},{R}"], 1, None),
        ([f"{EPOCH + 1}250 {R}"], 1.25, None),
        ([f"{EPOCH + 1}.5\t{R}"], 1.5, None),
        ([f"2021-07-01 00:00:01, {R}"], 1, None),
        ([f"[2021-07-01T02:00:01.5+02:00] {R}"], 1.5, None),
        ([f"2021-07-01 00:00:01,250 INFO {R}"], 1.25, None),
        ([f"2021-07-01 00:00:01,18,211000001,{R}"], 1, None),
        ([f"211000001;{EPOCH + 1};{R}"], 1, None),
        ([tag(f"s:rx1,c:{EPOCH + 1}") + R], 1, "rx1"),
        ([tag(f"c:{EPOCH + 1}250,t:a:b:c,s:rx:1") + R], 1.25, "rx:1"),
        ([tag("s:rx1") + tag(f"c:{EPOCH + 1}") + R], 1, "rx1"),
        ([tag(f"s:rx1,c:{EPOCH + 1}"), R], 1, "rx1"),
        ([f"\\c:{EPOCH + 1}*00\\{R}"], 1, None),
        ([f"{R},d-119,r003669958,{EPOCH + 1}"], 1, "r003669958"),
        ([f"{R},s28320,T33.71033565,b003669958,{EPOCH + 1}250"], 1.25, "b003669958"),
        ([f"{R},t000001.00,r1,{EPOCH + 1},{EPOCH - 58}"], 1, "r1"),
        ([gatehouse(1, 39), R], 1.039, "2190064"),
        ([rmc(0), rmc(1), rmc(2, "V"), rmc(3)[:-1] + "!", "$SDMTW,39.2,C*0C", R], 1, None),
        ([rmc(0), "$" + checked("GPZDA,000001.50,01,07,2021,-02,00"), R], 1.5, None),
        ([base_station(2110001, at(1)), R], 1, None),
        # The receiver's clock beats the logger's.
        ([f"{EPOCH + 9},{tag(f'c:{EPOCH + 1}')}{R},{EPOCH + 8}"], 1, None),
        ([gatehouse(1), f"{EPOCH + 9},{R}"], 1, "2190064"),
        ([rmc(9), f"{EPOCH + 1},{R},{EPOCH + 8}"], 1, None),
    ],
)
def test_where_the_time_is(store, lines, seconds, station):
    assert store.read(lines).positions("ts, station") == [(at(seconds), station)]
    assert store.rejects() == []


@pytest.mark.parametrize(
    "form",
    [
        {"name": "BSVDO"},
        {"name": "B1VDM"},
        {"channel": ""},
        {"channel": "2"},
        {"seq": 10},
        {"fill": ""},
    ],
)
def test_forms_of_a_sentence(store, form):
    line = sentence(class_a(), **form)
    lower = line[:-2] + line[-2:].lower()
    assert store.read([f"{EPOCH},{line}", f"{EPOCH},{lower}"]).times() == [at(0), at(0)]


def test_every_line_has_one_fate(store):
    lines = [
        "epoch,sentence",
        f"{EPOCH},{R}",
        "",
        f"# {EPOCH},{R}",
        f"{EPOCH},$GPGGA,1,2*00",
        f"{EPOCH},{R[:-2]}00",
        f"{EPOCH},{R[:30]}",
        "static on the line",
        f"{EPOCH},{R}{EPOCH + 1},{R}",
        f"2021-13-01 00:00:00 {R}",
        R,
        f"\\c:{EPOCH}*11\\{R}",
        tag(f"c:{EPOCH + 60}") + R,
    ]
    assert store.read(lines).rejects() == [
        (6, "bad_checksum"),
        (7, "malformed_sentence"),
        (8, "unrecognised_line"),
        (9, "several_messages"),
        (10, "bad_time"),
        (11, "no_time"),
        (12, "bad_tag_checksum"),
    ]
    assert store.rows("select raw from rejects where line = 7") == [(lines[6],)]
    assert (store.file()["n_lines"], store.file()["n_skipped_lines"]) == (13, 4)


def test_made_up_tag_checksums_do_not_cost_the_file(store):
    store.read([f"\\c:{EPOCH + n}*11\\{R}" for n in range(3)])
    assert store.times() == [at(0), at(1), at(2)]
    assert "not checked" in store.notes


def test_a_bare_sentence_between_close_stamps_takes_their_time(store):
    store.read([f"{EPOCH},{R}", report(5), f"{EPOCH + 1},{R}"])
    assert store.positions()[0] == (5, at(0))
    assert "no stamp" in store.notes


def test_a_log_without_any_clock_is_refused(store):
    assert "no time" in store.refusal([R, *parts(voyage()), R])


def test_base_stations_are_believed_by_consensus_not_by_count(store):
    lines = [report(1)]
    for step in range(12):
        lines += [base_station(n, at(10 * step)) for n in (2110001, 2110002)]
        lines += [base_station(2110003, datetime(1997, 1, 1, 0, step, n)) for n in range(3)]
        lines += [base_station(2110001, at(10 * step + 3600)), base_station(2110004, datetime.min)]
        lines.append(report(100 + step))
    store.read(lines)
    assert store.times() == [at(10 * step) for step in range(12)]
    assert store.rejects() == [(1, "no_time")]


def test_one_base_station_over_a_gap_and_a_stray_report(store):
    seconds = [0, 10, 20, 30, 86400, 86410]
    lines = [line for s in seconds for line in (base_station(2110001, at(s)), R)]
    lines.insert(3, base_station(2110001, datetime(2031, 1, 1)))
    assert store.read(lines).times() == [at(s) for s in seconds]


def test_stamps_that_are_hours_off_get_a_warning(store):
    lines = [f"2021-07-01 02:00:01 {base_station(2110001, at(0))}", f"2021-07-01 02:00:02 {R}"]
    store.read(lines)
    assert "2 h ahead" in store.notes
    assert "`timezone`" in store.notes
    store.reporter.notes.clear()
    store.load(store.folder / "input", timezone="Europe/Paris")
    assert (store.times(), store.notes) == ([at(2)], "")


ONE, TWO = (
    parts(voyage(1, destination="TO THE FIRST HARBOUR")),
    parts(voyage(2, destination="KIEL")),
)
BOTH = [(1, "TO THE FIRST HARBOUR"), (2, "KIEL")]


@pytest.mark.parametrize(
    "prefixes",
    [
        [tag(f"s:{station},c:{EPOCH}") for station in "abab"],
        [tag(f"g:1-2-7,c:{EPOCH}"), tag(f"g:1-2-8,c:{EPOCH}"), tag("g:2-2-7"), tag("g:2-2-8")],
        [
            tag(f"g:1-2-7,s:a,c:{EPOCH}"),
            tag(f"g:1-2-8,s:a,c:{EPOCH}"),
            tag("g:2-2-7"),
            tag("g:2-2-8"),
        ],
        [tag(f"g:{n}-2-7,s:{station},c:{EPOCH}") for n in (1, 2) for station in "ab"],
    ],
)
def test_parts_with_the_same_id_are_told_apart(store, prefixes):
    lines = [a + b for a, b in zip(prefixes, [ONE[0], TWO[0], ONE[1], TWO[1]], strict=True)]
    lines.insert(2, rmc(1))
    assert store.read(lines).statics("mmsi, destination") == BOTH
    assert store.statics("ts") == [(at(0),), (at(0),)]


def test_parts_of_other_shapes(store):
    whole = voyage(3)
    lines = [tag(f"s:a,c:{EPOCH}") + ONE[0], ONE[1]]
    others = [*parts(voyage(2), seq=""), *parts(whole, seq=10, cut=len(whole))]
    others += [sentence(voyage(4)[n * 25 : n * 25 + 25], 3, n + 1, 4) for n in range(3)]
    store.read(
        [*lines, *(f"{EPOCH},{line}" for line in others), f"{EPOCH},{' '.join(parts(voyage(5)))}"]
    )
    assert store.statics("mmsi") == [(1,), (2,), (3,), (4,), (5,)]
    assert store.file()["n_static_lines"] == 10


def test_lost_parts_are_rejects_and_join_nothing_else(store):
    timed = [(0, ONE[0]), (60, TWO[1]), (61, ONE[0]), (62, TWO[0]), (62, TWO[1]), (63, ONE[0])]
    store.read([f"{EPOCH + seconds},{line}" for seconds, line in timed])
    assert store.statics("mmsi, destination") == [(2, "KIEL")]
    assert store.rejects() == [(line, "incomplete_message") for line in (1, 2, 3, 6)]


def test_parts_do_not_wait_for_ever(store):
    filler = [R] * (limits.FRAGMENT_LINES + 1)
    store.read([f"{EPOCH},{line}" for line in (ONE[0], *filler, ONE[1])])
    assert store.statics() == []
    assert len(store.rejects()) == 2


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_clocks_and_parts_carry_across_blocks(tmp_path, small_blocks, threads, end):
    lines = []
    for n in range(300):
        lines += [gatehouse(n % 60), report(n), gatehouse(n % 60), *parts(voyage(n), seq=n % 10)]
    store = Store(tmp_path, threads).read(end.join([*lines, R[:20]]))
    assert store.positions() == [(n, at(n % 60)) for n in range(300)]
    assert store.statics("mmsi, ts") == [(n, at(n % 60)) for n in range(300)]
    assert store.rejects() == [(1501, "malformed_sentence")]


def test_an_endless_line_is_one_reject(store):
    store.read([f"{EPOCH},{R}", "\0" * (10 * limits.LINE_BYTES), f"{EPOCH + 1},{R}"])
    assert store.rejects() == [(2, "line_too_long")]
    assert store.times() == [at(0), at(1)]
    assert store.rows("select length(raw) from rejects") == [(limits.RAW_BYTES,)]


@pytest.mark.parametrize("seed", range(4))
def test_any_bytes_give_rows_or_rejects(store, small_blocks, seed):
    rng = random.Random(seed)
    sound = [f"{EPOCH},{R}", tag(f"g:1-2-3,s:a,c:{EPOCH}") + ONE[0], tag("g:2-2-3") + ONE[1]]
    sound += [gatehouse(1), rmc(1), f"{R},r1,{EPOCH}", base_station(1, at(0)), tag("s:b")]
    lines = [sound[0].encode()] * 80
    for _ in range(2500):
        line = bytearray(rng.choice(sound).encode())
        for _ in range(rng.randrange(4)):
            place, junk = (
                rng.randrange(len(line) + 1),
                rng.choice([*b"!*,\\:$0", rng.randrange(256)]),
            )
            pieces = [b"", bytes([junk]), rng.randbytes(5), rng.choice(sound).encode()]
            line[place : place + rng.choice([0, 1, 9, 99])] = rng.choice(pieces)
        if rng.random() < 0.3 and (start := line.find(b"!")) >= 0:
            # With a right checksum, the damage reaches the decoder.
            body = line[start + 1 :].partition(b"*")[0].decode("ascii", "ignore")
            line[start + 1 :] = checked(body).encode()
        lines.append(bytes(line))
    content = b"\n".join(lines)
    assert store.read(content).file()["n_lines"] == len(content.splitlines())
    assert store.file()["n_positions"] >= 80


def test_parts_swapped_within_one_stamp_are_joined(store):
    timed = [(0, ONE[1]), (0, ONE[0]), (60, TWO[1]), (61, TWO[0])]
    store.read([f"{EPOCH + seconds},{line}" for seconds, line in timed])
    assert store.statics("mmsi, destination") == BOTH[:1]
    assert store.rejects() == [(3, "incomplete_message"), (4, "incomplete_message")]


@pytest.mark.parametrize("tick", [rmc, lambda second: base_station(2110001, at(second))])
def test_a_clock_that_stands_still_gives_no_time(store, tick):
    lines = [line for n in (0, 10, 20) for line in (tick(n), report(second=n))]
    lines += [report(second=n % 60) for n in range(30, 200, 10)]
    store.read([*lines, tick(59), report(second=59)])
    assert store.times() == [at(0), at(10), at(59)]
    assert store.rejects() == [(line, "no_time") for line in range(6, 24)]
    assert "silent for over two minutes" in store.notes


def test_a_clock_that_ticks_once_a_minute_still_serves(store):
    # Two stations deliver each report, the second a little late.
    seconds = [second for n in range(4, 60, 2) for second in (n, n - 4)]
    store.read([rmc(0), *(report(second=n) for n in seconds)])
    assert store.times() == [at(0)] * len(seconds)
