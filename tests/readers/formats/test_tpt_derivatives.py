import pytest

from tests.readers.formats.made_up import rows_of, table_of, tpt, warnings_of


def legs(cic, *parts):
    return [{"cic": cic, "id": f"C-{number}", "group": "C", "name": "Deal"} | part for number, part in enumerate(parts)]


def single(cic, **fields):
    return [{"cic": cic, "id": "C", "name": "Deal"} | fields]


def contract(rows):
    (row,) = rows_of(table_of(tpt(*rows)))
    return row


def fixed(exposure, **fields):
    return {"rate_type": "Fixed", "exposure": exposure, "coupon": 2.5, "duration": 4} | fields


def floating(exposure, **fields):
    return {"rate_type": "Floating", "exposure": exposure, "coupon": 1.9, "duration": 0.2} | fields


def money(currency, exposure, value=None):
    return {"currency": currency, "exposure": exposure, "value": exposure if value is None else value}


def test_only_a_future_is_marked_as_one():
    assert [contract(single(cic, exposure=9)).future for cic in ("DEA2", "XTD1")] == [1, 0]


def test_gross_legs_are_one_position_with_the_terms_of_the_fixed_leg():
    bank = {"issuer": "Elm Bank", "step": 1, "rating": "AA", "maturity": "2030-01-15"}
    row = contract(legs("XTD1", floating(1400, value=1400, **bank), fixed(-1402, value=-1402, duration=-4, **bank)))
    assert (row.id, row.market_value, row.notional, row.coupon, row.duration) == ("C", -2, -1402, 0.025, 4)
    assert (row.counterparty, row.issuer, row.rating, row.maturity) == ("Elm Bank", None, None, "2030-01-15")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (legs("XTD1", fixed(500), floating(-500, value="")), ("rates", 500, 0.025, 4)),
        (legs("XTD1", fixed(-500), floating(-500)), ("rates", -500, 0.025, 4)),
        (legs("", fixed(500, category="D"), floating(-500)), ("rates", 500, 0.025, 4)),
        (single("XTD1", **fixed(-500)), ("rates", -500, 0.025, 4)),
        (legs("XTD1", fixed(500), {"rate_type": "Inflation_linked", "exposure": -500}), ("rates", 500, None, None)),
        (legs("XTD1", floating(500), floating(-500)), ("rates", 500, None, None)),
        (legs("XTD1", fixed(500), floating(-500, currency="USD")), ("rates", 500, None, None)),
        (legs("XTD3", fixed(500), floating(-500, currency="USD")), (None, 500, None, None)),
        (legs("XTD4", floating(-500), {"exposure": 510}), ("equity", 510, None, None)),
        (legs("XTD4", fixed(500), {"exposure": -510}), ("equity", -510, None, None)),
        (single("DEA2", **fixed(-500, duration=8)), ("rates", -500, None, 8)),
        (single("DEA1", exposure=500, duration=1), ("equity", 500, None, None)),
        (legs("DEA1", {"cic": "XT72", **money("EUR", -500)}, money("EUR", 500)), ("equity", 500, None, None)),
        (single("XTD9", exposure=500, on_cic="GB31"), ("equity", 500, None, None)),
        (single("XTF1", exposure=-500, coupon=1, face=500), ("credit", -500, 0.01, None)),
    ],
)
def test_underlying_notional_coupon_and_duration(rows, expected):
    row = contract(rows)
    assert (row.asset_class, row.underlying, row.notional, row.coupon, row.duration) == ("derivative", *expected)


