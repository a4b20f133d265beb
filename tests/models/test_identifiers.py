from itertools import permutations

import pytest

from lst_cli.models.identifiers import agreeing_groups, cusip_in, read_ticker, sedol_in


def test_the_codes_inside_an_isin():
    assert [cusip_in(isin) for isin in ("US0378331005", "GB0002634946", "US03")] == ["037833100", "", ""]
    assert [sedol_in(isin) for isin in ("GB0002634946", "DE0007164600")] == ["0263494", ""]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("brk/b us equity", ("BRKB", "US", "USD")),
        ("BIR UW", ("BIR", "US", "USD")),
        ("BA/ LN", ("BA", "LN", "GBP")),
        ("0700 HK", ("700", "HK", "HKD")),
        ("NOVO B DC", ("NOVOB", "DC", "DKK")),
        ("BA.L", ("BA.L", "", "")),
        ("ALD ZZ", ("ALD ZZ", "", "")),
    ],
)
def test_a_ticker_and_its_market(text, expected):
    assert read_ticker(text) == expected


def test_a_row_that_fits_two_groups_joins_neither_in_any_order():
    for rows in permutations([("a", "x"), ("b", "x"), ("", "x"), ("a", "")]):
        group = dict(zip(rows, agreeing_groups(rows)))
        assert group["a", ""] == group["a", "x"] and len(set(group.values())) == 3
