"""Every command that judges gives the same status, basis and count of breaches, on seeded random funds."""

import random

import pytest

import lst_cli
from tests.helpers import cash, fund, held, write

FUNDS = 30
STATUSES = ["ok", "warn", "unproven", "breach"]
EXIT_CODES = {"ok": 0, "warn": 0, "unproven": 4, "breach": 3}
LIMITS = [
    {"metric": "rcr", "warn": 2.5, "breach": 0.8},
    {"metric": "rcr", "warn": 2},
    {"metric": "rcr", "policy": "pro-rata", "horizon": 10, "breach": 0.3},
    {"metric": "shortfall", "scenario": "fall", "breach": "5%"},
    {"metric": "time_to_liquidity", "warn": 3, "breach": 20},
    {"metric": "missed_payments", "breach": "2%"},
    {"metric": "no_data_weight", "breach": "10%"},
    {"metric": "illiquid_share", "warn": "20%"},
    "../house.yaml",
]


def random_fund(number):
    draw = random.Random(number)
    share = {"asset_class": "equity"}
    positions = [
        cash(draw.uniform(20, 200)),
        held("KNOWN", 500, draw.uniform(5, 80), settlement_days=draw.choice([0, 2]), **share),
        held("GUESSED", draw.uniform(100, 400), **share),
    ]
    optional = [
        held("GAP", draw.uniform(20, 300), **share),
        held("FUT", 0, asset_class="derivative", underlying="equity", notional=draw.choice([300, 2000, 8000])),
        held("OPAQUE", 0, asset_class="derivative", notional=400),
    ]
    positions += [position for position in optional if draw.random() < 0.3]
    terms = {
        "payments": [{"day": draw.randint(1, 12), "amount": draw.uniform(20, 300)}],
        "redemption": draw.choice(["5%", "30%"]),
        "scenarios": draw.choice([["../fall.yaml"], ["baseline", "../fall.yaml"], ["esma-2019"]]),
        "regimes": ["sec-22e4"],
        "trade_size": "10%",
    }
    stated = {key: value for key, value in terms.items() if draw.random() < 0.5}
    rules = [{"where": {"id": "GUESSED"}, "daily_traded_value": draw.uniform(50, 800), "range": [0.05, 8]}]
    limits = draw.sample(LIMITS, draw.randint(0, 3))
    return fund(*positions, file=f"funds/f{number}.yaml", assumptions=rules, limits=limits, **stated)


def verdict_in(result):
    return tuple(result.summary[key] for key in ("status", "basis", "breaches"))


def verdict_of_the_night(night, name):
    """From the fund's rows: the firmest basis among those in breach, else the weakest of all."""
    rows = list(night.tables["results"].where(fund=name))
    status = max((row["status"] for row in rows), key=STATUSES.index)
    bases = [row["basis"] for row in rows if row["status"] == "breach" or status != "breach"]
    basis = (min if status == "breach" else max)(bases, key=["firm", "assumed", "unknown"].index)
    return status, basis


@pytest.fixture
def files():
    fall = "shocks: [{where: {asset_class: equity}, price_change: -15%, volume_multiplier: 0.6}]"
    for folder in (".", "funds"):
        write(f"{folder}/fall.yaml", fall)
    write("house.yaml", "scenarios: [fall.yaml]\nlimits: [{metric: rcr, scenario: fall, breach: 0.6}]")
    return [random_fund(number) for number in range(FUNDS)]


def test_check_what_if_capacity_the_report_and_the_batch_agree(files):
    night = lst_cli.batch(write("night.yaml", f"funds: {files}"), jobs=1)
    verdicts = []
    for number, file in enumerate(files):
        checked = lst_cli.check(file)
        verdict = verdict_in(checked)
        assert checked.exit_code == EXIT_CODES[verdict[0]]
        assert verdict_in(lst_cli.what_if(file, buy={"KNOWN": 1e-9})) == verdict, file
        assert verdict_in(lst_cli.report(file)) == verdict, file
        if number % 5 == 0:
            assert verdict_in(lst_cli.capacity(file)) == verdict, file
        assert verdict_of_the_night(night, f"f{number}") == verdict[:2], file
        verdicts.append(verdict)
    assert night.summary["breaches"] == sum(breaches for *_, breaches in verdicts) and night.exit_code == 3
    assert {status for status, *_ in verdicts} == set(STATUSES)
    assert {basis for _, basis, _ in verdicts} == {"firm", "assumed", "unknown"}
