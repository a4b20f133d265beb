"""On 31 October 2023 the dollar curve was 5.44, 5.07, 4.82, 4.88 and 5.04% at 1, 2, 5, 10 and 30 years."""

import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, message, read, refusal, write

TODAY = "2023-11-16"
HIGH_YIELD_SHOCK = "shocks: [{where: {rating: {max: BB+}}, volume_multiplier: 0.1}]"


def bond(own_yield=None, id="B", **fields):
    fields = {"asset_class": "corporate", "maturity": "2027-05-17", "settlement_days": 0} | fields
    return held(id, 100, 10, **fields, **({} if own_yield is None else {"yield": own_yield}))


def rating_of(position, as_of=TODAY, **terms):
    return column(lst_cli.validate(fund(position, as_of=as_of, **{"currency": "USD"} | terms)), "rating")[0] or None


@pytest.mark.parametrize(
    ("position", "rating"),
    [
        (bond("6.70%"), "BB"),  # 4.945% at 3.5 years
        (bond("6.69%"), None),
        (bond("-0.5%"), None),
        (bond("7.22%", maturity="2043-11-16"), "BB"),  # 4.96% at 20 years
        (bond("7.20%", maturity="2043-11-16"), None),
        (bond("7.29%", maturity="2073-11-16"), "BB"),  # flat beyond 30
        (bond("5.85%", asset_class="sovereign"), "BBB"),
        (bond("5.84%", asset_class="sovereign"), None),
        (bond("6.70%", asset_class="sovereign"), "BB"),
        (bond("9%", asset_class="sovereign", segment="municipal"), None),
        (bond("9%", asset_class="sovereign", segment="agency"), "AA+"),
        (bond("9%", asset_class="securitized"), None),
        (bond("9%", maturity="2024-11-01"), None),
        (bond("9%", maturity=None, duration=4), "BB"),
        (bond("9%", rating="A"), "A"),
        (bond("9%", currency="INR"), None),
        (bond(coupon="6.8%", price=100, duration=3), "BB"),  # at par, on a coupon date but for a day
        (bond(coupon="6.6%", price=100), None),
        (bond(coupon="3%", price=85), "BB"),  # 8.0%
        (bond(price=50), None),
        (bond("5%", coupon="3%", price=85), None),
    ],
)
def test_the_rule(position, rating):
    assert rating_of({name: value for name, value in position.items() if value is not None}) == rating


@pytest.mark.parametrize(
    ("risk_free", "rating"), [({"USD": "4%"}, "BB"), ({"USD": "4.01%"}, None), ({"EUR": "1%"}, None), ("own.csv", "BB")]
)
def test_a_funds_own_risk_free_yields_come_first(risk_free, rating):
    write("own.csv", "currency,date,2,5\nUSD,2023-11-17,9,9\nUSD,2023-11-15,3,5\nUSD,2023-01-31,9,9\n")
    assert rating_of(bond("5.75%"), risk_free=risk_free) == rating


def test_a_file_of_yields_as_a_european_spreadsheet_saves_it():
    assert (
        rating_of(bond("5.75%"), risk_free=write("own.csv", "currency;date;2;5\r\nUSD;2023-11-15;3,5;4,5\r\n")) == "BB"
    )


def test_a_master_takes_the_risk_free_yields_of_its_feeder():
    fund(bond("7%"), file="master.yaml", currency="GBP", as_of=TODAY)
    stake = held("M", 100, look_through="master.yaml")
    assert rating_of(stake, currency="GBP", risk_free={"GBP": "4%"}) == "BB"


@pytest.mark.parametrize(("as_of", "warned"), [("2024-09-30", False), ("2025-06-30", True)])
def test_an_old_curve_is_dated(as_of, warned):
    result = lst_cli.validate(fund(bond("7%"), currency="EUR", as_of=as_of))
    assert ("of 2024-03-31" in message(result, "old-risk-free")) is warned


def test_any_assumed_rating_beats_the_yield_which_comes_before_estimates():
    position = {"id": "B", "asset_class": "corporate", "market_value": 100, "maturity": "2027-05-17", "yield": "9%"}
    assert rating_of(position, assumptions=["indicative", {"rating": "A"}]) == "A"
    result = lst_cli.validate(fund(position, as_of=TODAY), assumptions="indicative")
    assert column(result, "daily_capacity") == [0.2e6]  # a tenth of high yield's 2m


def test_an_implied_rating_earns_nothing():
    path = fund(bond("6%", asset_class="sovereign"), bond(id="R", asset_class="sovereign", rating="BBB"), as_of=TODAY)
    summary = lst_cli.hqla(path).summary
    assert (summary["liquid_share"], summary["unrated_weight"]) == (0.25, 0.5)


