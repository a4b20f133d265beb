import pytest

import lst_cli
from lst_cli.readers.formats import edgar
from tests.helpers import codes, message, read, refusal, write
from tests.readers.formats.made_up import holding, nport, rows_of, table_of, tags, warnings_of

FUTURE = tags(payOffProf="Short", descRefInstrmnt='<isin value="US0000000001"/>', notionalAmt=400, curCd="USD")
FILING = nport(
    holding(cusip="123456AA1", balance=900, units="PA", valUSD=910, issuerCat="MUN"),
    holding(identifiers='<ticker value="SH"/>', balance=5, units="NS", valUSD=50, payoffProfile="Short", assetCat="EC"),
    holding(title="Future", cusip="000000000", valUSD=-10, assetCat="DE", derivativeInfo=tags(futrDeriv=FUTURE)),
    about=tags(cshNotRptdInCorD=150),
)


def test_an_nport_filing():
    result = read(FILING, "filing.xml")
    assert [tuple(row.values())[:3] for row in result.tables["positions"]] == [
        ("123456AA1", "sovereign", 910),
        ("SH", "equity", -50),
        ("Future", "derivative", -10),
        ("CASH", "cash", 150),
    ]
    assert (result.summary["net_assets"], result.summary["as_of"], result.parameters["fund"]) == (
        1000,
        "2026-03-31",
        "A Fund",
    )
    shocks = write(
        "s.yaml",
        "shocks: [{where: {asset_class: derivative}, price_change: -10%}, {where: {segment: municipal}, "
        "price_change: -10%}]",
    )
    assert lst_cli.rcr("filing.xml", scenario=shocks).summary["net_assets"] == pytest.approx(1000 + 40 - 91)


def debt(kind="Fixed", rate=4.5, default="N", **more):
    return tags(debtSec=tags(maturityDt="2031-05-15", couponKind=kind, annualizedRt=rate, isDefault=default, **more))


def one(*more, **elements):
    return rows_of(table_of(nport(holding(*more, **elements))))[0]


@pytest.mark.parametrize(
    ("elements", "matures", "expected"),
    [
        ({"issuerCat": "UST"}, True, ("sovereign", "treasury")),
        ({"issuerCat": "USGSE"}, True, ("sovereign", "agency")),
        ({"issuerCat": "NUSS"}, True, ("sovereign", None)),
        ({"issuerCat": "USGA", "assetCat": "ABS-MBS"}, True, ("securitized", "agency_mbs")),
        ({"issuerCat": "USGSE", "assetCat": "ABS-MBS", "title": "UMBS, TBA"}, True, ("securitized", "tba")),
        ({"issuerCat": "USGA", "assetCat": "ABS-MBS", "cusip": "21H000000"}, True, ("securitized", "tba")),
        ({"assetCat": "ABS-MBS", "title": "Football Trust"}, True, ("securitized", None)),
        ({"title": "TBA Holdings"}, True, ("corporate", None)),
        ({"issuerCat": "USGSE", "assetCat": "ABS-MBS", "title": "STACR 2031-A"}, True, ("securitized", None)),
        ({"issuerCat": "USGSE", "title": "Connecticut Avenue Securities"}, True, ("securitized", None)),
        ({"assetCat": "STIV"}, True, ("corporate", "money_market")),
        ({"assetCat": "STIV", "issuerCat": "UST"}, True, ("sovereign", "treasury")),
        ({"assetCat": "STIV", "issuerCat": "RF"}, False, ("cash", None)),
        ({"assetCat": "STIV", "issuerCat": "RF", "units": "NS"}, True, ("cash", None)),
        ({"assetCat": "STIV", "issuerCat": "RF", "units": "PA"}, True, ("corporate", "money_market")),
        ({"assetCat": "STIV", "issuerCat": "RF", "title": "Lending Collateral Pool"}, False, ("other", None)),
        ({"assetCat": "EC", "issuerCat": "RF"}, False, ("fund", None)),
        ({"assetCat": "EC", "issuerCat": "PF"}, False, ("fund", "private")),
        ({"assetCat": "EP", "issuerCat": "USGSE"}, False, ("equity", None)),
        ({"assetCat": "LON"}, True, ("corporate", "loan")),
    ],
)
def test_classes_and_segments(elements, matures, expected):
    row = one(debt() if matures else "", **elements)
    assert (row.asset_class, row.segment) == expected


