"""Keeps the modules that held a release's public types importable under their old names."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "aisduck.check": "aisduck.pipeline.check",
    "aisduck.compare": "aisduck.analysis.compare",
    "aisduck.evaluate": "aisduck.analysis.evaluate",
    "aisduck.evaluate.trial": "aisduck.analysis.evaluate.trial",
    "aisduck.explain": "aisduck.analysis.explain",
    "aisduck.summary": "aisduck.analysis.summary",
    "aisduck.thresholds.stability": "aisduck.analysis.stability",
}


class _Forwarder:
    """An import hook. The old name gets a module with the contents of the new one."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        is_package = any(other.startswith(f"{name}.") for other in _MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        contents = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({name: contents[name] for name in contents if name[0] != "_"})


def forward_old_names() -> None:
    """From now on, the old names can be imported."""
    sys.meta_path.append(_Forwarder())
