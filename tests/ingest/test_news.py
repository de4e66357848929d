"""Where `update` looks, with which options, and what it leaves alone."""

import errno
import gzip
import io
import os
import zipfile
from pathlib import Path

import pytest

from aisduck import Database
from aisduck.errors import UsageError
from aisduck.ingest import content
from aisduck.ingest.forget import forget
from aisduck.ingest.news import find_news, load_news
from aisduck.ingest.options import ReadOptions
from tests.ingest.growing import append, news, update
from tests.ingest.helpers import Notes, at, report


def log(*seconds):
    return [f"{at(second)},{report()}" for second in seconds]


def told(outcomes):
    return [(Path(outcome.path).name, outcome.status) for outcome in outcomes]


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, lines in members.items():
            archive.writestr(name, "\n".join(lines))
    return data.getvalue()


def test_new_files_take_the_options_of_the_most_specific_input(store, monkeypatch):
    store.write(log(0), "a[1]/all/1.log")
    store.write(log(1), "a[1]/all/tokyo/1.log")
    (store.folder / "a[1]/empty").mkdir()
    monkeypatch.chdir(store.folder / "a[1]/all")
    store.load("tokyo/*.log", timezone="Asia/Tokyo")
    store.load(".", "../empty")
    store.load("1.log", "../empty", timezone="Europe/Paris")
    store.load("tokyo/*.log")
    monkeypatch.chdir("/")
    for n, name in enumerate(["all/2.log", "all/tokyo/2.log", "all/tokyo/2.txt", "empty/2.log"]):
        store.write(log(10 + n), f"a[1]/{name}")
    append(store.folder / "a[1]/all/1.log", log(20))
    update(store)
    hours = {0: 2, 1: 9, 10: 0, 11: 9, 12: 0, 13: 2, 20: 2}
    assert store.times() == sorted(at(second - 3600 * h) for second, h in hours.items())


def test_an_input_named_to_update_inherits_options_unless_they_are_given(store):
    store.load(store.write(log(0), "logs/1.log").parent, timezone="Europe/Paris")
    update(store, store.write(log(1), "logs/2.log"))
    assert store.times() == [at(-7200), at(1 - 7200)]
    assert told(update(store, store.folder / "logs/1.log", timezone="UTC")) == [
        ("1.log", "replaced")
    ]
    assert store.times() == [at(1 - 7200), at(0)]


def test_a_link_is_looked_up_afresh_and_its_old_target_is_finished(store):
    first, second = store.write(log(0), "1.log"), store.write(log(2), "2.log")
    (link := store.folder / "current").symlink_to(first)
    store.load(link)
    append(first, log(1))
    link.unlink()
    link.symlink_to(second)
    assert told(update(store)) == [("1.log", "grown"), ("2.log", "loaded")]


def test_with_nothing_new_no_file_is_opened(store, monkeypatch):
    store.write(log(0), os.fsdecode(b"caf\xe9.log"))
    store.write("Notes\n", "README")
    store.write("no data\n", "bad.csv")
    store.write(zipped(a=log(1), b=["text"]), "two.zip")
    store.write(zipped(a=log(2))[:-9], "cut.zip")
    store.load(store.folder)
    monkeypatch.setattr(Path, "open", None)
    found = news(store)
    assert found.is_empty
    assert told(found.failed) == [("bad.csv", "failed"), ("cut.zip", "failed")]
    assert "cut short" in found.failed[1].message


def test_a_bad_file_fails_alone_and_is_tried_again_when_something_changes(store):
    store.write(["mmsi,time,lat,lon", "1,01/02/2021 00:00:01,54,10"], "dates.csv")
    packed = gzip.compress("\n".join(log(1)).encode())
    cut = store.write(packed[:-9], "day.gz")
    store.write(log(0), "good.log")
    expected = [("dates.csv", "failed"), ("day.gz", "failed"), ("good.log", "loaded")]
    assert told(update(store, store.folder)) == expected
    append(cut, packed[-9:])
    assert told(update(store)) == [("day.gz", "loaded")]
    assert ("dates.csv", "loaded") in told(update(store, store.folder, date_order="dmy"))
    assert news(store).failed == []


def test_a_failure_with_a_passing_cause_is_not_remembered(store, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EIO, "Input/output error")

    update(store, store.folder)
    store.write(log(0))
    monkeypatch.setattr(Path, "open", refuse)
    assert news(store).is_empty
    assert [outcome.message for outcome in news(store).failed] == ["Input/output error."]
    monkeypatch.undo()
    monkeypatch.setattr(content.Content, "_open", refuse)
    assert told(load_news(store.con, news(store), store.reporter)) == [("input", "failed")]
    monkeypatch.undo()
    assert told(update(store)) == [("input", "loaded")]


