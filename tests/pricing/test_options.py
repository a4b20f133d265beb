import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import lst_cli
from lst_cli.funds.stress.shocks import shocks_on
from tests.engine.test_black import expected_payoff
from tests.helpers import cash, fund, held, message, refusal, write

TODAY, IN_A_MONTH, IN_A_YEAR = "2026-06-30", "2026-07-30", "2027-06-30"
MONTH = math.sqrt(30 / 365)
CRASH = "shocks: [{where: {asset_class: equity}, price_change: -20%, implied_volatility_multiplier: 3}]"


def option(value, notional, **fields):
    terms = {"underlying": "equity", "maturity": IN_A_MONTH} | fields
    return held("X", value, asset_class="derivative", notional=notional, **terms)


def loaded(*options):
    return lst_cli.load_fund(fund(*options, cash(1e6), as_of=TODAY))


def move_of(book, scenario):
    return book.pricers.move(shocks_on(book, lst_cli.load_scenario(write("s.yaml", scenario))))


def moved(position, scenario=CRASH):
    move = move_of(loaded(position), scenario)
    return move.change[0], move.unshocked[0]


def put(moneyness, deviation):
    return expected_payoff(-1, moneyness, deviation)


@pytest.mark.parametrize(
    ("volatility", "maturity", "years", "after"),
    [
        (0.1, IN_A_MONTH, 30 / 365, 0.3),
        (0.5, IN_A_MONTH, 30 / 365, 0.9),
        (0.1, IN_A_YEAR, 1, 0.1 + 0.2 * (30 / 365) ** 0.25),
        (0.1, TODAY, 1 / 365, 0.3),
    ],
)
def test_volatility_rises_by_less_where_it_is_high_or_the_option_long(volatility, maturity, years, after):
    terms = {"strike": 80, "underlying_price": 100, "implied_volatility": volatility, "maturity": maturity}
    expected = -1000 * (put(1.0, after * years**0.5) - put(1.25, volatility * years**0.5))
    assert moved(option(-1, -1000, option_type="put", **terms)) == pytest.approx((expected, 0))


def test_a_value_gives_the_volatility():
    value = -1000 * put(1.1, 0.35 * MONTH)
    position = option(value, -1000, option_type="put", strike=100, underlying_price=110)
    assert moved(position)[0] == pytest.approx(-1000 * put(0.88, 0.75 * MONTH) - value)
    assert not loaded(position).pricers.assumes_volatility.any()


@pytest.mark.parametrize(("terms", "notional"), [({}, -1100), ({"strike": 100}, -1000)])
def test_a_delta_and_a_value_give_both_and_without_a_strike_the_notional_is_at_todays_price(terms, notional):
    deviation = 0.35 * MONTH
    value, delta = -1000 * put(1.1, deviation), float(norm.cdf(math.log(1.1) / deviation + deviation / 2) - 1)
    position = option(value, notional, delta=delta, **terms)
    assert moved(position)[0] == pytest.approx(-1000 * put(0.88, 0.75 * MONTH) - value)
    assert loaded(position).pricers.numbers(lambda pricer: pricer.amount())[0] == pytest.approx(-1100 * delta)


@pytest.mark.parametrize(("underlying", "usual"), [("equity", 0.2), ("commodity", 0.3)])
def test_a_value_alone_gives_the_price_at_the_usual_volatility(underlying, usual):
    moneyness = brentq(lambda x: put(x, usual * MONTH) - 0.005, 1, 2)
    position = option(-5, -1000, option_type="put", underlying=underlying)
    change, _ = moved(position, "shocks: [{price_change: -10%}]")
    assert change == pytest.approx(5 - 1000 * put(0.9 * moneyness, usual * MONTH))


def test_a_swaption_is_close_to_the_normal_model():
    def payer(rise):
        return 8 * (rise * norm.cdf(rise / 0.01) + 0.01 * norm.pdf(rise / 0.01))

    terms = {"underlying": "rates", "duration": 8, "maturity": IN_A_YEAR, "option_type": "put"}
    change, _ = moved(option(float(-1000 * payer(0)), -1000, **terms), "shocks: [{rate_change: 50bp}]")
    assert change == pytest.approx(-1000 * (payer(0.005) - payer(0)), rel=0.05)


def test_a_currency_option_is_settled_in_its_other_currency():
    terms = {"strike": 1, "underlying_price": 1, "implied_volatility": 0.1, "currency": "EUR", "against": "GBP"}
    change, _ = moved(option(-10, -1000, underlying="fx", option_type="put", **terms), "fx: {EUR: -5%, GBP: 4%}")
    in_pounds = -10 - 1000 * (put(0.95 / 1.04, 0.1 * MONTH) - put(1, 0.1 * MONTH))
    assert change == pytest.approx(in_pounds * 1.04 + 10)


