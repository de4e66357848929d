import os

import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.engine.atomic import replacing


def test_the_file_appears_only_at_the_end_and_alone(tmp_path):
    path = tmp_path / "new" / "out.csv"
    with replacing(path) as draft:
        draft.write_text("whole")
        draft.with_suffix(".journal").write_text("left by the writer")
        assert draft.name == "out.csv"
        assert not path.exists()
    assert path.read_text() == "whole"
    assert list(path.parent.iterdir()) == [path]


def test_an_interrupt_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX")
def test_a_link_stays_a_link_and_the_mode_is_kept(tmp_path):
    real, link = tmp_path / "real.txt", tmp_path / "link.csv"
    real.write_text("earlier")
    real.chmod(0o600)
    link.symlink_to(real)
    with replacing(link) as draft:
        draft.write_text("later")
    assert (link.is_symlink(), real.read_text()) == (True, "later")
    assert real.stat().st_mode & 0o777 == 0o600


def test_what_cannot_be_replaced_is_refused_before_the_work(tmp_path):
    Database(tmp_path / "ais.duckdb").close()
    with pytest.raises(UsageError, match="is a folder"), replacing(tmp_path):
        pass
    with pytest.raises(UsageError, match="is a database"), replacing(tmp_path / "ais.duckdb"):
        pass
    with pytest.raises(AisduckError, match="Cannot write"), replacing(tmp_path / "ais.duckdb/x"):
        pass
