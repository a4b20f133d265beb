"""A money fund's rules as plain loops over its positions, sharing nothing with lst. Every weekday is a business day."""

from datetime import timedelta
from types import SimpleNamespace

import yaml

from tests.helpers import ROOT

TABLES = yaml.safe_load((ROOT / "configs" / "money-funds" / "esma.yaml").read_text(encoding="utf-8"))
BONDS = ("sovereign", "corporate", "securitized")
FLOORS = {"cnav": (0.1, 0.3), "lvnav": (0.1, 0.3), "short-vnav": (0.075, 0.15), "standard-vnav": (0.075, 0.15)}


def business_day(start, number):
    day = start
    while number:
        day += timedelta(1)
        number -= day.weekday() < 5
    return day


def earliest(*dates):
    return min(day for day in dates if day)


def row_of(position, fund):
    """One position with its kind, its days and what it counts as."""
    today, kind = fund["as_of"], fund["money_market"]["type"]
    get, is_us = position.get, kind.startswith("us-")
    row = SimpleNamespace(id=position["id"], get=get, grade=get("rating", "CCC").rstrip("+-"))
    row.kind = get("segment", "deposit") if get("asset_class") == "cash" else get("asset_class")
    row.issuer = (get("issuer") or get("counterparty") or row.id).lower()
    row.currency, row.settles = get("currency", fund["currency"]), get("settlement_days", 2)
    row.value = 0 if row.kind == "derivative" else max(position["market_value"], 0)
    put, reset = get("put_date"), get("reset_date")
    notice = business_day(today, get("notice_days")) if "notice_days" in position else None
    maturity = get("maturity") or business_day(today, row.settles if row.kind == "money_fund" else 0)
    paid = earliest(maturity, notice, put if is_us else None)
    life = paid if is_us else earliest(maturity, put)
    fixed = earliest(paid if is_us else maturity, reset)
    if is_us and put and reset and (maturity - today).days > 397 and get("segment") not in ("treasury", "agency"):
        fixed = max(put, reset)
    row.left, row.life, row.reset = (max((day - today).days, 1) for day in (maturity, life, fixed))
    row.daily, row.weekly = paid <= business_day(today, 1), paid <= business_day(today, 5)
    if is_us and get("segment") == "treasury":
        row.daily = row.weekly = True
    if is_us and get("segment") == "agency" and get("coupon") == 0 and row.left <= 60:
        row.weekly = True
    if not row.value or (row.kind == "money_fund" and not is_us):
        row.daily = row.weekly = False
    row.quick = row.kind == "sovereign" and row.settles <= 1 and row.left <= 190 and not get("restricted")
    row.in_a_week = row.kind in ("sovereign", "corporate", "money_fund") and row.settles <= 5 and not get("restricted")
    row.allowance = not is_us and not row.weekly and (row.quick if kind in ("cnav", "lvnav") else row.in_a_week)
    return row


def totals_by_issuer(rows, values, kinds):
    totals = {}
    for row, value in zip(rows, values):
        if row.kind in kinds:
            totals[row.issuer] = totals.get(row.issuer, 0) + value
    return sorted(totals.items(), key=lambda total: (-total[1], total[0]))


def figures(rows, values, kind):
    assets = sum(values)

    def share(counts):
        return sum(value for row, value in zip(rows, values) if counts(row)) / assets

    def largest(*kinds):
        return max((total for _, total in totals_by_issuer(rows, values, kinds)), default=0) / assets

    allowance = min(share(lambda row: row.allowance), 0.175 if kind in ("cnav", "lvnav") else 0.075)
    found = {
        "wam": sum(row.reset * value for row, value in zip(rows, values)) / assets,
        "wal": sum(row.life * value for row, value in zip(rows, values)) / assets,
        "daily": share(lambda row: row.daily),
        "weekly": share(lambda row: row.weekly) + allowance,
    }
    if kind.startswith("us-"):
        return found | {"illiquid": share(lambda row: row.get("restricted"))}
    return found | {
        "one_issuer": largest("corporate", "securitized"),
        "one_bank": largest("deposit"),
        "one_repo": largest("reverse_repo"),
        "one_fund": largest("money_fund"),
        "all_securitized": share(lambda row: row.kind == "securitized"),
        "all_funds": share(lambda row: row.kind == "money_fund"),
    }


