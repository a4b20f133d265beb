from pathlib import Path

import pytest
import yaml

import lst_cli
from tests.helpers import PAPER, ROOT, cash, codes, fund, write
from tests.limits.regimes.test_money_funds import SAMPLE, money_fund, paper

TABLES = yaml.safe_load((ROOT / "configs" / "money-funds" / "esma.yaml").read_text(encoding="utf-8"))


def calibration(*left_out, **changes):
    return write(
        "c.yaml", yaml.safe_dump({name: table for name, table in (TABLES | changes).items() if name not in left_out})
    )


def test_every_format(lst):
    assert "52.47" in lst(f"money-market {SAMPLE}").out
    assert lst(f"money-market {SAMPLE} --format json").json()["summary"]["wam"] == pytest.approx(52.47)
    assert lst(f"money-market {SAMPLE} --format csv").out.startswith("metric,value,limit,status")
    assert "0.4,default," in lst(f"money-market {SAMPLE} --format csv --table stress").out
    assert [lst(f"money-market {SAMPLE} --output m.{ending}").code for ending in ("xlsx", "html")] == [0, 0]
    assert Path("m.xlsx").read_bytes().startswith(b"PK") and "2024 calibration" in Path("m.html").read_text("utf-8")


def test_check_what_if_the_report_and_the_batch_count_a_tightened_limit_once():
    limits = [{"metric": "wam", "breach": 30}, {"metric": "wal", "breach": 500}]
    file = money_fund("cnav", paper("A", 50, 1), paper("B", 50, 99), limits=limits, scenarios=["baseline", "severe"])
    night, report = lst_cli.batch(write("n.yaml", "funds: [f.yaml]"), as_of="2026-06-30"), lst_cli.report(file)
    for result in (lst_cli.money_market(file), lst_cli.check(file), report, night):
        assert result.summary["breaches"] == 1
    assert report.summary["regulatory_breach"] is False
    assert list(lst_cli.money_market(file).tables["limits"]["limit"][:2]) == [30, 120]
    after = lst_cli.what_if(file, sell="B=10", buy="A=10").tables["checks"].where(metric="wam")["after"]
    assert list(after) == pytest.approx([40.2, 40.2])


def test_its_limits_take_the_place_of_coverage_and_need_no_volumes():
    result = lst_cli.check(money_fund("cnav", paper("A", 30, 1), paper("B", 70, 50)))
    assert "rcr" not in result.tables["checks"]["metric"] and "no-liquidity-data" not in codes(result)
    short = lst_cli.check("f.yaml", redemption="50%")
    assert short.exit_code == 0 and "is only 0.60" in short.answer and "no-liquidity-data" in codes(short)


def test_the_report_has_the_stress_tests_or_says_why_not():
    report = lst_cli.report(SAMPLE)
    assert list(report.tables["esma"]["value"]) == list(lst_cli.money_market(SAMPLE).tables["esma"]["value"])
    without_euros = lst_cli.report(money_fund("cnav", paper("A", 100, 1), currency="GBP"))
    assert "section-left-out" in codes(without_euros) and without_euros.summary["status"] == "ok"


def test_a_calibration_replaces_the_tables():
    file = calibration(edition="next", superseded=False, loss_given_default={"senior": 90, "subordinated": 100})
    result = lst_cli.money_market(money_fund("cnav", paper("A", 100, 1)), calibration=file)
    assert result.tables["esma"].where(test="concentration")["value"] == [pytest.approx(0.9)]
    assert "(next)" in result.answer and "old-calibration" not in codes(result)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        (lambda: money_fund("lvnav", paper("PAPER", 1, 1, maturity=None)), ["f.yaml", "maturity", "PAPER"]),
        (lambda: fund(cash(1), money_market={"type": "lvnav"}), ["f.yaml", "as_of"]),
        (lambda: money_fund("lvnaw", cash(1)), ["f.yaml", "money_market.type", "lvnav"]),
        (lambda: money_fund("lvnav", cash(1), retail=True), ["f.yaml", "`retail` is for US types"]),
        (lambda: money_fund("lvnav", cash(1), shadow_price=99.98), ["f.yaml", "shadow_price"]),
        (lambda: money_fund("lvnav", cash(1), regimes="lvnav"), ["f.yaml", "regimes"]),
        (lambda: money_fund("lvnav", cash(1), currency="USD"), ["f.yaml", "EUR"]),
        (lambda: PAPER, ["money_market", "is not a money fund"]),
        (lambda: f"{SAMPLE} --redemption 100%", ["--redemption"]),
        (lambda: f"{SAMPLE} --amount 500e6", ["--amount", "whole fund"]),
        (lambda: f"{SAMPLE} --amount 5e6 --redemption 5%", ["give only one"]),
        (lambda: f"{SAMPLE} --calibration {calibration('rates')}", ["c.yaml", "rates"]),
        (lambda: f"{SAMPLE} --calibration {calibration(rates={'EUR': [1]})}", ["c.yaml", "EUR has 1 figures"]),
        (lambda: f"{SAMPLE} --calibration {calibration(price_impact={'cash': 0})}", ["c.yaml", "lacks sovereign"]),
        (lambda: f"{money_fund('us-prime', cash(1))} --calibration {calibration()}", ["is for EU funds"]),
    ],
)
def test_bad_input(line, told, lst):
    done = lst(f"money-market {line()}")
    assert done.code == 2 and all(part in done.err for part in told), done.err


def test_a_pass_says_that_the_price_is_outside_its_band():
    assert "-21.0 bp from par" in lst_cli.check(money_fund("lvnav", paper("A", 1, 1), shadow_price=0.9979)).answer
    assert "outside-band" not in codes(lst_cli.check(money_fund("lvnav", paper("A", 1, 1), shadow_price=0.998)))


def test_a_table_of_holdings_as_an_administrator_writes_it():
    kinds = {
        "Alder CP,Commercial Paper,28/08/2026,": "corporate",
        "Birch FRN,Floating Rate Note,26/04/2027,30/07/2026": "corporate",
        "Cedar Funding,ABCP,14/08/2026,": "securitized",
        "Elm Funding,Asset Backed Commercial Paper,14/08/2026,": "securitized",
        "North Bank,Time Deposit,01/07/2026,": "deposit",
        "East Dealer,Reverse Repo,01/07/2026,": "repo",
        "Larch Liquidity,Money Market Fund,,": "money_fund",
    }
    header = "Security Name,Security Type,Maturity Date,Next Reset Date,Market Value\n"
    file = money_fund("lvnav", holdings=write("h.csv", header + "".join(f"{row},10\n" for row in kinds)))
    table = lst_cli.money_market(file).tables["positions"]
    assert list(table["kind"]) == list(kinds.values()) and list(table["reset"]) == [59, 30, 45, 45, 1, 1, 2]
