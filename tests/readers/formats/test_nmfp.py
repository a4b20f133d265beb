import pytest

import lst_cli
from lst_cli.readers.formats import edgar
from tests.helpers import codes, message, refusal, write
from tests.readers.formats.made_up import rows_of, table_of, tags

AGENCY = "U.S. Government Agency Debt"


def security(value=100, category="U.S. Treasury Debt", wam=None, wal=None, final="2026-07-30", **elements):
    usual = {"nameOfIssuer": "Alder", "CUSIPMember": "N/A", "investmentCategory": category}
    dates = {"investmentMaturityDateWAM": wam or wal or final, "investmentMaturityDateWAL": wal or final}
    dates |= {"finalLegalInvestmentMaturityDate": final, "excludingValueOfAnySponsorSupport": value}
    return tags(scheduleOfPortfolioSecuritiesInfo=tags(**usual | dates | elements))


def nmfp(*securities, form="N-MFP3", about="", classes="", report_date="2026-06-30", **series):
    series = tags(**{"moneyMarketFundCategory": "Government", "netAssetOfSeries": 100} | series) + about
    general = tags(generalInfo=tags(reportDate=report_date, nameOfSeries="A Fund"), seriesLevelInfo=series)
    lines = "\n".join(securities or [security()])
    return (
        f'<?xml version="1.0"?><edgarSubmission xmlns="http://www.sec.gov/edgar/nmfp3"><headerData>'
        f"{tags(submissionType=form)}</headerData><formData>{general}{classes}\n{lines}\n</formData></edgarSubmission>"
    )


@pytest.mark.parametrize(
    ("category", "expected"),
    [
        ("U.S. Treasury Repurchase Agreement, if collateralized only by U.S. Treasuries", ("cash", "reverse_repo")),
        ("Non-Negotiable Time Deposit", ("cash", None)),
        ("Investment Company", ("cash", "money_fund")),
        ("U.S. Treasury Debt", ("sovereign", "treasury")),
        (f"{AGENCY} (if categorized as coupon-paying notes)", ("sovereign", "agency")),
        ("Non-U.S. Sovereign, Sub-Sovereign and Supra-National Debt", ("sovereign", None)),
        ("Variable Rate Demand Note", ("sovereign", "municipal")),
        ("Other Municipal Security", ("sovereign", "municipal")),
        ("Tender Option Bond", ("sovereign", "municipal")),
        ("Asset Backed Commercial Paper", ("securitized", None)),
        ("Certificate of Deposit", ("corporate", "money_market")),
        ("Non-Financial Company Commercial Paper", ("corporate", "money_market")),
    ],
)
def test_the_category_gives_the_class(category, expected):
    (row,) = rows_of(table_of(nmfp(security(category=category))))
    assert (row.asset_class, row.segment) == expected and bool(row.non_financial) == ("Non-Financial" in category)


def test_the_id_is_the_first_that_is_given_and_repeats_stay_apart():
    named = [security(CUSIPMember="912797AA1", ISINId="X"), security(ISINId="X"), security(otherUniqueId="Y")]
    file = write("f.xml", nmfp(*named, security(), security(), cash=7, totalValueOtherAssets=3, netAssetOfSeries=510))
    ids = lst_cli.money_market(file).tables["positions"]["id"]
    assert list(ids) == ["912797AA1", "X", "Y", "Alder", "Alder#2", "CASH", "OTHER"]


def test_the_three_dates_give_the_days():
    note = security(category="Variable Rate Demand Note", wal="2026-07-07", final="2040-06-30")
    floater = security(category="Certificate of Deposit", wam="2026-07-01", final="2026-12-27")
    table = lst_cli.money_market(write("f.xml", nmfp(note, floater, netAssetOfSeries=200))).tables["positions"]
    assert [list(table[name]) for name in ("reset", "life", "weekly")] == [[7, 1], [7, 180], [True, False]]


@pytest.mark.parametrize(
    ("form", "category", "elements", "coupon"),
    [
        ("N-MFP3", AGENCY, {"coupon": "0.5", "weeklyLiquidAssetSecurityFlag": "Y"}, 0.005),
        ("N-MFP3/A", f"{AGENCY} (if categorized as no-coupon discount notes)", {}, 0),
        ("N-MFP2", AGENCY, {"weeklyLiquidAssetSecurityFlag": "Y"}, 0),
        ("N-MFP2", AGENCY, {"weeklyLiquidAssetSecurityFlag": "N"}, None),
    ],
)
def test_the_coupon(form, category, elements, coupon):
    assert rows_of(table_of(nmfp(security(category=category, **elements), form=form)))[0].coupon == coupon


@pytest.mark.parametrize(
    ("about", "kind", "retail"),
    [
        ("", "us-government", False),
        (tags(moneyMarketFundCategory="Prime", fundRetailMoneyMarketFlag="Y"), "us-prime", True),
        (tags(moneyMarketFundCategory="Single State", fundExemptRetailFlag="Y"), "us-tax-exempt", True),
        (tags(moneyMarketFundCategory="Other Tax Exempt", fundRetailMoneyMarketFlag="N"), "us-tax-exempt", False),
    ],
)
def test_the_type(about, kind, retail):
    terms = table_of(nmfp(about=about)).money_market
    assert (terms.type, terms.retail, terms.shadow_price) == (kind, retail, 1)


