from datetime import date

import pytest

import lst_cli
from tests.helpers import codes, message, refusal, write
from tests.readers.formats.made_up import delimited, rows_of, table_of, tpt, tpt_grid, warnings_of

BOND = {"cic": "DE21", "id": "B1", "name": "Birch 4% 2031", "value": 600, "face": 625, "maturity": "2031-05-15"}
CASH = {"cic": "XT72", "id": "ACC", "name": "Account", "value": 400}


def one(**fields):
    return rows_of(table_of(tpt(BOND | fields)))[0]


@pytest.mark.parametrize(
    ("cic", "expected"),
    [
        ("DE11", ("sovereign", None, None)),
        ("DE13", ("sovereign", "municipal", None)),
        ("XL21", ("corporate", None, None)),
        ("fr23", ("corporate", "money_market", None)),
        ("SE27", ("corporate", "covered", None)),
        ("FR22", ("corporate", "convertible", None)),
        ("FR31", ("equity", None, None)),
        ("XL31", ("equity", "private", None)),
        ("XT34", ("equity", "private", None)),
        ("LU41", ("fund", None, None)),
        ("LU43", ("cash", "money_fund", None)),
        ("LU45", ("fund", None, 1)),
        ("XT48", ("fund", None, 1)),
        ("IE64", ("securitized", None, None)),
        ("XT71", ("cash", None, None)),
        *((cic, ("other", None, None)) for cic in ("XL52", "XT81", "XT09")),
        *((cic, ("other", "collateral", None)) for cic in ("XT75", "XT79")),
        ("XT91", ("other", "property", None)),
    ],
)
def test_the_cic_gives_the_class(cic, expected):
    row = one(cic=cic)
    assert (row.asset_class, row.segment, row.restricted) == expected


def test_without_a_cic_the_category_gives_the_class_and_without_either_there_is_a_warning():
    rows = [BOND | {"cic": "", "category": category} for category in ("1", "3L", "7", "4.0", "")]
    table = table_of(tpt(*rows))
    assert [row.asset_class for row in rows_of(table)] == ["sovereign", "equity", "cash", "fund", "other"]
    assert "(line 6)" in warnings_of(table)["unknown-class"]


def test_the_user_can_class_a_cic():
    table = table_of(tpt(BOND | {"cic": "XT79"}, BOND | {"cic": "LU43"}), classes={"XT79": "cash", "43": "fund"})
    assert [row.asset_class for row in rows_of(table)] == ["cash", "fund"]


def test_only_debt_and_deposits_mature():
    assert [one(cic=cic).maturity for cic in ("XT73", "XT72", "XT79")] == ["2031-05-15", None, None]
    assert one(cic="XT79").face_value is None
    assert one(maturity="9999-12-31").maturity is None
    assert "deposit-undated" in warnings_of(table_of(tpt(CASH | {"cic": "XT73"})))


def coverage(*rows, terms="", **options):
    """Of a redemption of 200 from a fund of 1,000."""
    write("t.csv", tpt(*rows))
    fund = write("f.yaml", f"holdings: {{file: t.csv, fund_size: 1000}}\nfx_rates: {{USD: 1}}\n{terms}")
    return lst_cli.rcr(fund, redemption=0.2, **options)


@pytest.mark.parametrize("assumptions", ["estimated", "indicative"])
@pytest.mark.parametrize(
    ("cic", "category", "expected"), [("XT31", "", 0), ("", "3X", 0), ("FR31", "3X - Unlisted", 0), ("FR31", "3L", 5)]
)
def test_unlisted_shares_have_no_market(cic, category, expected, assumptions):
    share = {"cic": cic, "category": category, "id": "S", "value": 1000}
    assert coverage(share, assumptions=assumptions, policy="waterfall").summary["rcr"] == expected


@pytest.mark.parametrize("maturity", ["2028-06-30", "2032-06-30", "9999-12-31", ""])
def test_a_term_deposit_is_never_cash_at_once(maturity):
    deposit = {"cic": "XT74", "id": "D", "value": 900, "maturity": maturity}
    assert coverage(deposit, CASH | {"value": 100}, assumptions="estimated").summary["rcr"] == pytest.approx(0.5)