def test_a_credit_swap_is_rated_as_its_underlying():
    assert contract(single("XTF1", exposure=500, step=1, rating="AA", on_step=4)).rating == "BB"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (legs("XTE2", money("EUR", 350), money("USD", -355)), ("USD", "EUR", -355, -5)),
        (legs("XTE2", money("USD", -355, 0), money("GBP", 350, -5)), ("GBP", "USD", 350, -5)),
        (
            legs("XTD2", *(money(*leg) for leg in [("EUR", 9), ("USD", -9), ("EUR", -8), ("USD", 9)])),
            ("USD", "EUR", 0, 1),
        ),
        (single("XTE2", **money("USD", -355, -5)), ("USD", None, -355, -5)),
        (single("USA3", **money("USD", 350, 0), on_currency="GBP"), ("GBP", "USD", 350, 0)),
    ],
)
def test_currency_contracts(rows, expected):
    row = contract(rows)
    assert (row.underlying, row.currency, row.against, row.notional, row.market_value) == ("fx", *expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (single("DEB1", exposure=200, value=9, delta=0.4), (500, 0.4)),
        (single("DEC1", exposure=-200, value=9, delta=-0.4), (500, -0.4)),
        (single("DEC1", exposure=200, value=9, delta="0,4"), (-500, -0.4)),
        *((single("DEB1", exposure=200, value=9, delta=delta), (200, 1)) for delta in (0, 40, "see notes")),
        (single("XTC6", **fixed(200, value=-9)), (-200, -1)),
        (legs("XTB3", money("EUR", 200, 9), money("USD", -200, 0)), (200, -1)),  # a call on euros is a put on dollars
    ],
)
def test_an_options_delta_is_in_its_exposure_already(rows, expected):
    row = contract(rows)
    assert (row.option, row.coupon, row.notional, row.delta) == (1, None, *expected)


@pytest.mark.parametrize(
    ("rows", "lacks"),
    [
        (legs("XTD1", fixed(500)), "a leg"),
        (single("XTD1", **floating(500)), "a leg"),
        (legs("XTE2", money("USD", -355)), "a leg"),
        (single("DEA3", **money("EUR", 350)), "a leg"),
        (legs("XTD1", fixed(""), floating(-500)), "a notional"),
        (single("DEA1", exposure=0), "a notional"),
        (single("DEC1"), "a notional"),
        (legs("XTD1", fixed(500, value=-500), floating(500, value=498)), "a direction"),
        (legs("XTD1", {"exposure": 500}, {"exposure": -500}), "a direction"),
        (legs("XTE2", money("EUR", 350), money("USD", 355)), "a direction"),
    ],
)
def test_what_a_contract_lacks_is_named_and_never_guessed(rows, lacks):
    table = table_of(tpt(*rows))
    assert [(row.notional, row.delta) for row in rows_of(table)] == [(None, None)]
    assert f"1 contract without {lacks}: 'C" in warnings_of(table)["incomplete-contract"]


def test_different_contracts_with_one_code_stay_apart():
    rows = [*single("XTF1", exposure=500, group="0"), *single("XTF1", exposure=-300, group="0")]
    assert [(row.id, row.notional) for row in rows_of(table_of(tpt(*rows)))] == [("C", 500), ("C#2", -300)]


def test_a_derivative_without_a_value_keeps_its_exposure():
    table = table_of(tpt(*single("DEA1", exposure=500, value=""), {"cic": "XT72", "id": "ACC", "value": 1000}))
    assert (rows_of(table)[0].market_value, rows_of(table)[0].notional) == (0, 500)
    assert "'Deal' (line 2)" in warnings_of(table)["value-missing"]


@pytest.mark.parametrize("rows", [single("USA3", **money("USD", 500, 0)), legs("XTD1", fixed(500), floating(500))])
def test_a_direction_in_doubt_is_the_sign_of_the_exposure_with_a_warning(rows):
    table = table_of(tpt(*rows))
    assert [row.notional for row in rows_of(table)] == [500]
    assert "Deal' (line 2)" in warnings_of(table)["direction-assumed"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (legs("XTD4", floating(-1400, value=-1402), {"cic": "DE31", **money("EUR", 1400)}), ("equity", 1400)),
        (legs("XT21", fixed(1400, value=1400), floating(-1402, value=-1402)), ("rates", 1400)),
        (legs("XT79", money("EUR", 1400), money("USD", -1402)), ("fx", -1402)),
    ],
)
def test_gross_legs_that_are_classed_as_securities_are_nothing_to_sell(rows, expected):
    row = contract(rows)
    assert (row.asset_class, row.market_value, row.underlying, row.notional) == ("derivative", -2, *expected)


@pytest.mark.parametrize("other", [{"cic": "XT74", "value": -990}, {"cic": "XTD1", **fixed(-1000, value=-3)}])
def test_a_bond_that_is_grouped_with_its_repo_or_its_hedge_stays_a_bond(other):
    bond, _ = rows_of(table_of(tpt(*legs("DE21", {"value": 1000}, other))))
    assert (bond.asset_class, bond.market_value) == ("corporate", 1000)
