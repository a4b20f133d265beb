import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, message, refusal, write

DATED = {"as_of": "2026-06-30"}  # a Tuesday


@pytest.mark.parametrize(
    ("position", "day"),
    [
        (held("x", 100, 0, asset_class="corporate", maturity="2026-06-30"), 1),
        (held("x", 100, 0, asset_class="corporate", maturity="2026-06-29"), None),
        (held("x", 100, 0, asset_class="corporate", maturity="2026-07-02", restricted=True), None),
        (held("x", 100, 0, asset_class="equity", maturity="2026-07-02"), None),
        (held("x", 100, 0, asset_class="derivative", maturity="2026-07-02"), None),
        (cash(100, maturity="2026-07-07", daily_traded_value=1e9), 5),
        (cash(100, maturity="2099-12-31"), 1),
        (cash(100, maturity="2026-01-01"), 1),
        (cash(100, notice_days=35), 36),
        (
            held(
                "x", 100, asset_class="fund", dealing_frequency="weekly", lock_up_until="2026-07-14", settlement_days=2
            ),
            12,
        ),
        (held("x", 100, asset_class="fund", dealing_frequency="weekly", gate=0.25), 8 + 1),  # on the cycle
    ],
)
def test_the_day_on_which_a_fifth_is_cash(position, day):
    assert lst_cli.rcr(fund(position, **DATED)).summary["time_to_liquidity"] == day


def test_a_fund_without_a_date_has_no_maturities_until_one_is_given():
    path = fund(held("x", 100, 0, asset_class="corporate", maturity="2026-07-02"))
    undated = lst_cli.rcr(path)
    assert undated.summary["rcr"] == 0 and any("has no date" in note for note in undated.assumptions)
    assert lst_cli.rcr(path, as_of="2026-06-30").summary["rcr"] == 5


def test_a_lock_up_that_cannot_be_placed_never_ends():
    result = lst_cli.rcr(fund(held("x", 100, lock_up_until="2020-01-01")))
    assert result.summary["rcr"] == 0 and "lock-up-undated" in codes(result)


@pytest.mark.parametrize("asset_class", ["equity", "corporate", "derivative", "other"])
@pytest.mark.parametrize(
    ("terms", "raised"),
    [
        ({"dealing_frequency": "daily"}, 5 * 2),
        ({"notice_days": 3}, 2 * 2),
        ({"gate": 0.25}, 5 * 2),
        ({"gate": 0.01}, 5 * 1),
        ({"lock_up_until": "2026-07-02"}, 4 * 2),
    ],
)
def test_dealing_terms_only_slow_what_needs_a_buyer(asset_class, terms, raised):
    result = lst_cli.rcr(fund(held("x", 100, 2, asset_class=asset_class, settlement_days=0, **terms), **DATED))
    assert result.summary["rcr"] == pytest.approx(raised / 20) and "not-a-held-fund" in codes(result)


def test_a_dealing_frequency_on_every_row_makes_only_the_held_fund_liquid():
    rows = "id,asset_class,market_value,Dealing Frequency\nB,corporate,90,Daily\nF,fund,10,Daily\n"
    result = lst_cli.rcr(write("holdings.csv", rows))
    assert (result.summary["rcr"], result.summary["no_data_weight"]) == pytest.approx((0.5, 0.9))
    assert "sale of B, but" in message(result, "not-a-held-fund")


def test_dealing_terms_are_spared_by_volume_shocks_and_grow_with_the_holding():
    loaded = lst_cli.load_fund(fund(held("x", 100, asset_class="fund", gate=0.02)), assumptions="indicative")
    result = lst_cli.rcr(loaded, volume_multiplier=0.1)
    assert column(result, "daily_capacity") == [2] and result.summary["assumed_weight"] == 0
    assert lst_cli.rcr(loaded.resized(3.0, 300)).summary["rcr"] == pytest.approx(result.summary["rcr"])


def test_overnight_cash_is_repaid_in_a_closed_market():
    path = fund(cash(100, maturity="2026-07-01"), **DATED)
    assert lst_cli.rcr(path, scenario=write("s.yaml", "shocks: [{sellable: 0%}]")).summary["rcr"] == 5


@pytest.mark.parametrize(
    ("borrowed", "pledged", "due"),
    [({"loan": True}, 0, 0), ({}, 0.1, 0), ({}, 0, 60), ({"loan": False}, 0.1, 60)],
)
def test_a_loan_is_renewed_and_a_payable_falls_due(borrowed, pledged, due):
    rows = cash(100), cash(-60, "owed", maturity="2026-07-02", **borrowed), held("a", 900, pledged=pledged)
    result = lst_cli.ladder(fund(*rows, **DATED))
    assert (column(result, "cash", "days")[0], column(result, "payments", "days")[1]) == (100, due)


def test_an_overdraft_is_not_paid_from_pledged_cash():
    path = fund(cash(100, "tied", pledged=1), cash(50), cash(-50, "overdraft"), held("a", 900, 0))
    assert lst_cli.rcr(path).summary["rcr"] == 0


@pytest.mark.parametrize("maturity", [{}, {"maturity": "2026-06-01"}])
def test_a_loan_without_a_maturity_ahead_can_be_called_at_once(maturity):
    path = fund(cash(100), cash(-60, "repo", loan=True, **maturity), **DATED)
    assert column(lst_cli.ladder(path, scenario=write("s.yaml", "rollover: 50%")), "payments", "days")[0] == 30


def test_a_loan_in_a_fund_without_a_date_can_be_called_on_day_1():
    path = fund(cash(50), held("A", 110, 0), cash(-60, "repo", loan=True, maturity="2026-07-02"))
    assert lst_cli.ladder(path, scenario=write("s.yaml", "rollover: 0%")).summary["missed_payments"] == pytest.approx(
        0.1
    )


def test_a_loan_whose_maturity_is_too_far_is_called_out():
    path = fund(cash(100), cash(-60, "repo", loan=True, maturity="2036-07-02"), **DATED)
    result = lst_cli.rcr(path, scenario=write("s.yaml", "rollover: 0%"))
    assert "repo" in message(result, "not-a-loan") and "no-loans" in codes(result)


@pytest.mark.parametrize(
    ("terms", "says"),
    [
        ({"payments": [{"date": "2026-06-29", "amount": 1}], **DATED}, "payments.date: 2026-06-29 is before"),
        ({"payments": [{"date": "2026-06-29", "amount": 1}]}, "payments.date: a date needs the fund's own"),
        ({"payments": [{"amount": 1}]}, "payments: a payment needs either"),
        ({"payments": [{"day": 1, "date": "2026-07-01", "amount": 1}], **DATED}, "payments: a payment needs either"),
        ({"payments": [{"day": 1, "amount": -1}]}, "payments.amount"),
        ({"margin": {"collateral": [{"haircut": "100%"}]}}, "margin.collateral.haircut: must be under 100%"),
        ({"margin": {"collateral": [{"haircut": "120%"}]}}, "margin.collateral.haircut"),
        ({"dealing": {"in_kind": "101%"}}, "dealing.in_kind"),
    ],
)
def test_bad_terms_are_refused_with_their_place(terms, says):
    error = refusal(lst_cli.rcr, fund(cash(100), **terms))
    assert error.startswith("f.yaml, line") and says in error


def test_a_payment_may_have_a_date():
    path = fund(cash(100), payments=[{"date": "2026-07-04", "amount": 30}], **DATED)
    assert column(lst_cli.ladder(path), "payments", "days") == [0, 0, 0, 30, 0]
