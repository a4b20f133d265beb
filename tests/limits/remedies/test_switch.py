from pathlib import Path

import pytest

import lst_cli
from tests.helpers import cash
from tests.limits.regimes.test_money_funds import money_fund, paper
from tests.test_money_funds_against_a_loop import EU_TYPES, made_up


def trades(result):
    return dict(zip(result.tables["trades"]["id"], result.tables["trades"]["value"]))


def near(**amounts):
    amounts["OVERNIGHT-BILL"] = -sum(amounts.values())
    return pytest.approx(amounts, rel=1e-3)


def test_the_longest_paper_goes_first():
    file = money_fund("us-prime", cash(50), paper("A", 40, 101, "corporate"), paper("B", 10, 301, "corporate"))
    result = lst_cli.cure(file)  # a WAM of 71, and each unit of B that goes takes 3 days off it
    assert trades(result) == near(B=-11 / 3) and "from B into overnight government paper" in result.answer


def test_each_issuer_and_bank_comes_down_to_its_cap():
    issues = [paper(name, value, 30, "corporate") for name, value in (("A", 8), ("B", 6), ("C", 5))]
    file = money_fund("lvnav", cash(14, "BANK"), paper("BILL", 67, 1), *issues)
    assert trades(lst_cli.cure(file)) == near(A=-3, B=-1, BANK=-4)


def test_a_floor_is_mended_from_what_doesnt_count():
    allowed, slow = paper("A", 60, 50, settlement_days=1), paper("B", 35, 20, settlement_days=2)
    assert trades(lst_cli.cure(money_fund("cnav", paper("BILL", 5, 1), allowed, slow))) == near(B=-7.5)
    assert trades(lst_cli.cure(money_fund("cnav", paper("BILL", 5, 1), allowed | {"market_value": 95}))) == near(A=-7.5)


def test_what_cant_be_sold_stays():
    file = money_fund("cnav", paper("BILL", 50, 1), paper("A", 50, 200, restricted=True))
    assert lst_cli.cure(file).exit_code == 3


def test_a_fund_that_has_switched_before_can_do_so_again():
    file = money_fund("cnav", paper("OVERNIGHT-BILL", 50, 1), paper("A", 50, 201))
    assert lst_cli.cure(file).summary["size"] == pytest.approx(20.5, rel=1e-3)


@pytest.mark.parametrize("kind", EU_TYPES)
def test_what_if_reads_the_trades_and_finds_no_breach(kind, lst):
    positions, terms = made_up(1, kind)
    free = [
        {name: value for name, value in position.items() if name != "restricted"}
        for position in positions
        if position["asset_class"] != "cash"
    ]
    money_fund(kind, *free, **{name: terms[name] for name in ("currency", "fx_rates")})
    assert lst("check f.yaml").code == 3
    Path("t.csv").write_text(lst("cure f.yaml --table trades --format csv").out)
    checks = lst_cli.what_if("f.yaml", trades="t.csv").tables["checks"]
    assert "breach" not in checks["status"]