def test_its_own_figures_are_those_of_its_last_day():
    def on(day, price, daily):
        nav = tags(dailyNetAssetValuePerShareSeries=price, dailyNetAssetValuePerShareDateSeries=day)
        shares = tags(percentageDailyLiquidAssets=daily, percentageWeeklyLiquidAssets=0.8)
        shares += tags(totalLiquidAssetsNearPercentDate=day)
        return tags(dailyNetAssetValuePerShareSeries=nav, liquidAssetsDetails=shares)

    def flow(day, out, back):
        sides = tags(dailyGrossRedemptions=out, dailyGrossSubscriptions=back, dailyShareHolderFlowDate=day)
        return tags(classLevelInfo=tags(dialyShareholderFlowReported=sides))

    filing = nmfp(
        security(60, dailyLiquidAssetSecurityFlag="Y", weeklyLiquidAssetSecurityFlag="Y"),
        security(30, "Certificate of Deposit", weeklyLiquidAssetSecurityFlag="Y", illiquidSecurityFlag="Y"),
        about=on("2026-06-30", 9.99, 0.7) + on("2026-06-29", 10, 0.1),
        classes=flow("2026-06-01", 5, 1) + flow("2026-06-02", 6, 0) + flow("2026-06-01", 4, 1),
        **{"cash": 10, "stablePricePerShare": 10, "averagePortfolioMaturity": 27, "averageLifeMaturity": 30},
    )
    result = lst_cli.money_market(write("f.xml", filing))
    expected = {"wam": 27.1, "stated_wam": 27, "daily": 0.7, "stated_daily": 0.7, "weekly": 0.7, "stated_weekly": 0.8}
    expected |= {"flagged_daily": 0.7, "flagged_weekly": 1, "worst_day": 0.07}
    assert {name: result.summary[name] for name in expected} == pytest.approx(expected)
    assert result.parameters["shadow_price"] == pytest.approx(0.999)
    assert result.tables["limits"].where(metric="illiquid")["value"] == [0.3]
    told = message(result, "stated-differs")
    assert "WAL of 30 days" in told and "weekly share of 80%" in told and "WAM" not in told and "holidays" in told


def test_a_fund_file_beats_the_filing_and_namespaces_dont_count():
    prefixed = nmfp().replace("</", "</n:").replace("<", "<n:").replace("<n:/", "</").replace("<n:?", "<?")
    write("f.xml", prefixed.replace("xmlns=", "xmlns:n="))
    file = write("f.yaml", "holdings: f.xml\nmoney_market: {type: us-prime}")
    assert lst_cli.money_market(file).answer.startswith("As a US prime money fund")


def test_a_filing_that_lacks_holdings_is_not_proven_to_pass():
    file = write("f.xml", nmfp(totalValuePortfolioSecurities=150, netAssetOfSeries=150))
    assert lst_cli.check(file).exit_code == 4 and "can't be shown to keep" in lst_cli.money_market(file).answer


@pytest.mark.parametrize("command", ["validate", "rcr", "ttl", "ladder", "hqla", "buckets", "check", "report", "init"])
def test_every_command_reads_it(command, lst):
    assert lst(f"{command} {write('f.xml', nmfp())}").code == 0


def test_treasuries_need_no_volumes():
    result = lst_cli.rcr(write("f.xml", nmfp()), redemption="25%")
    assert result.summary["time_to_liquidity"] == 2 and "no-liquidity-data" not in codes(result)


@pytest.mark.parametrize(
    ("filing", "told"),
    [
        (nmfp(security("lots")), "line 2, excludingValueOfAnySponsorSupport"),
        (nmfp(security(None)), "excludingValueOfAnySponsorSupport: is missing"),
        (nmfp(security(final=None)), "line 2, finalLegalInvestmentMaturityDate: is missing"),
        (nmfp(security(wam="soon")), "line 2, investmentMaturityDateWAM"),
        (nmfp(security(category=None)), "investmentCategory: is missing"),
        (nmfp(report_date=None), "reportDate: is missing"),
        (nmfp(netAssetOfSeries=0), "netAssetOfSeries"),
        (nmfp(form="N-MFP1"), "only N-MFP2 and N-MFP3 are read"),
        (nmfp(""), "no holdings"),
        (nmfp()[:-40], "not well-formed"),
        (nmfp().replace("?><", '?><!DOCTYPE a [<!ENTITY b "c">]><'), "DTD"),
        (nmfp("<a>" * 300), "nested deeper"),
    ],
    ids=lambda case: case[-30:] if len(case) < 80 else "",
)
def test_refusals(filing, told):
    assert told in refusal(table_of, filing)


def test_the_limits_on_size(monkeypatch):
    monkeypatch.setattr(edgar, "MAX_POSITIONS", 2)
    monkeypatch.setattr(edgar, "MAX_ELEMENTS", 50)
    assert "limit of 2 positions" in refusal(table_of, nmfp(*[security()] * 3))
    assert "limit of 50 elements" in refusal(table_of, nmfp(about="<a/>" * 60))
