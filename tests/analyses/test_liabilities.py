import os
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from scipy import integrate, stats

import lst_cli
from lst_cli.core import bundled
from lst_cli.models.position import ASSET_CLASSES
from tests.helpers import SAMPLES, cash, codes, column, fund, held, message, refusal, write

REGISTER = "Investor;Type;Value\nP;pension;300\nQ;retail;100\np;pension;200\nR;insurer;400\nTotal;;1000\n"


def history(header, *rows):
    days = np.busday_offset("2026-03-02", np.arange(len(rows)))
    return write(
        "n.csv", f"date,{header}\n" + "".join(f"{day},{row}\n" for day, row in reversed(list(zip(days, rows))))
    )


def test_historical_var_is_a_rank_and_cvar_the_mean_from_there():
    falls = [step / 100 for step in (3, 9, 1, 7, 5, 2, 10, 4, 8, 6)]
    path = history("units", *(100 * np.cumprod([1, *(1 - fall for fall in falls)])))
    result = lst_cli.redemptions(path, confidence="70%")
    assert [result.summary[key] for key in ("var", "cvar", "worst", "observations")] == pytest.approx(
        [0.07, 0.085, 0.1, 10]
    )
    assert column(result, "worst", "horizons")[1] == pytest.approx(1 - 0.96 * 0.9)
    assert "short-sample" not in codes(result) and "needs at least 100" in message(
        lst_cli.redemptions(path), "short-sample"
    )
    assert lst_cli.redemptions(path, since="2026-03-11").summary["worst"] == pytest.approx(0.08)
    assert "too few for a horizon" in refusal(lst_cli.redemptions, path, horizon=11)


@pytest.mark.parametrize(
    ("header", "rows", "worst"),
    [
        ("net_flow,net_assets", ["0,1000", "-50,1200", "-120,900"], 0.1),
        ("nav,units", ["5,1000", "5.05,980", "20.1,245", "20,245"], 0.02),
        ("nav,units", ["5,1000", "5,--", "5,970"], 0.03),
        ("nav,net assets", ["10,1000", "20,1900"], 0.05),
    ],
)
def test_flows_splits_and_gaps(header, rows, worst):
    assert lst_cli.redemptions(history(header, *rows)).summary["worst"] == pytest.approx(worst)


def test_a_jump_that_is_undone_is_doubted():
    result = lst_cli.redemptions(history("units", 100, 99, 9.9, 99, 98))
    assert result.summary["worst"] == pytest.approx(0.9)
    assert "2026-03-04" in message(result, "suspect-jump") and "the worst 1.01%" in message(result, "suspect-jump")


@pytest.mark.parametrize("probability", [0.005, 0.05, 1])
def test_zero_inflated_beta(probability):
    law = stats.beta(3, 12)

    def quantile(level):
        return law.ppf((level + probability - 1) / probability) if level > 1 - probability else 0

    summary = lst_cli.redemptions(probability=probability, mean=0.2, std=0.1).summary
    assert (summary["var"], summary["cvar"]) == pytest.approx(
        (quantile(0.99), integrate.quad(quantile, 0.99, 1, points=[0.995])[0] / 0.01), rel=1e-5
    )


def test_a_register():
    rates = write("s.yaml", "redemption: {Pension: 30%, other: 10%}")
    summary = lst_cli.redemptions(investors=write("i.csv", REGISTER), scenario=rates).summary
    assert summary == pytest.approx(
        {"top_1": 0.5, "top_5": 1, "top_10": 1, "herfindahl": 0.42, "investors": 3, "redemption": 0.2}
    )


@pytest.mark.parametrize(
    ("wanted", "rate"),
    [
        ("top_1", 0.5),
        ("worst", 0.1),
        ("var50", 0.05),
        ("cvar50", 0.075),
        ({"pension": 0.3, "retail": 0, "insurer": 0.1}, 0.19),
    ],
)
def test_a_redemption_drawn_from_the_funds_data(wanted, rate):
    path = fund(cash(1), investors=write("i.csv", REGISTER), flows=history("units", 100, 100, 95, 90))
    assert lst_cli.rcr(path, redemption=wanted, horizon=2).summary["redemption"] == pytest.approx(rate)


def test_a_drawn_redemption_is_never_guessed():
    assert "`flows: FILE`" in refusal(lst_cli.rcr, fund(cash(1)), redemption="var99")
    assert "'insurer'" in refusal(
        lst_cli.rcr, fund(cash(1), investors=write("i.csv", REGISTER)), redemption={"pension": 0.3, "retail": 0}
    )


@pytest.mark.parametrize("name", [name for name in bundled.names("scenarios") if name != "baseline"])
def test_each_bundled_scenario_is_sourced_and_shocks_every_class(name, lst):
    terms = lst_cli.load_scenario(name).terms
    assert terms.source and all("assumption" in shock.source or "second-hand" in shock.source for shock in terms.shocks)
    path = fund(*(held(kind, 100, 1, asset_class=kind) for kind in ASSET_CLASSES if kind != "cash"))
    copy = write("copy.yaml", lst(f"scenarios {name}").out)
    capacities = column(lst_cli.rcr(path, scenario=name), "daily_capacity")
    assert max(capacities) < 1 and capacities == column(lst_cli.rcr(path, scenario=copy), "daily_capacity")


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
    assert column(result, "weight", "portfolio") == [0.416667, 0.25, 0.2, 0.133333]
    assert result.summary == {
        "highly_liquid": 0.5,
        "illiquid": 0.16,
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
    folder = needs(Path(os.environ.get("LST_AIFMD_SCHEMA", "missing")), "ESMA's schema in $LST_AIFMD_SCHEMA")
    lst_cli.buckets(SAMPLES / "credit.yaml", xml="p.xml")
    filing = etree.parse(folder / "AIFSample.xml")
    parent = filing.find(".//LiquidityRiskProfile")
    for profile in list(etree.parse("p.xml").getroot()):
        parent.replace(parent.find(profile.tag), profile)
    etree.XMLSchema(file=str(folder / "AIFMD_DATAIF_V1.2.xsd")).assertValid(filing)
    assert parent.findtext("PortfolioLiquidityProfile/UnencumberedCash") == "6000000"
