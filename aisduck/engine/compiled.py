"""Keeps compiled SQL templates in the user's cache folder, since compiling them takes a while."""

import os
import sys
from contextlib import suppress
from hashlib import sha256
from importlib.util import MAGIC_NUMBER
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket
from platformdirs import user_cache_path

_SEAL_BYTES = sha256().digest_size


class CompiledTemplates(jinja2.BytecodeCache):
    """One file a template. Jinja passes over the code of any other text than the template's."""

    def __init__(self, folder: Path, setup: bytes) -> None:
        self._folder = folder
        self._compiler = MAGIC_NUMBER + jinja2.__version__.encode() + setup

    def get_cache_key(self, name: str, filename: str | None = None) -> str:
        # Without the path, so that the folder does not grow with every install.
        return super().get_cache_key(name)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            kept = (self._folder / bucket.key).read_bytes()
            if kept[:_SEAL_BYTES] == self._seal(bucket, code := kept[_SEAL_BYTES:]):
                bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        code = bucket.bytecode_to_string()
        with suppress(OSError):
            (self._folder / bucket.key).write_bytes(self._seal(bucket, code) + code)

    def _seal(self, bucket: Bucket, code: bytes) -> bytes:
        """Fits no file that is half written, damaged, or from another compiler."""
        return sha256(self._compiler + bucket.key.encode() + code).digest()


def users_cache(setup: Path) -> CompiledTemplates | None:
    """The cache for the Jinja environment that the module `setup` makes, if there can be one."""
    try:
        folder = user_cache_path("aisduck") / "sql"
        # With no home folder, the path starts with a bare `~`.
        if not folder.is_absolute():
            return None
        folder.mkdir(0o700, parents=True, exist_ok=True)
        # What it holds is run, so nobody else may have written it.
        stat = folder.stat()
        if sys.platform != "win32" and (stat.st_uid != os.geteuid() or stat.st_mode & 0o022):
            return None
        return CompiledTemplates(folder, setup.read_bytes())
    except (OSError, RuntimeError):
        return None