def test_a_bought_option_loses_no_more_than_its_value():
    assert moved(option(3, 1000, option_type="call", strike=100, underlying_price=100, implied_volatility=0.2))[0] == -3


def test_no_option_changes_value_when_nothing_moves():
    random, options = np.random.default_rng(2), []
    for number in range(200):
        terms = {
            "option_type": str(random.choice(["call", "put"])),
            "delta": random.uniform(-1, 1),
            "strike": random.uniform(50, 150),
            "underlying_price": 100,
            "implied_volatility": random.uniform(0.005, 0.05),
            "duration": random.uniform(0, 20),
        }
        terms = {field: value for field, value in terms.items() if random.random() < 0.7}
        side, underlying = int(random.choice([-1, 1])), str(random.choice(["equity", "rates", "fx", "commodity"]))
        position = option(side * 10 ** random.uniform(-6, 3.2), side * 1000, underlying=underlying, **terms)
        options.append(position | {"id": f"X{number}", "currency": "EUR", "option": True})
    book = loaded(*options)
    assert book.pricers.assumes_volatility.sum() > 10
    elsewhere = "shocks: [{where: {asset_class: cash}, price_change: -10%}]"
    for version in (book, book.with_end("implied-volatility", "cautious")):
        assert not move_of(version, elsewhere).change.any()
        assert np.isfinite(move_of(version, "shocks: [{price_change: -100%, rate_change: 5%}]").change).all()


@pytest.mark.parametrize(
    ("position", "advice"),
    [
        (option(0, -1000, option_type="put"), "`strike` and `underlying_price`"),
        (option(-1200, -1000, option_type="put"), "`strike` and `underlying_price`"),
        (option(-5, -1000, option_type="put", strike=400, underlying_price=45), "No volatility explains"),
        (option(-5, -1000, option=True), "`option_type` or its `delta`"),
        (option(-5, -1000, delta=-0.1, maturity="2026-06-29"), "`maturity` after"),
    ],
)
def test_what_can_not_be_repriced_is_unshocked_with_what_to_supply(position, advice):
    result = lst_cli.rcr(fund(position, cash(5000), as_of=TODAY), scenario=write("s.yaml", CRASH))
    assert result.summary["unshocked_weight"] == pytest.approx(1000 / result.summary["net_assets"])
    assert advice in message(result, "unshocked")


@pytest.mark.parametrize("value", [9500, 0])
def test_a_deep_call_that_is_discounted_or_settled_daily_is_explained(value):
    assert moved(option(value, 100, option_type="call", strike=1, underlying_price=100))[1] == 0


def test_volatility_alone_moves_options_and_misses_nothing_else():
    position = option(-5, -1000, option_type="put", strike=100, underlying_price=100, implied_volatility=0.1)
    move = move_of(loaded(position, held("F", 500, asset_class="fund")), "shocks: [{implied_volatility_multiplier: 2}]")
    assert move.change[0] == pytest.approx(-1000 * (put(1, 0.2 * MONTH) - put(1, 0.1 * MONTH)))
    assert not move.unshocked.any()


def test_a_note_counts_the_options_at_the_usual_volatility():
    path = fund(option(-5, -1000, option_type="put"), cash(5000), as_of=TODAY)
    assert any("For 1 option" in note for note in lst_cli.rcr(path, scenario=write("s.yaml", CRASH)).provenance.notes)


@pytest.mark.parametrize("field", ["strike", "underlying_price", "implied_volatility"])
@pytest.mark.parametrize("figure", [0, -1])
def test_figures_that_are_not_positive_are_refused(field, figure):
    assert f"{field}: must be more than 0" in refusal(loaded, option(5, 1000, option_type="put", **{field: figure}))
    table = write("h.csv", f"id,class,value,option_type,{field}\nA,equity,9,,0\nX,derivative,5,put,{figure}")
    assert all(part in refusal(lst_cli.load_fund, table) for part in ("h.csv", "3", field, "more than 0"))


def test_a_lognormal_volatility_on_rates_is_refused():
    assert "100bp" in refusal(loaded, option(5, 1000, option_type="put", underlying="rates", implied_volatility=0.3))


def test_a_fund_without_options_does_not_import_their_pricing():
    path = fund(cash(100), held("F", 0, asset_class="derivative", underlying="equity", notional=50))
    command = [sys.executable, "-X", "importtime", "-m", "lst_cli", "check", path, "--scenario", "severe"]
    imported = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert "pricing.linear" in imported and "engine.black" not in imported and "option_terms" not in imported


@pytest.mark.parametrize(("value", "unshocked"), [(-2, 1000), (-0.1, 0)])
def test_a_far_option_is_unshocked_if_it_is_worth_more_than_a_tick(value, unshocked):
    """The price is an index's and the strike its tracker's, so that no volatility gives the put any value."""
    assert moved(option(value, -1000, option_type="put", strike=450, underlying_price=6000))[1] == unshocked
