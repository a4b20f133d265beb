import pytest

import lst_cli
from tests.helpers import cash, fund

APPLE, BRITISH = "US0378331005", "GB0002634946"


def part(ours, theirs):
    """Our part of a market whose capacity pays 200 of an outflow of 220 in five days, beside 100 of cash."""
    ours = [lot | {"market_value": 1000 / len(ours), "daily_traded_value": 400} for lot in ours]
    fund(*ours, cash(100), file="funds/a.yaml", policy="waterfall")
    fund(theirs | {"market_value": 3000}, cash(100), file="funds/b.yaml")
    return (lst_cli.batch("funds", jobs=1).tables["shared"][0]["rcr_shared"] * 220 - 100) / 200


@pytest.mark.parametrize(
    ("ours", "theirs", "same"),
    [
        ({"ticker": "ALD"}, {"id": "ALD"}, True),
        ({"ticker": "BRK.B"}, {"ticker": "BRK/B US Equity"}, True),
        ({"isin": APPLE}, {"cusip": "037833100"}, True),
        ({"isin": APPLE}, {"id": "037833100"}, True),
        ({"id": APPLE}, {"cusip": "037833100"}, True),
        ({"isin": BRITISH}, {"sedol": "0263494"}, True),
        ({"ticker": "ALD"}, {"id": "ALD", "ticker": "BIR"}, False),
        ({"ticker": "ALD"}, {"ticker": "ALD AU"}, False),
        ({"ticker": "ALD", "isin": APPLE}, {"ticker": "ALD", "cusip": "097023105"}, False),
        ({"ticker": "F", "asset_class": "equity"}, {"ticker": "F", "asset_class": "corporate"}, False),
        ({"id": "001"}, {"id": "1"}, False),
    ],
)
def test_one_security_under_different_identifiers(ours, theirs, same):
    assert part([ours], theirs) == pytest.approx(0.25 if same else 1)


def test_lots_that_share_a_capacity_are_not_cut_twice():
    lots = [{"id": "X", "counterparty": name} for name in ("Alder", "Birch")]
    assert (part(lots, {"id": "X"}), part(lots, {"id": "Y"})) == pytest.approx((0.25, 1))
