import pytest

import lst_cli
from lst_cli.nightly import sharing
from tests.helpers import cash, fund

APPLE, BRITISH = "US0378331005", "GB0002634946"


def part(ours, theirs):
    """Our part of a market whose capacity pays 200 of an outflow of 220 in five days, beside 100 of cash."""
    ours = [lot | {"market_value": 1000 / len(ours), "daily_traded_value": 400, "settlement_days": 0} for lot in ours]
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


@pytest.mark.parametrize("currency", ["USD", "EUR"])
@pytest.mark.parametrize("folder", ["funds", "elsewhere"])
@pytest.mark.parametrize(("rival", "kept"), [("Y", 1), ("X", 0.25)])
def test_a_master_counts_once_and_its_feeders_keep_its_part(rival, kept, folder, currency):
    """Alone, the master raises 200 in five days against an outflow of 200, and so in proportion does each feeder."""
    fund({"id": "X", "market_value": 1000, "daily_traded_value": 400}, file=f"{folder}/m.yaml", currency="USD")
    for name, value in (("a", 100), ("b", 300)):
        stake = {"id": "M", "asset_class": "fund", "market_value": value, "look_through": f"../{folder}/m.yaml"}
        rates = {"fx_rates": {"USD": 0.8}} if currency == "EUR" else {}
        fund(stake, file=f"funds/{name}.yaml", currency=currency, **rates)
    fund({"id": rival, "market_value": 3000}, file="funds/z.yaml", currency="USD")
    *rows, _ = sorted(lst_cli.batch("funds", jobs=1).tables["shared"], key=lambda row: row["fund"])
    assert [row["rcr_shared"] for row in rows] == pytest.approx([kept] * (3 if folder == "funds" else 2))


@pytest.mark.parametrize("cells", [[], [""], ["A", "", "B"], ["A\nB", "C"]])
def test_identifiers_come_back_from_a_worker_as_they_were(cells):
    assert sharing._split(sharing._joined(cells)) == cells


def test_it_makes_no_difference_when_identifiers_are_looked_up(monkeypatch):
    monkeypatch.setattr(sharing, "_MOST_WAITING", 0)
    assert part([{"id": "X"}], {"id": "X"}) == pytest.approx(0.25)