@pytest.mark.parametrize(
    ("own_yield", "as_of", "currency", "status", "basis"),
    [
        ("6.1%", TODAY, "USD", "ok", "firm"),  # the thresholds are 54 bp either side of 6.695%
        ("6.2%", TODAY, "USD", "ok", "assumed"),
        ("7.2%", TODAY, "USD", "breach", "assumed"),
        ("7.3%", TODAY, "USD", "breach", "firm"),
        ("3%", "2024-03-31", "EUR", "ok", "firm"),  # some 45 bp over a curve of that day
        ("3%", "2025-09-30", "EUR", "ok", "assumed"),
        (None, TODAY, "USD", "unproven", "unknown"),
        ("3%", TODAY, "GBP", "unproven", "unknown"),
    ],
)
def test_the_doubts(own_yield, as_of, currency, status, basis):
    path = fund(bond(own_yield), as_of=as_of, currency=currency)
    result = lst_cli.check(path, scenario=write("s.yaml", HIGH_YIELD_SHOCK))
    assert (result.summary["status"], result.summary["basis"]) == (status, basis)
    assert ("`risk_free`" in result.answer) is (basis == "unknown")


def test_a_gap_that_turns_nothing_leaves_the_pass_firm():
    result = lst_cli.check(fund(bond(), cash(100), as_of=TODAY), scenario=write("s.yaml", HIGH_YIELD_SHOCK))
    assert (result.summary["status"], result.summary["basis"]) == ("ok", "firm")


@pytest.mark.parametrize(("where", "warned"), [("{max: BB+}", False), ("{min: B-, max: BB+}", True)])
def test_a_shock_that_implied_ratings_escape_is_told(where, warned):
    scenario = write("s.yaml", f"shocks: [{{where: {{rating: {where}}}, credit_spread_change: 1%}}]")
    result = lst_cli.rcr(fund(bond("9%"), bond("5%", id="C"), as_of=TODAY), scenario=scenario)
    assert ("unrated-shock" in codes(result)) is warned


@pytest.mark.parametrize(
    ("headers", "cells", "rating"),
    [
        ("YTM", "6.8", "BB"),
        ("YTM", "0.068", "BB"),
        ("Yield (%)", "0.2", None),
        ("Yield,Yield to Worst", "5,7", "BB"),
        ("YTW,Yield to Maturity", "7,5", None),
        ("Yield to Call", "9", None),
        ("YTM,Coupon,Price", "0,5,40", "BB"),
    ],
)
def test_yields_in_a_table(headers, cells, rating):
    table = f"id,Asset Class,Market Value,Maturity,{headers}\nB,corporate,100,2027-05-17,{cells}\n"
    assert (column(read(table, as_of=TODAY), "rating")[0] or None) == rating


@pytest.mark.parametrize(
    ("own_yield", "risk_free", "error"),
    [
        (7, None, "did you mean 7%?"),
        ("700%", None, "must be at most 300%"),
        ("7%", {"EUR": 2.4}, "did you mean 2.4%?"),
        ("7%", {"EUR": 0.4}, "did you mean 0.4%?"),
        ("7%", {"Euro": "2%"}, "is not a currency"),
        ("7%", "2.4%", "as in {EUR: 2.4%}"),
        ("7%", "none.csv", "none.csv"),
    ],
)
def test_implausible_figures_are_refused(own_yield, risk_free, error):
    path = fund(bond(own_yield), **({"risk_free": risk_free} if risk_free else {}))
    assert error in refusal(lst_cli.validate, path)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("date,USD\n", "line 1"),
        ("currency,date,2\n", "has no yields"),
        ("currency,date,2\nUSD,2023-01-31,450\n", "line 2, risk_free: must be at most 100%"),
        ("currency,date,2\nUSD,2023-01-31,4,5\n", "has 4 cells"),
        ("currency,date,2\nUSD,2023-01-31,\n", "has no yield"),
        ("currency,date,2\nUSD,2023-01-31,4\nUSD,2023-01-31,5\n", "comes twice"),
    ],
)
def test_a_bad_file_of_yields(text, error):
    assert error in refusal(lst_cli.validate, fund(bond("7%"), risk_free=write("own.csv", text)))


@pytest.mark.parametrize(
    ("fields", "spread_duration"),
    [
        ({}, (1 - 1.03**-6) / 0.06),
        ({"price": 80}, (1 - 1.03**-6) / 0.06),
        ({"maturity": "2043-11-16"}, 5),
        ({"maturity": "2024-11-01"}, 0.1),
        ({"duration": 0.3}, 0.3),
        ({"spread_duration": 1}, 1),
        ({"segment": "treasury"}, 0),
    ],
)
def test_a_floater_that_is_not_marked(fields, spread_duration):
    position = bond(**{"coupon": "6%", "duration": 0.1, "maturity": "2026-11-16"} | fields)
    result = lst_cli.validate(fund(position, as_of=TODAY))
    assert column(result, "spread_duration") == pytest.approx([spread_duration])
    assert column(result, "duration") == [position["duration"]]
