import pytest

import lst_cli
from tests.helpers import cash, fund, held, write

DOUBLED = "shocks: [{initial_margin_multiplier: 2}]"


def contract(id, notional, **fields):
    return held(id, 0, **{"underlying": "equity", "notional": notional, "counterparty": "CME"} | fields)


def ladder(*contracts, scenario=DOUBLED):
    return lst_cli.ladder(fund(cash(1000), *contracts, as_of="2026-06-30"), scenario=write("s.yaml", scenario))


@pytest.mark.parametrize(
    ("fields", "call"),
    [
        ({}, 50),
        ({"underlying": "commodity"}, 80),
        ({"underlying": "fx", "currency": "EUR"}, 30),
        ({"underlying": "rates", "duration": 8}, 40),
        ({"underlying": "credit", "spread_duration": 4}, 20),
        ({"initial_margin": 7, "counterparty": "North"}, 7),
        ({"initial_margin": 7, "underlying": None, "asset_class": "derivative"}, 7),
        ({"counterparty": "Chicago Board of Trade"}, 50),
        ({"counterparty": "North", "name": "Index FUT"}, 50),
        ({"counterparty": "North", "cleared": True}, 50),
        ({"counterparty": "Venice Bank"}, 0),
        ({"cleared": False}, 0),
        ({"inside_fund": "Other"}, 0),
        ({"delta": 0.5}, 0),
    ],
)
def test_who_owes_it_and_at_what_rate(fields, call):
    assert ladder(contract("X", 1000, **fields)).summary["margin_call"] == pytest.approx(call)


@pytest.mark.parametrize(
    ("other", "call"),
    [
        (contract("Y", -400, counterparty="cme"), 30),
        (contract("Y", -400, counterparty="ICE"), 70),
        (contract("Y", -400, currency="EUR"), 70),
        (contract("Y", 400, delta=-0.5), 40),
        (contract("Y", 4000, delta=-0.5), 0),
        (contract("Y", 400, delta=0.5), 50),
    ],
)
def test_what_nets(other, call):
    assert ladder(contract("X", 1000), other).summary["margin_call"] == pytest.approx(call)


def test_a_group_takes_its_largest_multiplier_and_a_cut_gives_nothing_back():
    scenario = "shocks: [{initial_margin_multiplier: 0.5}, {where: {id: Y}, initial_margin_multiplier: 3}]"
    result = ladder(contract("X", 1000), contract("Y", 200), contract("Z", 900, counterparty="LCH"), scenario=scenario)
    assert list(result.tables["margin"]) == [{"counterparty": "(initial margin)", "change": 0, "call": 120}] + [
        {"counterparty": name, "change": 0, "call": 0} for name in ("CME", "LCH")
    ]


def test_breaking_moves_leave_the_multiplier_out():
    moves = ladder(contract("X", 10_000)).tables["breaking_moves"]
    assert moves["missed_at"][moves["move"].index("equity-down")] == pytest.approx(0.1)


def test_what_a_master_has_posted_comes_at_the_share():
    master = fund(cash(1000), contract("X", 1000, initial_margin=80), file="master.yaml")
    feeder = fund(held("M", 250, asset_class="fund", look_through=master))
    assert lst_cli.ladder(feeder, scenario=write("s.yaml", DOUBLED)).summary["margin_call"] == pytest.approx(20)
