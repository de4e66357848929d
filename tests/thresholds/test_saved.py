import json

import pytest

from aisduck import AisduckError, Settings, UsageError
from aisduck.thresholds.saved import read_limits
from tests.support import aisduck, column, northbound, results, rows, traffic

pytestmark = pytest.mark.tracks_only

SHEET = """alpha,length_bin_m,metric,lower,upper
0.01,,gap_s,,1051.5
0.01,,distance_nm,,1.048
0.01,,speed_change_kn,,
0.01,,turn_rate_deg_s,-0.5,0.4
0.01,,speed_deviation_kn,-2.391,3.96
"""
RANGES = [(None, 1051.5), (None, 1.048), (None, None), (-0.5, 0.4), (-2.391, 3.96)]
GERMAN = SHEET.replace(",", ";").replace(".", ",")
HEADER, *LINES = SHEET.splitlines()


def read(tmp_path, content, **settings):
    path = tmp_path / "limits.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_limits(Settings(thresholds=path, **settings))


def test_the_papers_figures_are_those_of_its_table():
    # The table of speed changes, by length bin.
    printed = {
        0.1: [2.3, 1.9, 1.2, 0.4, 0.4, 0.5, 0.4, 0.3, 0.3],
        0.05: [4.7, 3.7, 2.5, 0.9, 0.9, 1.3, 0.8, 0.5, 0.6],
        0.01: [14.4, 9.0, 6.2, 3.4, 3.5, 5.9, 2.8, 1.8, 1.9],
    }
    for alpha, changes in printed.items():
        limits = read_limits(Settings(thresholds="paper", alpha=alpha))
        assert limits.uppers("speed_change_kn")[1:] == changes


def test_another_alpha_lists_those_the_paper_has():
    with pytest.raises(UsageError, match=r"0\.1, 0\.05, 0\.03, 0\.02, 0\.01"):
        read_limits(Settings(thresholds="paper", alpha=0.2))


def test_the_papers_gap_limit_cuts_above_371_seconds(make):
    legs = northbound(3, step_s=371, sog=2.0) + northbound(3, step_s=372, sog=2.0, mmsi=211000002)
    database = make(legs, thresholds="paper")
    assert rows(database, "select mmsi, n_points from tracks") == [(211000001, 3)]
    assert column(database, "select distinct source from thresholds") == ["paper"]


def test_a_saved_file_gives_the_same_tracks_and_brings_its_alpha_and_bins(make, tmp_path):
    database = make(*traffic(1), alpha=0.02, length_bins=(0, 30, 100))
    fitted = results(database, ("tracks", "track_points", "outliers", "vessels"))
    database.thresholds(save=tmp_path / "saved.csv")
    database.build(thresholds=tmp_path / "saved.csv")
    assert results(database, ("tracks", "track_points", "outliers", "vessels")) == fitted
    assert (database.settings().alpha, database.settings().length_bins) == (0.02, (0, 30, 100))


@pytest.mark.slow
def test_a_new_fit_equals_a_builds_and_changes_nothing(make):
    database = make(*traffic(2), method="zhao", min_sog=5)
    before = results(database)
    fitted = database.thresholds(alphas=[0.1, 0.01], length_bins=[0, 50])
    assert results(database) == before
    database.build(alpha=0.01, min_sog=5, length_bins=(0, 50))
    assert fitted[15:] == database.thresholds()