def test_a_held_funds_rows_raise_cash_only_on_its_terms():
    held = {"held_fund": "LU1"}
    own_cash = CASH | {"value": 50, "held_fund": "CLASS-A"}
    rows = own_cash, CASH | held | {"value": 350}, BOND | held | {"maturity": "2025-07-01"}
    without_terms = coverage(*rows, assumptions="estimated", policy="waterfall")
    assert without_terms.summary["rcr"] == pytest.approx(50 / 200)
    warning = message(without_terms, "held-fund-terms")
    assert "95% of net assets" in warning
    options = {"terms": warning.split("`")[1], "assumptions": "estimated", "policy": "waterfall"}
    results = [coverage(*rows, horizon=day, **options) for day in (2, 3, 5)]  # two days' notice; the bond settles T+2
    assert [result.summary["rcr"] for result in results] == pytest.approx([50 / 200, 400 / 200, 1000 / 200])
    assert not codes(results[0]) & {"held-fund-terms", "not-a-held-fund"}


def test_a_held_funds_rows_take_shocks_but_its_margin_is_its_own():
    future = {"cic": "DEA1", "id": "F", "exposure": 500, "held_fund": "LU1"}
    fall = write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")
    held, own = (coverage(CASH | {"value": 1000}, row, scenario=fall) for row in (future, future | {"held_fund": ""}))
    assert held.summary["nav_change"] == own.summary["nav_change"] == pytest.approx(-0.05)
    assert held.summary["rcr"] > own.summary["rcr"] == pytest.approx(1000 / (0.2 * 950 + 50))


@pytest.mark.parametrize(("value", "agrees"), [(400, False), (989, False), (995, True), (2000, False)])
def test_the_rows_have_to_make_up_the_net_assets(value, agrees):
    file = write("t.csv", tpt(BOND | {"value": value}))
    assert lst_cli.validate(file, fund_size=5000).summary["reconciled"] is agrees


def test_the_advice_for_rows_that_do_not_make_up_the_net_assets_works():
    partial = write("t.csv", tpt(BOND))
    assert "--net-assets" in lst_cli.validate(partial, fund_size=1000).answer
    assert lst_cli.validate(partial, fund_size=1000, net_assets=1000).summary["reconciled"]
    assert "under `positions`" in lst_cli.validate(write("t.csv", tpt(BOND | {"value": 2000}))).answer
    fund = write("f.yaml", "holdings: t.csv\npositions: [{id: debt, asset_class: cash, market_value: -1000}]")
    assert lst_cli.validate(fund).summary["reconciled"]


def test_the_terms_of_a_bond():
    row = one(coupon=0.125, frequency=1, clean=590, quantity=6, duration=-5.5, rate_type="Variable", sensitivity=9)
    assert (row.coupon, row.coupon_frequency, row.price, row.face_value, row.quantity) == (0.00125, 1, 94.4, 625, None)
    assert (row.duration, row.spread_duration, row.floating) == (5.5, None, 0)
    assert (one(duration=0).duration, one(duration=0, rate_type="Floating").duration) == (None, 0)
    assert (one(coupon="2.5%").coupon, one(frequency=0).coupon_frequency) == (0.025, None)
    assert one(redemption="defaulted").restricted == 1
    assert one(cic="US11", country="US").segment == "treasury"
    assert [one(pledged=code).pledged for code in (1, 4, 9, "")] == [1, 1, None, None]


def test_a_rating_beats_the_credit_step():
    steps = [one(step=step).rating for step in (0, 1, 2, 3, 4, 5, 6, 9)]
    assert steps == ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", None]
    assert [one(step=2, rating=rating).rating for rating in ("Baa3", "A-1+", "NR")] == ["BBB-", "A", "A"]


@pytest.mark.parametrize(
    ("code", "kind", "expected"),
    [
        ("US0378331005", 99, ("US0378331005", None, None)),
        ("US0378331006", 1, (None, None, None)),
        ("037833100", 1, (None, "037833100", None)),
        ("37833100", 2, (None, "037833100", None)),
        ("037833100", 99, (None, None, None)),
        ("0263494", 3, (None, None, "0263494")),
    ],
)
def test_the_check_digit_beats_the_kind_of_code(code, kind, expected):
    row = one(id=code, kind=kind)
    assert (row.isin, row.cusip, row.sedol) == expected


