import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path

from tests.helpers import ROOT, SAMPLES


def test_a_wheel_built_from_the_sdist_runs_outside_the_checkout(tmp_path):
    def run(*arguments, **options):
        return subprocess.run(list(map(str, arguments)), check=True, capture_output=True, text=True, **options).stdout

    run(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path, cwd=ROOT)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as archive:
        archive.extractall("source", filter="data")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=next(Path("source").iterdir()))
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        "site",
        next(tmp_path.glob("*.whl")),
    )
    outside = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert run(sys.executable, "-c", "from lst_cli.core import bundled; print(bundled.ROOT)", **outside).strip() == str(
        tmp_path / "site/lst_cli/_data"
    )
    assert "is 2.63" in run("site/bin/lst", "rcr", **outside)
    run("site/bin/lst", "init", **outside)
    assert "<svg" in run("site/bin/lst", "report", "--format", "html", **outside)
    assert (
        json.loads(run("site/bin/lst", "batch", "site/lst_cli/_data/sample_funds", "--format", "json", **outside))[
            "summary"
        ]["funds"]
        == len(list(SAMPLES.glob("*.yaml"))) - 1  # all but the batch file
    )