def test_a_bond_has_its_coupon_and_its_price_in_its_own_currency():
    row = one(debt(), '<currencyConditional curCd="EUR" exchangeRt="0.8"/>', balance=1000, units="PA", valUSD=1200)
    assert (row.coupon, row.maturity, row.price, row.currency) == (0.045, "2031-05-15", 96, "EUR")
    assert [one(debt(kind)).floating for kind in ("Floating", "Variable", "None")] == [1, 1, 0]


def test_a_note_that_resets_has_the_duration_of_a_floater_unless_its_price_denies_it():
    def note(value):
        return holding(debt("Variable"), balance=1000, units="PA", valUSD=value, issuerCat="MUN")

    assert read(nport(note(1000)), "filing.xml").summary["duration"] == 0.25
    assert [row.floating for row in rows_of(table_of(nport(note(960), note(850))))] == [1, 0]


def test_a_loan_floats_at_any_price_unless_it_is_filed_as_fixed():
    terms = (debt("Variable"), debt("None"), "", debt("Fixed"))
    assert [one(more, assetCat="LON", balance=125, units="PA").floating for more in terms] == [1, 1, 1, 0]


@pytest.mark.parametrize("assumptions", ["estimated", "indicative"])
def test_a_loan_is_not_cash_within_a_week(assumptions):
    file = write("n.xml", nport(holding(debt("Floating"), assetCat="LON", valUSD=1000)))
    covered = [lst_cli.rcr(file, assumptions=assumptions, horizon=day).summary["rcr"] >= 1 for day in (15, 16)]
    assert covered == [False, True]


def conversion(share="Alder Inc", ratio=20, delta="XXXX"):
    return debt(
        isMandatoryConvrtbl="N",
        isContngtConvrtbl="N",
        dbtSecRefInstruments=tags(dbtSecRefInstrument=tags(name=share, title=share)),
        currencyInfos=f'<currencyInfo convRatio="{ratio}" curCd="USD"/>',
        delta=delta,
    )


@pytest.mark.parametrize(
    ("terms", "category", "expected"),
    [
        (conversion(delta=0.62), "DBT", ("corporate", "convertible", 0.62)),
        (conversion(), "DBT", ("corporate", "convertible", None)),
        (conversion(delta=0), "DBT", ("corporate", "convertible", None)),
        (conversion("N/A", "N/A", "N/A"), "DBT", ("corporate", None, None)),
        (conversion(delta=0.62), "EP", ("equity", None, None)),
    ],
)
def test_a_convertible_and_its_delta(terms, category, expected):
    row = one(terms, assetCat=category)
    assert (row.asset_class, row.segment, row.delta) == expected


@pytest.mark.parametrize(
    ("title", "shares", "expected"),
    [
        ("Alder Government Fund", 100, "cash"),
        ("Alder Prime Portfolio", 99.97, "cash"),
        ("Alder Government Fund", 10, "fund"),
        ("Alder Growth Fund", 100, "fund"),
        ("Alder Cash Collateral Fund", 100, "other"),
    ],
)
def test_a_money_fund_that_is_filed_as_shares(title, shares, expected):
    assert one(title=title, balance=shares, units="NS", assetCat="EC", issuerCat="RF").asset_class == expected


@pytest.mark.parametrize(
    ("currency", "per_dollar", "value"), [("JPY", 125, 7.2), ("EUR", 0.8, 1125), ("CAD", 1.25, 720)]
)
@pytest.mark.parametrize("power", [1, -1])
def test_an_exchange_rate_may_be_quoted_either_way(currency, per_dollar, value, power):
    rate = f'<currencyConditional curCd="{currency}" exchangeRt="{per_dollar**power}"/>'
    future = tags(derivativeInfo=tags(futrDeriv=tags(payOffProf="Long", notionalAmt=500, curCd=currency)))
    bond = holding(debt(), rate, balance=1000, units="PA", valUSD=value)
    table = table_of(nport(bond, holding(rate, future, assetCat="DE")))
    assert (rows_of(table)[0].price, rows_of(table)[1].notional) == (90, 500 / per_dollar)
    assert any(f"rates of {currency}" in note for note in table.notes) == (power < 0)