def broken_eu_limits(found, kind):
    wam, wal = (182, 365) if kind == "standard-vnav" else (60, 120)
    ceilings = {"wam": wam, "wal": wal, "one_issuer": 0.1 if "-vnav" in kind else 0.05, "one_bank": 0.1}
    ceilings |= {"one_repo": 0.15, "one_fund": 0.05, "all_securitized": 0.2, "all_funds": 0.175}
    over = [metric for metric, level in ceilings.items() if found[metric] > level + 1e-12]
    return over + [metric for metric, level in zip(("daily", "weekly"), FLOORS[kind]) if found[metric] < level - 1e-12]


def at_tenor(figures, tenors, row):
    days = [TABLES["tenor_days"][tenor] for tenor in TABLES[tenors]]
    return figures[days.index(min(days, key=lambda tenor: (abs(tenor - row.left), -tenor)))]


def spilled(rows, values, losses):
    others = [(value, loss) for row, value, loss in zip(rows, values, losses) if row.kind != "money_fund"]
    rate = sum(loss for _, loss in others) / sum(value for value, _ in others)
    return [loss + value * rate * (row.kind == "money_fund") for row, value, loss in zip(rows, values, losses)]


def column_of(row):
    if row.kind == "corporate":
        return "non_financial" if row.get("non_financial") else "financial"
    return {"deposit": "cash", "reverse_repo": "other", "derivative": "other"}.get(row.kind, row.kind)


def liquidity(rows, values, outflow, euros_per_unit):
    discounts, impacts = [], []
    for row, value in zip(rows, values):
        by_rating = TABLES["discount_sovereign_by_rating" if row.kind == "sovereign" else "discount_corporate"]
        line = by_rating.get(row.grade, by_rating["other"])
        if row.kind == "sovereign":
            line = TABLES["discount_sovereign_by_country"].get(row.get("country"), line)
        discounts.append(value * at_tenor(line, "discount_tenors", row) / 100 if row.kind in BONDS else 0)
        impacts.append(value * TABLES["price_impact"][column_of(row)] * outflow * value * euros_per_unit)
    return [discount + impact for discount, impact in zip(spilled(rows, values, discounts), impacts)]


def credit(row):
    if row.kind not in BONDS:
        return 0
    if row.kind == "sovereign":
        name = {"AU": "advanced", "BR": "emerging", "EE": "eu"}.get(row.get("country"), row.get("country"))
        spread = at_tenor(TABLES["spread_sovereign"][name], "spread_sovereign_tenors", row)
    else:
        column = "covered" if row.get("segment") == "covered" else column_of(row)
        spread = TABLES["spread_corporate"][row.grade][TABLES["spread_columns"].index(column)]
    return row.value * spread / 1e4 * row.life / 365


def rates(row, days):
    shock = at_tenor(TABLES["rates"][row.currency], "rate_tenors", row) / 1e4
    if row.get("underlying") == "rates":
        return row.get("notional") * row.get("duration") * shock
    return 0 if row.kind == "money_fund" else row.value * shock * days / 365


def fx(row, quotes, own):
    euro = 1 + quotes["EURUSD"] / 100
    dollars = {"USD": 1, "EUR": euro, "GBP": euro / (1 + quotes["EURGBP"] / 100)}
    dollars |= {"JPY": 1 / (1 + quotes["USDJPY"] / 100), "AUD": 1 + quotes["AUDUSD"] / 100}
    move, against = (dollars[currency] / dollars[own] - 1 for currency in (row.currency, row.get("against", own)))
    return -row.get("notional") * (move - against) if row.get("underlying") == "fx" else -row.value * move


def bucket(row):
    is_top = row.grade in ("AAA", "AA")
    if row.weekly or (row.quick and is_top):
        return 1
    is_top_securitized = row.kind == "securitized" and is_top and not row.get("restricted")
    return 2 if is_top_securitized or (row.in_a_week and row.grade in ("AAA", "AA", "A")) else 0


