import os
from decimal import Decimal
from pathlib import Path

import pytest
from lxml import etree

import lst_cli
from tests.helpers import SAMPLES, cash, codes, column, fund, held


def test_each_edge_of_the_calendar_buckets_is_inclusive():
    days = [1, 2, 5, 6, 21, 22, 64, 65, 128, 129, 260, 261]
    result = lst_cli.buckets(
        fund(*(held(f"s{one}", 1, days_to_liquidate=one) for one in days), held("part", 8, 8, sellable=0.9)),
        regime="form-pf",
    )
    assert column(result, "weight", "portfolio") == [0.05, 0.1, 0.1, 0.1, 0.1, 0.1, 0.45]
    assert "no-dealing-terms" in codes(result)


@pytest.mark.parametrize(
    ("dealing", "gate", "weights"),
    [
        ({}, None, [1, 0, 0, 0, 0, 0, 0]),
        ({"settlement_days": 2}, 0.1, [0, 0.3, 0.7, 0, 0, 0, 0]),
        ({"frequency": "quarterly", "notice_days": 21}, 0.25, [0, 0, 0, 0, 0.25, 0.5, 0.25]),
    ],
)
def test_investor_buckets(dealing, gate, weights):
    assert (
        column(lst_cli.buckets(fund(cash(1), dealing=dealing, tools={"gate": gate})), "weight", "investors") == weights
    )


def test_rule_22e4_tests_its_limits_on_net_assets():
    positions = [
        held("high", 50, 5, settlement_days=1),
        held("moderate", 30, 2, settlement_days=2),
        held("less", 24, 5, settlement_days=15),
        held("dark", 16),
    ]
    result = lst_cli.buckets(fund(*positions, held("loan", -20)), regime="sec-22e4", highly_liquid_min="50%")
    assert column(result, "weight", "portfolio") == [0.5, 0.3, 0.24, 0.16]
    assert result.summary == {
        "highly_liquid": 0.5,
        "moderately_liquid": 0.3,
        "less_liquid": 0.24,
        "illiquid": 0.16,
        "highly_liquid_pledged": 0,
        "illiquid_limit_breached": True,
        "highly_liquid_min_breached": False,
    }


def test_the_xml_profiles_total_exactly_100():
    path = fund(
        cash(1), held("b", 1, days_to_liquidate=6), held("c", 1), dealing={"frequency": "weekly"}, tools={"gate": 1 / 7}
    )
    lst_cli.buckets(path, xml="p.xml")
    totals = [
        sum(Decimal(rate.text) for rate in profile if rate.tag.endswith("Rate"))
        for profile in etree.parse("p.xml").getroot()
    ]
    assert totals == [100, 100]


def test_the_xml_fits_esmas_schema(needs):
    folder = needs(Path(os.environ.get("LST_REAL_FILES", "missing"), "aifmd"), "ESMA's schema in $LST_REAL_FILES")
    lst_cli.buckets(SAMPLES / "credit.yaml", xml="p.xml")
    filing = etree.parse(folder / "AIFSample.xml")
    parent = filing.find(".//LiquidityRiskProfile")
    for profile in list(etree.parse("p.xml").getroot()):
        parent.replace(parent.find(profile.tag), profile)
    etree.XMLSchema(file=str(folder / "AIFMD_DATAIF_V1.2.xsd")).assertValid(filing)
    assert parent.findtext("PortfolioLiquidityProfile/UnencumberedCash") == "6000000"


def test_only_the_funds_own_trade_size_can_breach_rule_22e4():
    position = {"id": "a", "market_value": 1000, "daily_traded_value": 120}
    unsized = lst_cli.buckets(fund(position), regime="sec-22e4")
    assert unsized.summary["illiquid_limit_breached"] and unsized.tables["trade_sizes"]["illiquid"] == [0, 0, 1]
    assert [one.code for one in unsized.warnings] == ["illiquid-at-redemption"] and "over the" not in unsized.answer
    sized = lst_cli.buckets(fund(position, trade_size=0.1), regime="sec-22e4")
    assert [one.code for one in sized.warnings] == ["limit-breached"] and "trade_sizes" not in sized.tables
    assert lst_cli.buckets("f.yaml", regime="sec-22e4", trade_size="2%").summary["highly_liquid"] == 1


def test_the_regime_is_the_funds_first_unless_one_is_given():
    path = fund(cash(70), held("stuck", 30, 0), regimes=["sec-22e4", "aifmd"], trade_size=0.05)
    assert lst_cli.buckets(path).summary["illiquid"] == pytest.approx(0.3)
    assert lst_cli.buckets(path, regime="aifmd").summary["within_7_days"] == pytest.approx(0.7)
    assert lst_cli.buckets(fund(cash(70))).parameters["regime"] == "aifmd"
