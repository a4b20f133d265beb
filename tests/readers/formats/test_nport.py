import pytest

import lst_cli
from lst_cli.readers.formats.nport import elements, reader
from tests.helpers import read, refusal, write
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


def debt(kind="Fixed", rate=4.5, default="N"):
    return tags(debtSec=tags(maturityDt="2031-05-15", couponKind=kind, annualizedRt=rate, isDefault=default))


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
        ({"assetCat": "LON"}, True, ("other", None)),
    ],
)
def test_classes_and_segments(elements, matures, expected):
    row = one(debt() if matures else "", **elements)
    assert (row.asset_class, row.segment) == expected


def test_a_bond_has_its_coupon_and_its_price_in_its_own_currency():
    row = one(debt(), '<currencyConditional curCd="EUR" exchangeRt="0.8"/>', balance=1000, units="PA", valUSD=1200)
    assert (row.coupon, row.maturity, row.price, row.currency) == (0.045, "2031-05-15", 96, "EUR")
    assert [one(debt(kind)).floating for kind in ("Floating", "Variable", "None")] == [1, 0, 0]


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
    assert "1 reverse repo" in warnings_of(table)["collateral-unknown"]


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
    monkeypatch.setattr(reader, "MAX_POSITIONS", 2)
    monkeypatch.setattr(elements, "MAX_ELEMENTS", 50)
    assert "the limit of" in refusal(table_of, nport(*[holding()] * 3))
    assert "limit of 50 elements" in refusal(table_of, nport(holding("<a/>" * 60)))
    assert "nested deeper" in refusal(table_of, nport("<a>" * 300))