@pytest.mark.parametrize(
    "content",
    [
        SHEET.encode("utf-8-sig"),
        SHEET.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        SHEET.encode("utf-16-be"),
        SHEET.replace("\n", "\r"),
        "sep=;\n" + GERMAN,
        GERMAN.replace("1051,5", "1.051,5"),
        ("Grenzwerte für 2021;;\n;;;;\n" + GERMAN + ";;;;\n").encode("cp1252"),
        '"' + GERMAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
        "\n".join(", ".join(reversed(line.split(","))) for line in [HEADER.upper(), *LINES[::-1]]),
        "\n".join(f"{line},note" for line in SHEET.splitlines()),
        SHEET.replace("0.01,", "1%,").replace("-", "−").replace("1051.5", '"1,051.50"'),
        SHEET.replace(",,", ",NA,").replace("1051.5", "1.0515E+03"),
    ],
    ids=range(12),
)
def test_spreadsheet_forms_read_alike(tmp_path, content):
    limits = read(tmp_path, content)
    assert [(row.lower, row.upper) for row in limits.rows] == RANGES
    assert {row.alpha for row in limits.rows} == {0.01}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SHEET.replace("-0.5", "0.5"), "line 5: lower 0.5 is above upper 0.4"),
        (SHEET.replace("gap_s", "gap"), "line 2: there is no metric 'gap'"),
        (SHEET + "\n" + LINES[0], "line 8: gap_s .* is on line 2 too"),
        (SHEET.replace(LINES[1], ""), "no row for distance_nm in the pooled bin"),
        (SHEET + "0.01,50,gap_s,,60", "no row for distance_nm in length bin 50 .* 3 more"),
        (SHEET + "0.01,12.5,gap_s,,60", "line 7: length_bin_m must be whole metres"),
        (SHEET.replace("1051.5", '"1,051"'), "line 2: upper '1,051' may have a thousands"),
        (GERMAN.replace("1051,5", "1.051"), "line 2: upper '1.051' may have a thousands"),
        (SHEET.replace("1051.5", "1051,5"), "line 2: the header has 5 cells, and this line has 6"),
        (GERMAN.replace("3,96", "03. Mär"), "line 6: upper '03. Mär' is not a number"),
        (SHEET.replace("3.96", "nan"), "line 6: upper 'nan' is not a number"),
        (SHEET.replace("1.048", "-1"), "line 3: distance_nm is never negative"),
        (SHEET.replace("0.01", "5"), "line 2: alpha must lie between 0 and 1"),
        (SHEET + "#N/A,50,gap_s,,60", "line 7: alpha '#N/A' is not a number"),
        (SHEET.replace("upper", "max"), "has no column upper"),
        (SHEET.replace("upper", "upper,upper"), "two columns are called upper"),
        (HEADER, "no thresholds"),
        ("", "has no column alpha"),
        (b"PK\x03\x04...", "Save it as CSV"),
    ],
    ids=range(19),
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(AisduckError, match=message):
        read(tmp_path, content)


def test_an_alpha_that_the_file_lacks_is_not_swapped_for_another(tmp_path):
    with pytest.raises(UsageError, match=r"no thresholds for α = 0\.1\. .* 0\.01"):
        read(tmp_path, SHEET, alpha=0.1)
    with pytest.raises(UsageError, match=r"0\.1, 0\.01"):
        read(tmp_path, SHEET + "\n".join(LINES).replace("0.01", "0.1"))


def test_another_methods_limits_are_not_saved_as_if_they_could_be_read(make, tmp_path):
    with pytest.raises(UsageError, match="add `alphas="):
        make(northbound(5), method="zhao").thresholds(save=tmp_path / "saved.csv")
    assert not (tmp_path / "saved.csv").exists()


@pytest.mark.slow
def test_the_command_saves_what_run_applies(make, tmp_path):
    database = make(northbound(20))
    database.close()
    shown = aisduck(
        "thresholds", "--thresholds", "paper", "--alpha=0.01", "-o", "t.csv", cwd=tmp_path
    )
    assert "Paulig & Okhrin" in shown.stdout
    assert "[-2.874, 2.443]" in next(x for x in shown.stdout.splitlines() if "[0, 25) m" in x)
    built = aisduck("run", "--thresholds", "t.csv", "--db", database.path, cwd=tmp_path)
    assert "α = 0.01, thresholds from t.csv" in built.stdout
    stored = json.loads(aisduck("thresholds", "--json", "--db", database.path).stdout)
    assert (len(stored), stored[0]["upper"], stored[0]["source"]) == (50, 3439, "file")
