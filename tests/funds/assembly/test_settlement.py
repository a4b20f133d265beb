import pytest

import lst_cli
from tests.helpers import cash, fund, held, write

DATED = {"as_of": "2026-06-30"}
SHARE = {"asset_class": "equity"}


def settles(position, run_date=None, **terms):
    file = fund(held("X", 100, 10, **position), **terms)
    return lst_cli.load_fund(file, **({"as_of": run_date} if run_date else {})).portfolio.settlement[0]


@pytest.mark.parametrize(
    ("position", "days"),
    [
        ({"asset_class": "corporate", "segment": "loan"}, 15),
        ({"asset_class": "securitized", "segment": "agency_mbs"}, 2),
        ({"asset_class": "securitized", "segment": "agency"}, 3),
        ({"asset_class": "sovereign", "segment": "treasury"}, 1),
        ({"asset_class": "corporate", "segment": "money_market"}, 1),
        ({"asset_class": "sovereign", "currency": "GBP"}, 1),
        ({"asset_class": "corporate", "currency": "GBP"}, 2),
        ({"asset_class": "sovereign"}, 2),
        ({"asset_class": "fund"}, 2),
        (SHARE | {"currency": "USD"}, 1),
        (SHARE | {"currency": "JPY"}, 2),
        (SHARE | {"settlement_days": 0}, 0),
        ({"ticker": "ACME"}, 2),
        ({"asset_class": "cash", "isin": "LU0000000009"}, 0),
        ({"asset_class": "other"}, 0),
    ],
)
def test_the_first_row_that_fits_counts(position, days):
    assert settles(position, currency="EUR", **DATED) == days


@pytest.mark.parametrize(
    ("currency", "eve", "first"),
    [
        ("USD", "2024-05-27", "2024-05-28"),
        ("CAD", "2024-05-26", "2024-05-27"),
        ("MXN", "2024-05-26", "2024-05-27"),
        ("INR", "2023-01-26", "2023-01-27"),
        ("EUR", "2027-10-10", "2027-10-11"),
        ("GBX", "2027-10-10", "2027-10-11"),
        ("CHF", "2027-10-10", "2027-10-11"),
    ],
)
def test_a_market_moves_to_one_day(currency, eve, first):
    position = SHARE | {"currency": currency}
    assert [settles(position, as_of=day, run_date="2030-01-01") for day in (eve, first)] == [2, 1]
    assert [settles(position | {"ticker": "X"}, run_date=day) for day in (eve, first)] == [2, 1]


def test_a_textbook_position_settles_at_once_or_as_estimated():
    assert settles(SHARE, run_date="2026-06-30") == 0
    assert settles(SHARE, run_date="2026-06-30", assumptions="estimated") == 2


@pytest.mark.parametrize("bundled", ["estimated", "indicative"])
def test_the_table_beats_a_bundled_set_and_a_users_rule_beats_both(bundled):
    assert settles(SHARE, assumptions=[bundled], **DATED) == 1
    assert settles(SHARE, assumptions=[bundled, {"settlement_days": 4}], **DATED) == 4
    assert settles(SHARE, assumptions=[{"settlement_days": 4}, bundled], **DATED) == 4


@pytest.mark.parametrize(
    ("asset_class", "basis", "ends"), [("equity", "firm", [1.1, 1.1]), ("corporate", "assumed", [0.825, 1.375])]
)
def test_only_a_shares_cycle_has_no_ends(asset_class, basis, ends):
    result = lst_cli.check(fund(held("X", 100, 5.5, asset_class=asset_class), **DATED))  # 4 days of 5.5, against 20
    checks = result.tables["checks"]
    assert (result.summary["basis"], checks["value"][0]) == (basis, pytest.approx(1.1))
    assert [checks["cautious"][0], checks["hopeful"][0]] == pytest.approx(ends)


def test_a_holdings_file_shows_its_bank_loans():
    rows = "A,Bank Loans,40\nB Term Loan 2031,Fixed Income,40\nC Bank 4% 2031,Fixed Income,30"
    loaded = lst_cli.load_fund(write("h.csv", f"Holdings as of 2026-06-30\nName,Asset Class,Market Value\n{rows}"))
    assert loaded.portfolio.settlement[:3].tolist() == [15, 15, 1]


def test_a_stake_settles_on_its_masters_terms():
    fund(cash(100), dealing={"settlement_days": 3}, file="m.yaml")
    for asset_class in ("fund", "equity"):
        loaded = lst_cli.load_fund(fund(held("M", 100, asset_class=asset_class, look_through="m.yaml"), **DATED))
        assert loaded.masters[0].first_day == 4
