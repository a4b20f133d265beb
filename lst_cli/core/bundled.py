"""Finds `configs/` and `sample_funds/`: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

from lst_cli.core.errors import InputError, suggest

_PACKAGE = Path(__file__).parent.parent
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
CONFIGS = ROOT / "configs"
EXAMPLE_FUND = ROOT / "sample_funds" / "paper.yaml"


def names(kind: str) -> list[str]:
    """The bundled files in one folder of `configs/`."""
    return sorted(path.stem for path in (CONFIGS / kind).glob("*.yaml"))


def locate(kind: str, name: str, path: Path) -> Path:
    """The bundled file of this kind called `name`, or else the user's own file at `path`."""
    known = names(kind)
    if name in known:
        return CONFIGS / kind / f"{name}.yaml"
    if not path.suffix and not path.exists():
        raise InputError(f"'{name}' is neither a file nor among the bundled {kind}", hint=suggest(name, known))
    return path


def display(path: Path) -> str:
    """A path for messages and manifests. A bundled configuration has one name wherever it is installed."""
    text = str(path)
    return f"bundled:{path.relative_to(CONFIGS).as_posix()}" if text.startswith(str(CONFIGS)) else text
