import pytest

import lst_cli
from tests.helpers import message, write
from tests.nightly.nights import covered, night


@pytest.mark.parametrize(
    ("name", "content", "warns"),
    [
        ("b.yaml.txt", "positions: []", True),
        ("b.json", "{}", True),
        ("stray.csv", "id,value\nX,1", True),
        ("typo.yaml", "holding: x.csv\nredemption: 10%", True),
        ("scenario.yaml", "name: Dry\nredemption: 10%", False),
        ("limits.yaml", "limits: [{metric: rcr, breach: 1}]", False),
        ("house.yaml", "scenarios: [mild]\nlimits: [{metric: rcr, breach: 1}]", False),
        ("README.md", "notes", False),
        ("~$book.xlsx", "lock", False),
        ("flows.csv", "named, though not read", False),
        ("held_2026-01-02.csv", "another day's", False),
    ],
)
def test_a_file_among_the_funds_that_is_not_run(name, content, warns):
    write("funds/held_2026-01-05.csv", "id,market value,daily traded value\nX,1,100\n")
    write("funds/a.yaml", "holdings: held_{as_of}.csv\nflows: flows.csv")
    write(f"funds/{name}", content)
    result = night(5, "", quiet=True)
    assert (name in message(result, "not-run"), result.silent, result.exit_code) == (warns, not warns, 0)
    assert night(6, "", quiet=True, as_of="2026-01-05").silent  # it is mailed once


def test_a_pattern_for_a_whole_folder_warns_of_the_other_spelling():
    covered("a", 2)
    write("funds/b.yml", "positions: []")
    write("funds/c.csv", "id")
    warning = message(lst_cli.batch(write("n.yaml", "funds: funds/*.yaml"), jobs=1), "not-run")
    assert "b.yml" in warning and "c.csv" not in warning