def test_a_forgotten_file_stays_out_until_it_is_named(store):
    path = store.write(log(0), "a.log")
    store.load(store.folder)
    forget(store.con, [path])
    assert news(store, store.folder).is_empty
    append(path, log(1))
    store.write(gzip.compress(path.read_bytes()), "b.gz")
    assert update(store, store.folder) == store.times() == []
    assert told(update(store, path)) == [("a.log", "loaded")]
    append(path, log(2))
    assert told(update(store)) == [("a.log", "grown")]


def test_forgetting_what_a_path_held_before_leaves_its_new_log_watched(store):
    store.load(store.write(["mmsi,time,lat,lon", f"1,{at(0)},54,10"], "a.csv"))
    other = store.write(["mmsi,time,lat,lon"], "b.csv")
    store.load(other)
    store.write(log(1), "a.csv")
    update(store)
    forget(store.con, ["1"])
    append(store.folder / "a.csv", log(2))
    append(other, [f"1,{at(3)},54,10"])
    update(store)
    assert sorted(store.times()) == [at(1), at(2), at(3)]


def test_forgetting_a_folder_or_a_glob_ends_its_watching(store):
    for n, name in enumerate(["all/sub/1.log", "all/1.log", "some/1.log"]):
        store.write(log(n), name)
    sub, pattern = store.folder / "all/sub", f"{store.folder}/some/*.log"
    store.load(store.folder / "all", pattern)
    assert len(forget(store.con, [sub, pattern])) == 2
    for n, name in enumerate(["all/sub/2.log", "all/2.log", "some/2.log"], 3):
        store.write(log(n), name)
    update(store)
    assert store.times() == [at(1), at(4)]
    update(store, sub)
    assert store.times() == [at(0), at(1), at(3), at(4)]


def test_what_has_gone_is_no_failure(store):
    path = store.write(log(0), "logs/1.log")
    store.load(path.parent, path)
    append(path, log(1))
    found = news(store)
    path.unlink()
    path.parent.rmdir()
    assert load_news(store.con, found, store.reporter) == []
    found = news(store, path.parent)
    assert (found.is_empty, found.failed, store.times()) == (True, [], [at(0)])
    assert "logs is not there" in store.notes
    assert told(news(store, store.folder / "typo").failed) == [("typo", "failed")]
    with pytest.raises(UsageError, match="pipe"):
        news(store, "-")


def test_a_load_that_fails_wholly_remembers_nothing(store):
    store.load(store.write("no data\n", "bad.csv").parent)
    assert store.rows("from aisduck_work.inputs") == []


def test_update_finishes_a_load_that_was_stopped(store, monkeypatch):
    def stop(message):
        raise KeyboardInterrupt

    # The note on the first file's rejects comes just after it is stored.
    store.write([*log(0), "?!"], "1.log")
    store.write(log(1), "2.log")
    monkeypatch.setattr(store.reporter, "note", stop)
    with pytest.raises(KeyboardInterrupt):
        store.load(store.folder)
    assert told(update(store)) == [("2.log", "loaded")]


def test_a_file_of_the_format_before_has_its_own_paths_looked_at(tmp_path):
    path, file, notes = tmp_path / "1.log", tmp_path / "ais.db", Notes()
    append(path, log(0))
    with Database(file) as db:
        db.load(path, timezone="Europe/Paris")
        for table in ("inputs", "passed_files", "forgotten_files", "grown_files", "revisions"):
            db.connection.execute(f"drop table aisduck_work.{table}")
        db.connection.execute("update aisduck_work.format set format_version = 3")
    with Database(file, read_only=True) as db:
        assert find_news(db.connection, [], ReadOptions(), notes).is_empty
        assert "Name the folder once" in notes.notes[0]
        append(path, log(1))
        assert not find_news(db.connection, [], ReadOptions(), notes).is_empty
    append(tmp_path / "2.log", log(2))
    with Database(file) as db:
        con = db.connection
        outcomes = load_news(con, find_news(con, [tmp_path], ReadOptions(), notes), notes)
        assert told(outcomes) == [("1.log", "grown"), ("2.log", "loaded")]
        assert con.execute("select max(ts) from positions").fetchall() == [(at(2 - 7200),)]
        # The database lies in the folder, and has just changed.
        con.execute("checkpoint")
        assert find_news(con, [], ReadOptions(), notes).is_empty