@pytest.mark.parametrize("rate", [1.04, 1 / 1.04])
def test_near_parity_a_forwards_own_legs_show_which_way(rate):
    legs = tags(fwdDeriv=tags(amtCurSold=1000, curSold="USD", amtCurPur=1040, curPur="EUR"))
    row = one(f'<currencyConditional curCd="EUR" exchangeRt="{rate}"/>', assetCat="DFE", derivativeInfo=legs)
    assert row.notional == 1000


def test_unfunded_commitments_are_warned_of_and_the_advice_makes_them_an_outflow():
    def filing(commitments):
        return write("n.xml", nport(holding(assetCat="STIV", valUSD=1000), about=tags(standByCommit=commitments)))

    assert "unfunded-commitments" not in codes(lst_cli.rcr(filing("0.00")))
    warning = message(lst_cli.rcr(filing(400)), "unfunded-commitments")
    assert "40% of net assets" in warning
    fund = write("f.yaml", f"holdings: n.xml\n{warning.split('`')[1]}")
    assert lst_cli.rcr(fund, redemption=0.1, horizon=5).summary["rcr"] == pytest.approx(1000 / (100 + 400))


@pytest.mark.parametrize("value", [100, 1300])
def test_a_filings_rows_need_not_make_up_its_net_assets(value):
    assert read(nport(holding(valUSD=value)), "filing.xml").summary["reconciled"] is True


def liquidity(illiquid):
    return tags(fundCats=f'<fundCat category="ILI" pct="{illiquid}"/><fundCat category="MLI" pct="{100 - illiquid}"/>')


@pytest.mark.parametrize(
    ("more", "restricted"),
    [
        (tags(isRestrictedSec="Y", fairValLevel=2), None),
        (tags(isRestrictedSec="N", fairValLevel=3), None),
        (tags(isRestrictedSec="Y", fairValLevel=3), 1),
        (debt(default="Y"), 1),
        (liquidity(50), None),
        (liquidity(51), 1),
        (tags(fundCat="ILI"), 1),
    ],
)
def test_what_is_restricted(more, restricted):
    assert one(more).restricted == restricted


def test_a_private_fund_is_restricted():
    assert one(assetCat="EC", issuerCat="PF").restricted == 1


def test_collateral_for_lent_securities_stays_in_the_total_but_is_pledged():
    lending = tags(securityLending='<cashCollateralCondition isCashCollateral="Y" cashCollateralVal="60"/>')
    row = one(lending, assetCat="STIV", issuerCat="RF", title="Collateral Pool")
    assert (row.asset_class, row.market_value, row.pledged) == ("cash", 100, 0.6)


def test_securities_that_are_held_as_collateral_cannot_be_sold():
    lending = tags(securityLending='<nonCashCollateralCondition isNonCashCollateral="Y" nonCashCollateralVal="950"/>')
    file = write("n.xml", nport(holding(debt(), lending, issuerCat="UST", valUSD=1000)))
    assert lst_cli.rcr(file, assumptions="estimated", redemption=0.2).summary["rcr"] == pytest.approx(50 / 200)


def test_a_repo_lends_and_a_reverse_repo_borrows():
    def repo(kind, day):
        dealer = tags(notClearedCentCparty=tags(counterpartyInfos='<counterpartyInfo name="Elm Bank"/>'))
        return holding(tags(repurchaseAgrmt=tags(transCat=kind, maturityDt=day) + dealer), assetCat="RA")

    table = table_of(nport(repo("Repurchase", "2026-04-07"), repo("Reverse repurchase", "2026-04-14")))
    assert [
        (row.asset_class, row.market_value, row.loan, row.maturity, row.counterparty) for row in rows_of(table)
    ] == [
        ("cash", 100, 0, "2026-04-07", "Elm Bank"),
        ("cash", -100, 1, "2026-04-14", "Elm Bank"),
    ]
    assert rows_of(table)[1].id == "Alder#2"