def covers(name, rows, values, leaving):
    first, second = (sum(value for row, value in zip(rows, values) if bucket(row) == number) for number in (1, 2))
    return {f"{name}_1": first / leaving, f"{name}_2": (first + 0.85 * second) / leaving}


def reverse(rows, kind, steps=2000):
    """The money sold at the last step of an even walk that breaks no limit."""
    tradable = [row.value * (1 if row.weekly else row.get("weekly_tradable", 0)) for row in rows]
    for step in range(steps + 1):
        left = [row.value - part * step / steps for row, part in zip(rows, tradable)]
        if broken_eu_limits(figures(rows, left, kind), kind):
            return sum(tradable) * max(step - 1, 0) / steps
    return sum(tradable)


def esma(rows, fund, register):
    """Each test's result, and each position's loss in each. `register` has pairs of a holding and a type."""
    values, net_assets = [row.value for row in rows], fund["net_assets"]
    euros_per_unit = 1 / fund["fx_rates"].get("EUR", 1)
    held = sum(holding for holding, _ in register)
    retail = sum(holding for holding, kind in register if kind == "retail") / held
    outflow, macro_outflow = 0.4 - 0.1 * retail, 0.2 - 0.1 * retail
    defaulted = [issuer for issuer, _ in totals_by_issuer(rows, values, BONDS)[:2]]
    direct = {
        "credit": [credit(row) for row in rows],
        "concentration": [
            max(row.value - row.get("collateral", 0), 0) * (0.75 if row.get("subordinated") else 0.45)
            if row.kind in BONDS and row.issuer in defaulted
            else 0
            for row in rows
        ],
        "rates": [rates(row, row.reset) for row in rows],
        "index_spread": [rates(row, row.life if row.get("reset_date") else row.reset) for row in rows],
        **{test: [fx(row, TABLES[test], fund["currency"]) for row in rows] for test in ("fx_eur_up", "fx_eur_down")},
    }
    losses = {test: spilled(rows, values, loss) for test, loss in direct.items()}
    losses["liquidity"] = liquidity(rows, values, outflow, euros_per_unit)
    worse = max(losses["fx_eur_up"], losses["fx_eur_down"], key=sum)
    losses["macro_market"] = [sum(parts) for parts in zip(losses["credit"], losses["rates"], worse)]
    shocked = [value and value - loss for value, loss in zip(values, losses["macro_market"])]
    losses["macro_liquidity"] = liquidity(rows, shocked, macro_outflow, euros_per_unit)
    results = {test: sum(loss) / net_assets for test, loss in losses.items()}
    results["macro"] = results["macro_market"] + results["macro_liquidity"]
    top_two = sum(sorted(holding for holding, _ in register)[-2:]) / held
    results |= covers("weekly_cover", rows, values, outflow * net_assets)
    results |= covers("top_two_cover", rows, values, top_two * net_assets)
    results |= covers("macro_cover", rows, shocked, macro_outflow * net_assets * (1 - results["macro_market"]))
    return results, losses


def after_paying(rows, owed):
    values = {row.id: row.value for row in rows}
    for turn in ((True, True), (False, True), (False, False)):
        payers = [row for row in rows if (row.daily, row.weekly) == turn and row.value]
        there = sum(row.value for row in payers)
        for row in payers:
            values[row.id] -= row.value * min(owed / there, 1)
        owed = max(owed - there, 0)
    return list(values.values())


def event_losses(rows):
    paper = [row for row in rows if row.kind in ("corporate", "securitized") or row.get("segment") == "municipal"]
    on_rates = sum(row.value * 0.01 * row.reset / 365 for row in rows)
    on_spreads = sum(row.value * 0.01 * row.life / 365 for row in paper)
    largest = max((total for _, total in totals_by_issuer(paper, [row.value for row in paper], BONDS)), default=0)
    both = on_rates + on_spreads
    return {"none": 0, "rates": on_rates, "spreads": on_spreads, "rates-and-spreads": both, "default": 0.45 * largest}