def test_a_share_class_is_warned_of_until_it_is_scaled_to_its_fund():
    file = write("t.csv", tpt(BOND | {"fund_duration": 3, "duration": 5}, CASH))
    alone, whole = lst_cli.validate(file), lst_cli.validate(file, fund_size=14_000)
    assert (alone.summary["net_assets"], alone.summary["as_of"], alone.parameters["fund"]) == (
        1000,
        "2025-06-30",
        "Rowan Bond A",
    )
    assert "share-class" in codes(alone) - codes(whole)
    assert (whole.summary["net_assets"], whole.summary["duration"]) == pytest.approx((14_000, 3))
    scaled = table_of(tpt(BOND | {"fund_duration": 3, "clean": 590}, CASH), fund_size=14_000)
    bond = rows_of(scaled)[0]
    assert (bond.market_value, bond.face_value, bond.price) == (8400, 8750, 94.4)
    assert scaled.sensitivities == [("rates", "", pytest.approx(4.2))]
    assert "can't be a part of a fund of 14.00" in refusal(lst_cli.validate, file, fund_size=14)


def test_several_portfolios_are_never_added_up_unasked():
    second = {"fund": "CLASS-B", "fund_name": "Rowan Bond B", "nav": 400}
    text = tpt(BOND, CASH, CASH | second)
    assert "2 funds: 'CLASS-A' (Rowan Bond A) and 'CLASS-B' (Rowan Bond B)" in refusal(table_of, text)
    assert [table_of(text, fund=name).net_assets for name in ("CLASS-A", "rowan bond b", "all")] == [1000, 400, 1400]
    assert "has no fund 'C'" in refusal(table_of, text, fund="C")
    assert "EUR and USD" in refusal(table_of, tpt(BOND, CASH | second | {"base": "USD"}), fund="all")
    assert "line 3, 5_Net_asset_valuation: net assets differ" in refusal(table_of, tpt(BOND, CASH | {"nav": 400}))


def test_the_portfolios_fields_may_be_on_the_first_row_alone():
    table = table_of(tpt(BOND, CASH | dict.fromkeys(("fund", "fund_name", "base", "nav", "date"), "")))
    assert (table.rows.size, table.net_assets, table.currency) == (2, 1000, "EUR")


def test_nor_are_several_days():
    text = tpt(BOND, CASH, CASH | {"date": "2025-07-31", "nav": 400})
    assert "rows of 2 dates" in refusal(table_of, text)
    assert table_of(text, as_of=date(2025, 7, 31)).net_assets == 400


@pytest.mark.parametrize(("net_assets", "value"), [(970, -30), (1030, 30)])
def test_net_assets_show_whether_a_liability_is_signed(net_assets, value):
    rows = [BOND, CASH, {"cic": "XT79", "id": "FEES", "value": 30, "side": "L"}]
    assert rows_of(table_of(tpt(*(row | {"nav": net_assets} for row in rows))))[2].market_value == value


def test_no_row_is_left_out_without_a_word():
    grid = tpt_grid(BOND, CASH, BOND | {"name": "Cedar", "value": ""}, {"name": "Sum", "value": 1000})
    table = table_of(delimited(grid))
    assert [(row.line, row.reason) for row in sorted(table.skipped)] == [(4, "no value in field 24"), (5, "a total")]
    assert "line 4 (Cedar)" in warnings_of(table)["skipped-rows"]
    assert table_of(tpt(BOND, CASH, {"name": "Receivables", "value": 7})).rows.size == 3


def test_a_value_that_cannot_be_read_is_refused_and_a_term_is_blank():
    assert "line 3, 24_Market_valuation_(B): 'lots'" in refusal(table_of, tpt(BOND, CASH | {"value": "lots"}))
    table = table_of(tpt(BOND | {"coupon": "high", "maturity": "soon"}))
    assert "'high' (line 2, field 33) and 'soon' (line 2, field 39)" in warnings_of(table)["unreadable-cells"]


@pytest.mark.parametrize("header", ["{}. x", "{}. Le champ", "{0}. Col {0}", "{}_", "{}_1st"])
def test_the_words_after_a_number_never_matter(header):
    names, row = tpt_grid(BOND)
    table = table_of(delimited([[header.format(name.partition("_")[0]) for name in names], row]))
    assert [(row.id, row.market_value) for row in rows_of(table)] == [("B1", 600)]


def test_a_duration_of_zero_that_is_dropped_is_noted():
    assert "a duration of 0 is taken as missing" in " ".join(table_of(tpt(BOND | {"duration": 0})).notes)


def test_a_verdict_on_a_share_class_says_so_itself():
    file = write("t.csv", tpt(BOND, CASH))
    assert "one share class" in lst_cli.check(file).answer
    assert "share class" not in lst_cli.check(file, fund_size=14_000).answer