def test_real_estate_is_property_unless_it_is_listed():
    assert [one(assetCat="RE", identifiers=codes).segment for codes in ("", '<ticker value="ALD"/>')] == [
        "property",
        None,
    ]


def test_lent_securities_say_nothing_of_what_secures_a_repo():
    lending = tags(securityLending='<nonCashCollateralCondition isNonCashCollateral="Y" nonCashCollateralVal="100"/>')
    repo = tags(repurchaseAgrmt=tags(transCat="Reverse repurchase", maturityDt="2026-04-14"))
    write("n.xml", nport(holding(debt(), lending, valUSD=1200), holding(repo, title="R", assetCat="RA", valUSD=200)))
    assert lst_cli.load_fund("n.xml").cash_terms.pledged[0] == pytest.approx((100 + 210) / 1200)
    stated = write("f.yaml", "holdings: n.xml\noverrides: [{where: {id: Alder}, pledged: 50%}]")
    assert lst_cli.load_fund(stated).cash_terms.pledged[0] == 0.5


def test_a_value_that_is_not_available_is_skipped_aloud_and_a_missing_one_is_refused():
    table = table_of(nport(holding(), holding(title="Birch", valUSD="N/A")))
    assert table.rows.size == 1
    assert "line 3 (Birch)" in warnings_of(table)["skipped-rows"]
    assert "line 2, valUSD: is missing" in refusal(table_of, nport(holding(valUSD=None)))


def test_a_coupon_that_cannot_be_read_is_blank():
    table = table_of(nport(holding(debt(rate="high"))))
    assert rows_of(table)[0].coupon is None
    assert "annualizedRt on line 2" in warnings_of(table)["unreadable-cells"]


def risks(sign):
    tenors = f'period3Mon="{sign}1" period1Yr="{sign}2" period5Yr="{sign}3" period10Yr="{sign}4" period30Yr="0"'
    rates = tags(curCd="EUR") + f'<intrstRtRiskdv01 {tenors}/><intrstRtRiskdv100 period5Yr="999"/>'
    spreads = f"<creditSprdRiskInvstGrade {tenors}/><creditSprdRiskNonInvstGrade {tenors}/>"
    return tags(curMetrics=tags(curMetric=rates)) + spreads


@pytest.mark.parametrize(("sign", "factor"), [("", 1), ("-", -1)])
def test_stated_sensitivities_are_the_files_own_and_an_odd_sign_is_noted(sign, factor):
    table = table_of(nport(holding(debt()), about=risks(sign)))
    assert table.sensitivities == [("rates", "EUR", 10 * factor), ("credit", "", 20 * factor)]
    assert any("negative sensitivities" in note for note in table.notes) == (factor < 0)


def test_a_fund_with_shorts_keeps_its_stated_sign():
    table = table_of(nport(holding(debt(), payoffProfile="Short"), about=risks("-")))
    assert table.sensitivities == [("rates", "EUR", -10), ("credit", "", -20)]


def test_limits(monkeypatch):
    monkeypatch.setattr(edgar, "MAX_POSITIONS", 2)
    monkeypatch.setattr(edgar, "MAX_ELEMENTS", 50)
    assert "the limit of" in refusal(table_of, nport(*[holding()] * 3))
    assert "limit of 50 elements" in refusal(table_of, nport(holding("<a/>" * 60)))
    assert "nested deeper" in refusal(table_of, nport("<a>" * 300))


def test_a_fall_in_the_collateral_for_lent_securities_is_a_loss_and_no_call():
    owed = '<securityLending><cashCollateralCondition isCashCollateral="Y" cashCollateralVal="100"/></securityLending>'
    pool = holding(owed, title="Lending Pool LLC", assetCat="STIV", issuerCat="PF")
    filing = write("lends.xml", nport(holding(assetCat="EC", valUSD=1000), pool))
    assert lst_cli.rcr(filing, scenario="severe").summary["net_assets"] == pytest.approx(1000 - 350 - 25)
    assert lst_cli.ladder(filing, scenario="severe").summary["margin_call"] == 0
