"""Run `validate` and `check` on every file in a folder. Each has to give an answer or a clear refusal, and no crash."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

EXPECTED_EXITS = (0, 2, 3, 4)


def crash(command: str, file: Path) -> str | None:
    """What went wrong, if the command crashed on this file."""
    done = subprocess.run([sys.executable, "-m", "lst_cli", command, str(file)], capture_output=True, text=True)
    if done.returncode in EXPECTED_EXITS and "Traceback" not in done.stderr:
        return None
    return f"lst {command} {file} exited {done.returncode}:\n{done.stderr[-1000:]}"


def main(folder: Path) -> int:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    runs = [(command, file) for file in files for command in ("validate", "check")]
    with ThreadPoolExecutor(2) as pool:
        crashes = [text for text in pool.map(lambda run: crash(*run), runs) if text]
    for text in crashes:
        print(text)
    print(f"real files: {len(runs) - len(crashes)} passed, {len(crashes)} failed")
    return 1 if crashes or not runs else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
