"""The test command itself."""

from fnmatch import fnmatch


def test_no_folder_of_tests_is_left_out(pytestconfig):
    tests = pytestconfig.rootpath / "tests"
    folders = {name for file in tests.rglob("test_*.py") for name in file.relative_to(tests).parts}
    left_out = pytestconfig.getini("norecursedirs")
    assert [name for name in folders if any(fnmatch(name, skip) for skip in left_out)] == []
