"""Seeded money funds of every type, held to the plain loops of `money_reference`, position by position."""

import random
from datetime import date, timedelta

import pytest

import lst_cli
from tests import money_reference as reference
from tests.helpers import fund, write

EU_TYPES = ("cnav", "lvnav", "short-vnav", "standard-vnav")
US_TYPES = ("us-government", "us-prime", "us-tax-exempt")
DOLLARS = {"USD": 1.0, "EUR": 1.15, "GBP": 1.3, "JPY": 0.007, "AUD": 0.65}
DAYS = (1, 2, 3, 6, 7, 8, 30, 60, 61, 136, 137, 190, 191, 273, 274, 397, 398, 639, 700)  # either side of each edge


def made_up_position(draw, name, today, is_us):
    def maybe(chance, **fields):
        return fields if draw.random() < chance else {}

    def within(days):
        return today + timedelta(draw.randint(1, days))

    left = draw.choice(DAYS)
    position = {"id": name, "market_value": draw.randint(1, 90) * 1e6, "issuer": draw.choice("ABCDEFGHabcdefgh")}
    position |= maybe(0.3, currency=draw.choice(list(DOLLARS)))
    kind = draw.choice([*reference.BONDS, *reference.BONDS, "deposit", "reverse_repo", "money_fund"])
    rated = maybe(0.9, rating=draw.choice(["AAA", "AA+", "AA-", "A+", "A-", "BBB+", "BBB-", "BB", "B-"]))
    if kind == "money_fund":
        return position | rated | {"asset_class": "cash", "segment": kind} | maybe(0.7, settlement_days=left % 7)
    if kind not in reference.BONDS:
        position |= {"asset_class": "cash"} | ({} if kind == "deposit" else {"segment": kind})
        return position | maybe(0.7, maturity=today + timedelta(left), **maybe(0.5, notice_days=draw.randint(1, 7)))
    position |= rated | {"asset_class": kind, "maturity": today + timedelta(left), "coupon": draw.choice([0, "3%"])}
    position |= {"settlement_days": draw.choice([0, 1, 2, 5, 6])} | maybe(0.1, restricted=True)
    position |= maybe(0.3, reset_date=within(left)) | maybe(0.3, put_date=within(left))
    position |= maybe(0.2, subordinated=True) | maybe(0.2, collateral=40e6)
    if kind == "sovereign":
        position["country"] = draw.choice(["DE", "IT", "AT", "GB", "US", "AU", "BR", "EE"])
        position |= maybe(0.9 * is_us, segment=draw.choice(["treasury", "agency", "municipal"]))
    if kind == "corporate":
        position |= maybe(0.4, non_financial=True) | maybe(0.2, segment="covered")
    return position


def made_up(seed, kind):
    draw = random.Random(f"{seed} {kind}")
    today, currency = date(2026, 6, 29) + timedelta(seed % 5), draw.choice(["EUR", "USD", "GBP"])
    positions = [made_up_position(draw, f"P{number}", today, kind in US_TYPES) for number in range(40)]
    contract = {"asset_class": "derivative", "market_value": 1e5, "maturity": today + timedelta(200)}
    positions += [
        {"id": "SWAP", "underlying": "rates", "notional": -8e7, "duration": 0.5} | contract,
        {"id": "FORWARD", "underlying": "fx", "notional": -6e7, "currency": "JPY", "against": "AUD"} | contract,
        {"id": "OVERDRAFT", "asset_class": "cash", "market_value": -2e7},
    ]
    terms = {
        "as_of": today,
        "calendar": "weekdays",
        "currency": currency,
        "fx_rates": {code: rate / DOLLARS[currency] for code, rate in DOLLARS.items() if code != currency},
        "net_assets": sum(position["market_value"] for position in positions),
        "money_market": {"type": kind, "shadow_price": draw.choice([0.9985, 1.0, 1.0004])},
    }
    return positions, terms


def assert_positions(result, rows, name, expected, **tolerance):
    found = dict(zip(result.tables["positions"]["id"], result.tables["positions"][name]))
    assert [found[row.id] for row in rows] == pytest.approx(expected, **tolerance), name


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", [*EU_TYPES, *US_TYPES])
def test_the_days_the_limits_and_the_stress(kind, seed):
    positions, terms = made_up(seed, kind)
    result = lst_cli.money_market(fund(*positions, **terms))
    rows = [reference.row_of(position, terms) for position in positions]
    assets = [row for row in rows if row.value]
    for name in ("left", "life", "reset", "daily", "weekly", "allowance"):
        assert_positions(result, assets, name, [getattr(row, name) for row in assets])
    figures, limits = reference.figures(rows, [row.value for row in rows], kind), result.tables["limits"]
    assert list(limits["value"]) == pytest.approx([figures[metric] for metric in limits["metric"]])
    if kind in EU_TYPES:
        breached = {metric for metric, status in zip(limits["metric"], limits["status"]) if status == "breach"}
        assert breached == set(reference.broken_eu_limits(figures, kind))
    losses, stress = reference.event_losses(rows), result.tables["stress"]
    assert len(stress) == 20
    for place, (redemption, event) in enumerate(zip(stress["redemption"], stress["event"])):
        after = reference.figures(rows, reference.after_paying(rows, redemption * terms["net_assets"]), kind)
        gap = terms["money_market"]["shadow_price"] * (1 - losses[event] / terms["net_assets"]) - 1
        at_par = kind in ("cnav", "us-government") or (kind == "lvnav" and abs(gap) <= 0.002)
        after["deviation"] = gap / (1 - redemption) if at_par else gap
        for name in ("wam", "wal", "daily", "weekly", "deviation"):
            assert stress[name][place] == pytest.approx(after[name]), (redemption, event, name)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", EU_TYPES)
def test_each_positions_loss_in_each_of_esmas_tests(kind, seed):
    positions, terms = made_up(seed, kind)
    register = [(30, "retail"), (25, "pension"), (20, "insurer"), (15, "retail"), (10, "bank")]
    write("r.csv", "investor,value,type\n" + "".join(f"I{value},{value},{name}\n" for value, name in register))
    result = lst_cli.money_market(fund(*positions, **terms, investors="r.csv"))
    rows = [reference.row_of(position, terms) for position in positions]
    results, losses = reference.esma(rows, terms, register)
    for test, loss in losses.items():
        assert_positions(result, rows, test, loss, abs=0.01)
    assert_positions(result, rows, "bucket", [reference.bucket(row) for row in rows])
    found = dict(zip(result.tables["esma"]["test"], result.tables["esma"]["value"]))
    assert {test: found[test] for test in results} == pytest.approx(results)


@pytest.mark.parametrize("kind", EU_TYPES)
def test_the_reverse_test_stops_where_a_walk_does(kind):
    today, draw = date(2026, 6, 30), random.Random(kind)
    terms = {"as_of": today, "calendar": "weekdays", "currency": "EUR", "money_market": {"type": kind}}
    positions = [
        {"id": f"P{number}", "asset_class": "corporate", "market_value": 1, "settlement_days": 2}
        | {"maturity": today + timedelta(draw.randint(10, 150) if number % 2 else 1), "weekly_tradable": number / 100}
        for number in range(50)
    ]
    walked = reference.reverse([reference.row_of(position, terms) for position in positions], kind, 500) / 50
    tests = lst_cli.money_market(fund(*positions, **terms)).tables["esma"]
    assert 0.1 < walked <= dict(zip(tests["test"], tests["value"]))["reverse"] < walked + 1 / 500
