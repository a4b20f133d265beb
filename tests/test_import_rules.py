import ast
import subprocess
import sys
from collections import Counter

import pytest

from tests.helpers import PAPER, ROOT

PACKAGE = ROOT / "lst_cli"
BASE = {"core", "version"}
FUNDS = BASE | {"engine", "models", "readers", "pricing", "funds"}
MAY_IMPORT = {
    "core": BASE,
    "engine": BASE,
    "models": BASE | {"engine", "limits"},  # `limits` only as the next test allows
    "readers": BASE | {"engine", "models"},
    "pricing": BASE | {"engine", "models"},
    "funds": FUNDS,
    "limits": FUNDS | {"result"},
    "result": BASE,
    "output": BASE | {"engine", "result"},
    "views": FUNDS | {"limits", "result"},
    "histories": FUNDS | {"limits"},
    "nightly": FUNDS | {"limits", "histories", "views", "result", "output"},
    "reports": FUNDS | {"limits", "histories", "nightly", "views", "result"},
    "commands": FUNDS | {"limits", "histories", "nightly", "reports", "views", "result"},
    "cli": BASE | {"commands", "result", "output"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_data_moves_one_way(package):
    ours = {name[1] for path in (PACKAGE / package).rglob("*.py") for name in imports(path) if name[0] == "lst_cli"}
    assert ours and ours <= MAY_IMPORT[package] | {package}


def test_only_the_model_of_a_limit_looks_up_the_metrics_and_regimes():
    users = {path.name for path in (PACKAGE / "models").glob("*.py") for name in imports(path) if "limits" in name[:2]}
    assert users == {"limits.py"}


def test_every_package_has_its_rule():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


def test_the_engine_needs_only_numerical_libraries():
    others = {
        name[0] for path in (PACKAGE / "engine").rglob("*.py") for name in imports(path)
    } - sys.stdlib_module_names
    assert others == {"lst_cli", "numpy", "scipy", "clarabel"}


@pytest.mark.parametrize(("library", "users"), [("typer", {"cli"}), ("rich", {"cli", "output"}), ("click", set())])
def test_who_may_import(library, users):
    assert {
        path.relative_to(PACKAGE).parts[0]
        for path in PACKAGE.rglob("*.py")
        if any(name[0] == library for name in imports(path))
    } <= users


@pytest.mark.parametrize("arguments", [["rcr", str(PAPER)], ["cash-buffer"]])
def test_a_small_run_imports_nothing_heavy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "lst_cli", *arguments], capture_output=True, text=True, check=True
    )
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in loaded and loaded.isdisjoint(
        {"scipy", "clarabel", "jinja2", "xlsxwriter", "sqlite3", "distributed", "holidays"}
    )


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1] == []
