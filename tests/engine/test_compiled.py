"""The cache of compiled templates saves work, and never changes what a template says."""

import sys

import jinja2
import pytest

from aisduck.engine import compiled


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "user_cache_path", lambda name: tmp_path / name)
    (tmp_path / "setup.py").write_text("one way")
    return tmp_path / "aisduck" / "sql"


@pytest.fixture
def process(tmp_path, folder):
    """Renders a text as a new process would: the result, and whether it had to be compiled."""

    def render(text):
        compilations = []

        class Watched(jinja2.Environment):
            def compile(self, *arguments):
                compilations.append(arguments)
                return super().compile(*arguments)

        environment = Watched(
            loader=jinja2.DictLoader({"a.sql": text}),
            bytecode_cache=compiled.users_cache(tmp_path / "setup.py"),
        )
        return environment.get_template("a.sql").render(n=2), bool(compilations)

    return render


def test_a_template_is_compiled_again_only_if_it_or_its_setup_changes(process, tmp_path, folder):
    assert process("select {{ n }}") == ("select 2", True)
    assert process("select {{ n }}") == ("select 2", False)
    assert process("select {{ n + 1 }}") == ("select 3", True)
    (tmp_path / "setup.py").write_text("another way")
    assert process("select {{ n + 1 }}") == ("select 3", True)
    assert len(list(folder.iterdir())) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda kept: kept[:-9], lambda kept: kept.replace(b"select", b"delete")],
)
def test_a_damaged_file_is_made_again(process, folder, damage):
    process("select {{ n }}")
    [kept] = folder.iterdir()
    kept.write_bytes(damage(kept.read_bytes()))
    assert process("select {{ n }}") == ("select 2", True)
    assert process("select {{ n }}") == ("select 2", False)


def test_a_blocked_cache_does_no_harm(process, folder):
    folder.parent.write_text("a file in the folder's place")
    assert [process("select {{ n }}") for _ in range(2)] == [("select 2", True)] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_folder_that_others_can_write_to_is_not_used(process, folder):
    process("select {{ n }}")
    folder.chmod(0o777)
    assert process("select {{ n }}") == ("select 2", True)
