import json
import os
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from lst_cli.cli.app import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LST_FUND", raising=False)


@pytest.fixture
def lst(capfd):
    """Runs a command line in this process."""

    def call(line):
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            run(shlex.split(line))
        out, err = capfd.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err, json=lambda: json.loads(out))

    return call


@pytest.fixture
def needs():
    """Skips a test that lacks something from outside the project, unless everything is to be tested."""

    def check(found, what):
        if not found or (isinstance(found, Path) and not found.exists()):
            (pytest.fail if os.environ.get("LST_TEST_EVERYTHING") else pytest.skip)(f"needs {what}")
        return found

    return check
