import pytest

import lst_cli
from tests.helpers import codes, fund, held


@pytest.mark.parametrize(
    ("where", "matched"),
    [
        ({"rating": {"min": "BBB-"}}, "a"),
        ({"rating": {"max": "BB+"}}, "b"),
        ({"rating": "NR"}, "c"),
        ({"sector": ["BANKS", "oil"]}, "ab"),
        ({"market_value": {"min": 2, "max": 3}, "asset_class": "other"}, "bc"),
        ({"maturity": {"max": "2030-01-01"}}, "a"),
        ({"weight": {"min": "50%"}}, "c"),
        ({"country": "FR"}, ""),
    ],
)
def test_where(where, matched):
    positions = [
        held("a", 1, rating="Baa3", sector="banks", maturity="2030-01-01"),
        held("b", 2, rating="BB+ *-", sector="Oil"),
        held("c", 3),
    ]
    result = lst_cli.validate(fund(*positions, assumptions=[{"where": where, "days_to_liquidate": 1}]))
    assert "".join(row["id"] for row in result.tables["positions"] if row["daily_capacity"]) == matched
    assert ("rule-matches-nothing" in codes(result)) == (not matched)
