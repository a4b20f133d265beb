import hashlib
from collections import Counter
from pathlib import Path

import lst_cli
from lst_cli.readers.input_files import Disk, InputFiles, recording
from tests.helpers import fund, held, write


class ReplacingDisk(Disk):
    """Replaces each of the user's files as soon as it has been read."""

    def __init__(self):
        self.reads = Counter()

    def read(self, path, limit):
        self.reads[path.name] += 1
        data = super().read(path, limit)
        if not path.is_absolute():
            path.write_text("replaced")
        return data


def test_each_input_is_read_once_and_those_bytes_are_hashed():
    write("costs.yaml", "rules: [{impact: 0.4}]")
    write("s.yaml", "redemption: 5%")
    path = fund(held("A", 100, 10, half_spread="5bp", volatility="20%"), cost_model="costs.yaml")
    hashes = {name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in (path, "costs.yaml", "s.yaml")}
    disk = ReplacingDisk()
    with recording(InputFiles(disk)):
        result = lst_cli.report(path, scenario="s.yaml")
    assert hashes.items() <= {one.path: one.sha256 for one in result.inputs}.items()
    assert set(disk.reads.values()) == {1}
