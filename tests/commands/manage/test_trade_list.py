import itertools

import pytest

import lst_cli
from tests.engine.optimal.sales import random_market
from tests.helpers import SAMPLES, cash, fund, held, refusal

RULES = {"max_trades": 25, "min_ticket": 40_000, "round_lots": True}
LIMITS = {"max_tracking_risk": 0.004, "max_shortfall": 0.15, "min_cash": 0.03}


@pytest.mark.parametrize("limits", [{}, LIMITS])
@pytest.mark.parametrize("names", [names for size in (1, 2, 3) for names in itertools.combinations(RULES, size)])
def test_each_rule_alone_and_together(names, limits):
    market, asked = random_market(len(names), 170), {name: RULES[name] for name in names} | limits
    result = lst_cli.optimize(market.file(), redemption=0.05, **asked)
    sold, summary = market.sold(result), result.summary
    assert market.allowed(sold, 0.05, **asked) and "heuristic" in result.answer
    assert (summary["cost"], summary["tracking_risk"], summary["trades"]) == pytest.approx(
        (market.costs(sold).sum() / sold.sum(), market.risk(sold), (sold > 0).sum())
    )
    assert summary["lower_bound"] <= summary["cost"]


def share(id, units, spread, **fields):
    return held(id, 10.0 * units, 1e9, quantity=units, half_spread=spread, volatility=0, **fields)


def test_a_whole_position_may_be_an_odd_lot_under_the_ticket():
    path = fund(share("odd", 37, 0.001, lot_size=100, name="Odd plc"), share("big", 9963, 0.01, lot_size=100))
    assert lst_cli.optimize(path, redemption=0.0335, min_ticket=2000, round_lots=True).tables["trades"] == [
        {"id": "odd", "quantity": 37, "value": 370, "name": "Odd plc", "side": "sell"},
        {"id": "big", "quantity": 300, "value": 3000, "name": "", "side": "sell"},
    ]


@pytest.mark.parametrize(
    ("flags", "binding"),
    [
        ("--max-trades 2 --round-lots", "max_trades"),
        ("--max-trades 20 --max-tracking-risk 10bp", "max_trades"),
        ("--min-ticket 150000 --max-shortfall 0", "min_ticket"),
        ("--round-lots --min-cash 20%", "min_cash"),
    ],
)
def test_limits_that_no_list_meets_give_the_one_that_binds_and_values_that_work(lst, flags, binding):
    command = f"optimize {random_market(0, 45).file()} --redemption 20% --format json {flags}"
    first = lst(command).json()
    summary = first["summary"]
    assert (summary["feasible"], summary["binding"], summary["trades"], summary["cost"]) == (False, binding, 0, None)
    for way in first["answer"].partition("would work: ")[2].rstrip(".").split(", or "):
        assert lst(f"{command} {way}").json()["summary"]["feasible"] is True


def test_lots_that_bind_are_named():
    path = fund(held("a", 1000, 50, quantity=2, half_spread=0, volatility=0))
    result = lst_cli.optimize(path, redemption=0.2, max_shortfall=0.8, round_lots=True)
    assert "no --round-lots, or --max-shortfall 90" in result.answer  # of a lot of 500, 50 is sold in a day


@pytest.mark.parametrize("options", [{"max_trades": 0}, {"max_trades": 2.5}, {"min_ticket": -1}, {"min_ticket": "1%"}])
def test_a_rule_that_makes_no_sense_is_refused(options):
    assert f"--{next(iter(options)).replace('_', '-')}" in refusal(lst_cli.optimize, fund(cash(1)), **options)


def awkward_fund():
    names = "TOTAL SA", "Total", "=Cash & Carry", "Subtotal Inc"
    return fund(
        cash(500), *(share(f"s{n}", 1000, 0.001 * (n + 1), name=name, sellable=0.1) for n, name in enumerate(names))
    )


@pytest.mark.parametrize("name", ["credit", "equity", "awkward"])
def test_the_list_feeds_cost_and_raises_what_it_says_in_what_if(lst, name):
    path = awkward_fund() if name == "awkward" else SAMPLES / f"{name}.yaml"
    command = f"optimize {path} --redemption 10% --max-trades 30 --min-ticket 100 --round-lots"
    assert lst(f"{command} --output trades.csv").code == 0
    ours, costed = lst(f"{command} --format json").json(), lst_cli.cost(path, sell="trades.csv").summary
    for figure in ("cost", "tracking_risk", "value"):
        assert costed[figure] == pytest.approx(ours["summary"][figure])
    is_cash = {row["id"]: row["asset_class"] == "cash" for row in lst_cli.validate(path).tables["positions"]}
    raised = sum(row["value"] for row in ours["tables"]["trades"] if not is_cash[row["id"]])
    after = lst(f"what-if {path} --trades trades.csv --format json").json()["summary"]
    assert after["cash_raised"] == pytest.approx(raised) and raised > 0


def test_two_lines_of_cash_share_one_floor():
    path = fund(cash(600, id="a"), cash(400, id="b"), share("s", 900, 0.01, lot_size=10))
    summary = lst_cli.optimize(path, redemption=0.2, min_cash=0.04, min_ticket=250, round_lots=True).summary
    # 320 of the cash must stay, so 680 can go, and the other 1,320 takes 14 lots of 100.
    assert summary["cash_after"] >= 0.04 and summary["cost"] * summary["value"] == pytest.approx(14)
