"""The ways to turn clean reports into tracks."""

from aisduck.methods.base import Method
from aisduck.methods.continuity import Continuity
from aisduck.methods.splitting import Alpha, Guo, NoSplit, Zhao

_METHODS: dict[str, Method] = {
    "alpha": Alpha(),
    "continuity": Continuity(),
    "zhao": Zhao(),
    "guo": Guo(),
    "none": NoSplit(),
}


def method_named(name: str) -> Method:
    """The method that `--method` names."""
    return _METHODS[name]
