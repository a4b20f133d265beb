"""Finds `configs/` and `sample_funds/`: beside the package in a checkout, inside it in a wheel."""

from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).parent.parent
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
CONFIGS = ROOT / "configs"
EXAMPLE_FUND = ROOT / "sample_funds" / "paper.yaml"


@cache
def names(kind: str) -> list[str]:
    """The bundled files in one folder of `configs/`."""
    return sorted(path.stem for path in (CONFIGS / kind).glob("*.yaml"))


def display(path: Path) -> str:
    """A path for messages and manifests. A bundled configuration has one name wherever it is installed."""
    text = str(path)
    return f"bundled:{path.relative_to(CONFIGS).as_posix()}" if text.startswith(str(CONFIGS)) else text


def modules_of(package: str) -> list[ModuleType]:
    """Every module of one of lst's packages, by name, so that a new one needs no list to be kept."""
    from pkgutil import iter_modules

    return [import_module(f"{package}.{module.name}") for module in iter_modules(import_module(package).__path__)]
