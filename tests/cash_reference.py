"""A fund's cash worked out the slow way, from docs/methods/cash.md alone: one position and one day at a time."""

import math
import random
from collections import defaultdict
from datetime import date, timedelta
from statistics import NormalDist

import yaml

from tests.helpers import fund, write

START = date(2026, 6, 30)
INTERVALS = {"daily": 1, "weekly": 5, "monthly": 21}
DAYS = 30
DEFAULT_COLLATERAL = [
    {"where": {"asset_class": "sovereign", "rating": "AA-", "segment": None}, "haircut": 0.04},
    {"where": {"segment": "covered", "rating": "AA-"}, "haircut": 0.08},
]
INDEPENDENCE_DAY, OWN_HOLIDAY = date(2026, 7, 3), date(2026, 7, 14)
CYCLE = 1  # of all that these funds hold, in dollars


def is_open(day):
    return day.weekday() < 5 and day not in (INDEPENDENCE_DAY, OWN_HOLIDAY)


def day_of(when):
    while not is_open(when):
        when += timedelta(1)
    return max(sum(is_open(START + timedelta(n)) for n in range(1, (when - START).days + 1)), 1)


def made_up(seed):
    """A fund file's terms and a scenario, with derivatives, pledges, loans, maturities and payments."""
    draw = random.Random(seed)

    def soon(least=0):
        return START + timedelta(draw.randint(least, 25))

    def sometimes(**fields):
        return {name: value for name, value in fields.items() if draw.random() < 0.4}

    rows = [{"asset_class": "cash", "market_value": draw.choice([1, 20, 150])}]
    for _ in range(draw.randint(2, 5)):
        kind = draw.choice(["sovereign", "sovereign", "corporate", "equity"])
        rows.append(
            {"asset_class": kind, "market_value": draw.randint(300, 900), "settlement_days": draw.choice([0, 1, 2])}
            | {"daily_traded_value": draw.choice([0, 100, 700, 20_000])}
            | sometimes(pledged=draw.choice([0.3, 0.8, 1]), sellable=draw.choice([0, 0.5, 1]))
            | sometimes(restricted=draw.random() < 0.3)
            | ({} if kind == "equity" else sometimes(maturity=soon(-3), rating=draw.choice(["CCC", "CC"])))
        )
        if rows[-1]["settlement_days"] == CYCLE:
            del rows[-1]["settlement_days"]
    extras = [
        {"asset_class": "cash", "market_value": 80, "maturity": soon()},
        {"asset_class": "cash", "market_value": 40, "restricted": True},
        {"asset_class": "cash", "market_value": 50, "currency": draw.choice(["INR", "EUR"])},
        {"asset_class": "property", "market_value": 200, "days_to_liquidate": draw.choice([1, 2.5, 6])}
        | sometimes(settlement_days=2),
        {"asset_class": "cash", "market_value": -draw.randint(5, 30)},
        {"asset_class": "cash", "market_value": -90, "maturity": soon(), "loan": True},
        {"asset_class": "cash", "market_value": -60, "maturity": soon()},
        {"asset_class": "fund", "market_value": 120, "dealing_frequency": draw.choice(list(INTERVALS))}
        | sometimes(notice_days=3, gate=0.25, settlement_days=2, lock_up_until=soon()),
    ]
    rows += [one for one in extras if draw.random() < 0.5]
    for _ in range(draw.randint(0, 3)):
        rows.append(
            {"asset_class": "derivative", "underlying": "equity", "market_value": 0}
            | {"notional": draw.randint(-300, 400)}
            | sometimes(counterparty=draw.choice(["North", "NORTH", "South"]))
            | draw.choice([{}, {}, {"margined": False, "maturity": soon()}])
            | sometimes(name="Index FUT")
        )
    if draw.random() < 0.4:
        forward = {"asset_class": "derivative", "underlying": "equity", "margined": False, "maturity": soon()}
        rows.append(forward | {"market_value": -30, "notional": 100, "counterparty": "North"})
        rows.append(forward | {"market_value": 20, "notional": -150, "counterparty": draw.choice(["North", "South"])})
    rows = with_options_and_shorts(rows, random.Random(-seed))
    rules = [
        {"where": {"asset_class": "sovereign"}, "haircut": 0.1},
        {"where": {"asset_class": "corporate"}, "haircut": 0.5},
    ]
    payments = [{"day": draw.randint(1, 12), "amount": draw.randint(10, 200), "accrued": draw.random() < 0.5}]
    payments.append({"day": 13 + seed % 9, "amount": 50 * (seed % 11) + 1, "accrued": seed % 3 == 0})
    terms = {"as_of": START, "positions": [{"id": f"P{n}", **row} for n, row in enumerate(rows)]}
    terms |= {"margin": {"due_day": draw.randint(1, 2)} | sometimes(collateral=rules)}
    terms |= sometimes(payments=payments, tools={"borrowing": 0.02}, dealing={"in_kind": 0.5})
    terms |= {"currency": "USD", "holidays": [OWN_HOLIDAY]}
    if seed % 7 == 0:
        terms["dealing"] = terms.get("dealing", {}) | {"frequency": "quarterly", "cap": 0.1}
    terms |= sometimes(net_assets=sum(row["market_value"] for row in rows) + 200)
    shocks = [
        {"where": {"asset_class": "equity"}, "price_change": draw.choice([-0.2, 0.1])},
        {"where": {"asset_class": ["sovereign", "corporate"]}, "price_change": draw.choice([-0.08, 0.03])},
        {"volume_multiplier": draw.choice([1, 0.5])},
        {"where": {"asset_class": "corporate"}, "sellable": draw.choice([1, 0.2])},
        {"implied_volatility_multiplier": 1 + seed % 2, "initial_margin_multiplier": 1 + seed % 3},
    ]
    scenario = {"redemption": draw.choice([0.05, 0.3]), "horizon": draw.randint(1, 10), "shocks": shocks}
    scenario |= {"rollover": draw.choice([1, 0.5, 0]), "margin_days": draw.choice([1, 3])}
    scenario |= {"in_kind": 0.25} if seed % 3 == 0 else {}
    return terms, scenario | sometimes(other_outflows=0.02, other_outflows_day=2)


def with_options_and_shorts(rows, draw):
    """The rows with ratings, and some options, cleared contracts and short sales."""
    for row in rows:
        if row["asset_class"] in ("sovereign", "corporate"):
            row.setdefault("rating", draw.choice(["AA-", "AA-", "A+"]))
            row |= draw.choice([{}, {"price": 69}, {"price": 70}]) if "maturity" in row else {}
            row |= draw.choice([{}, {"segment": "covered" if row["asset_class"] == "corporate" else "municipal"}])
        elif row["asset_class"] == "derivative":
            row |= draw.choice([{}, {}, {"cleared": True}, {"cleared": False}, {"initial_margin": 12}])
    option = {"asset_class": "derivative", "underlying": "equity", "market_value": 0, "maturity": START + timedelta(20)}
    option |= {"underlying_price": 100, "implied_volatility": 0.15, "counterparty": draw.choice(["North", "CME"])}
    for notional in (-500, 300, 150) if draw.random() < 0.4 else ():
        side = draw.choice(["put", "put", "call"])
        rows.append(option | {"notional": notional, "option_type": side, "strike": draw.randint(85, 105)})
    if draw.random() < 0.4:
        rows.append({"asset_class": "equity", "market_value": -draw.choice([40, 130])})
        rows.append({"asset_class": "cash", "market_value": 100} | draw.choice([{}, {"pledged": 0.6}]))
    return rows


def black(row, move, multiplier):
    """An option's value and its exposure, for a month or less and a volatility under the usual one."""
    side, price = 1 if row["option_type"] == "call" else -1, row["underlying_price"] / row["strike"]
    deviation = multiplier * row["implied_volatility"] * math.sqrt((row["maturity"] - START).days / 365)
    d = math.log(price * (1 + move)) / deviation + deviation / 2
    delta, exercised = NormalDist().cdf(side * d), NormalDist().cdf(side * (d - deviation))
    return row["notional"] * side * (price * (1 + move) * delta - exercised), row["notional"] * side * price * delta


def is_bought_option(row):
    return "option_type" in row and row["notional"] > 0


def written(terms, scenario, file="f.yaml"):
    rest = {key: value for key, value in terms.items() if key != "positions"}
    return fund(*terms["positions"], file=file, **rest), write("s.yaml", yaml.safe_dump(scenario))


def with_collateral(rows):
    """Where no row says what is pledged, bonds and then shares are, for 105% of the loans."""
    wanted = 1.05 * sum(-row["market_value"] for row in rows if row.get("loan"))
    if any("pledged" in row for row in rows):
        return rows
    for kinds in (("sovereign", "corporate"), ("equity",)):
        worth = sum(max(row["market_value"], 0) for row in rows if row["asset_class"] in kinds)
        share = min(wanted / worth, 1) if worth else 0
        rows = [
            row | {"pledged": share} if row["asset_class"] in kinds and row["market_value"] > 0 else row for row in rows
        ]
        wanted -= share * worth
    return rows


def is_postable(row, where):
    return not row.get("restricted") and all(row.get(field) == value for field, value in where.items())


def netting_set(row):
    return row.get("counterparty", "").lower() or ("futures" if "FUT" in row.get("name", "") else row["underlying"])


class Asset:
    """Something long. `pledged` and `posted` are money, and `first` is the first day on which a sale is cash."""

    def __init__(self, row, value, capacity, first=1):
        self.row, self.value, self.capacity, self.first = row, value, capacity, first
        self.pledged, self.posted = row.get("pledged", 0) * value, 0.0
        self.repayable = self.sellable = row.get("sellable", 0 if row.get("restricted") else 1)
        when = row.get("maturity")
        self.is_distressed = bool(when) and (row.get("rating") == "CC" or row.get("price", 100) < 70)
        repays = when and when >= START and not row.get("restricted") and not self.is_distressed
        self.matures = day_of(when) if repays else math.inf
        self.is_cash = row["asset_class"] == "cash" and self.matures in (1, math.inf)
        if self.is_cash:
            self.matures = math.inf


class SlowFund:
    def __init__(self, terms, scenario):
        self.terms, self.scenario, self.horizon = terms, scenario, scenario["horizon"]
        self.is_secured = any(row.get("pledged") for row in terms["positions"])
        self.rows, self.assets = with_collateral(terms["positions"]), []
        self.due = defaultdict(float)  # by day
        self.liabilities = defaultdict(float)  # M, by day
        self.before = terms.get("net_assets", sum(row["market_value"] for row in self.rows))
        self.net_assets = self.before + sum(map(self.change, self.rows))
        self.hold()
        self.margin()
        self.other = scenario.get("other_outflows", 0) * self.before
        if "other_outflows_day" in scenario:
            self.owe(scenario["other_outflows_day"], self.other, accrued=False)
            self.other = 0.0
        for payment in terms.get("payments", []):
            self.owe(payment["day"], payment["amount"], payment["accrued"])
        self.long = sum(asset.value for asset in self.assets)
        self.kappa = self.kappa_on(self.horizon)
        dealing = terms.get("dealing", {})
        in_cash = 1 - min(dealing.get("in_kind", 0), scenario.get("in_kind", 1))
        self.leaving = min(scenario["redemption"], dealing.get("cap", 1)) * in_cash * self.net_assets + self.other
        self.outflow = self.leaving + self.kappa * self.due_by(self.horizon)
        self.credit = terms.get("tools", {}).get("borrowing", 0) * self.net_assets

    def move(self, row):
        equity, bonds = (shock["price_change"] for shock in self.scenario["shocks"][:2])
        return {"equity": equity, "derivative": equity, "sovereign": bonds, "corporate": bonds}.get(
            row["asset_class"], 0
        )

    def change(self, row):
        if "option_type" in row:
            change = self.moved_option(row)[0] - black(row, 0, 1)[0]
            return max(change, 0) if is_bought_option(row) else change
        return row.get("notional", row["market_value"]) * self.move(row)

    def moved_option(self, row):
        return black(row, self.move(row), self.scenario["shocks"][4]["implied_volatility_multiplier"])

    def initial_margin(self):
        groups, calls = defaultdict(list), 0.0
        for row in self.rows:
            shown = "initial_margin" in row or "FUT" in row.get("name", "") or row.get("counterparty") == "CME"
            if row.get("cleared", shown):
                groups[row.get("counterparty", "").lower()].append(row)
        for rows in groups.values():
            before = self.exposure(rows, lambda row: black(row, 0, 1))
            after = self.exposure(rows, self.moved_option)
            posted = [row["initial_margin"] for row in rows if "initial_margin" in row]
            today = sum(posted) if posted else 0.05 * before
            multiplier = self.scenario["shocks"][4]["initial_margin_multiplier"]
            calls += max(multiplier * (today + 0.05 * (after - before)) - today, 0)
        return calls

    def exposure(self, rows, priced):
        owing = [row for row in rows if not is_bought_option(row)]
        net = sum(priced(row)[1] if "option_type" in row else row["notional"] for row in owing)
        bought = [priced(row)[1] for row in rows if is_bought_option(row)]
        return max(abs(net) - sum(abs(amount) for amount in bought if amount * net < 0), 0)

    def offset_options(self):
        """All the options have one counterparty. What is left of the bought ones' gains can't be sold."""
        options = [row for row in self.rows if "option_type" in row]
        gains = sum(self.change(row) for row in options if is_bought_option(row))
        loss = -sum(self.change(row) for row in options if not is_bought_option(row))
        if options:
            self.offset = min(max(loss, 0), gains)
            self.margined[netting_set(options[0])] += self.offset
            self.assets.append(Asset({"asset_class": "derivative"}, gains - self.offset, 0))

    def secure_shorts(self, shorts, netted):
        """L still has the gains that are `netted` at a maturity."""
        cash = [asset for asset in self.assets if asset.is_cash]
        excess = sum(asset.value for asset in self.assets) - self.net_assets + sum(self.margined.values()) + netted
        self.short_cover = max(min(shorts, sum(asset.value for asset in cash), excess), 0)
        for asset in cash:
            asset.pledged = asset.pledged if asset.sellable else asset.value  # blocked cash goes first too
        pledged, free = sum(asset.pledged for asset in cash), sum(asset.value - asset.pledged for asset in cash)
        from_pledged = min(self.short_cover, pledged)
        for asset in cash:
            left_free = (asset.value - asset.pledged) * (1 - (self.short_cover - from_pledged) / (free or 1))
            asset.pledged *= 1 - from_pledged / (pledged or 1)
            asset.value = asset.pledged + left_free

    def owe(self, day, amount, accrued=True):
        if amount > 0:
            self.due[day] += amount
            self.liabilities[day] += amount if accrued else 0

    def kappa_on(self, day):
        repaid = sum(amount for when, amount in self.liabilities.items() if when <= day)
        return self.net_assets / max(self.net_assets, self.long - repaid)

    def needed(self, day):
        """What sales have to bring by a day from the horizon on, if the leavers are paid by then."""
        return self.leaving / self.kappa_on(day) + self.due_by(day)

    def due_by(self, day):
        return sum(amount for when, amount in self.due.items() if when <= day)

    def hold(self):
        volume, closed = self.scenario["shocks"][2]["volume_multiplier"], self.scenario["shocks"][3]["sellable"]
        self.loans, self.overdraft, self.margined, at_maturity = [], 0.0, defaultdict(float), defaultdict(list)
        shorts = self.offset = 0.0
        for row in self.rows:
            kind, value = row["asset_class"], row["market_value"] + self.change(row)
            if is_bought_option(row):
                continue
            if kind == "equity" and value < 0:
                shorts -= value
            elif kind == "derivative" and row.get("margined", True):
                self.margined[netting_set(row)] += value
            elif kind == "derivative":
                at_maturity[netting_set(row), day_of(row["maturity"])].append(value)
            elif value < 0 and "maturity" in row and (row.get("loan") or self.is_secured):
                self.loans.append((day_of(row["maturity"]), -value))
            elif value < 0 and "maturity" in row:
                self.owe(day_of(row["maturity"]), -value)
            elif value < 0:
                self.overdraft -= value
            elif kind == "cash":
                self.assets.append(asset := Asset(row, value, 0, 2 if row.get("currency") == "INR" else 1))
                asset.capacity = math.inf if asset.is_cash else 0
            elif kind == "property":
                sold = math.ceil(row["days_to_liquidate"] / volume)
                self.assets.append(Asset(row, value, value, sold + row.get("settlement_days", 0)))
            elif kind == "fund":
                interval = INTERVALS[row["dealing_frequency"]]
                dealt = max(interval + row.get("notice_days", 0), day_of(row.get("lock_up_until", START)))
                pace = row["gate"] / interval if "gate" in row else 1
                self.assets.append(Asset(row, value, pace * value, dealt + row.get("settlement_days", CYCLE)))
            else:
                capacity = 0.1 * row["daily_traded_value"] * (1 + self.move(row)) * volume
                self.assets.append(asset := Asset(row, value, capacity, 1 + row.get("settlement_days", CYCLE)))
                asset.sellable = min(asset.sellable, closed if kind == "corporate" else 1)
        for (_, day), values in at_maturity.items():
            self.owe(day, -sum(values))
            self.assets.append(Asset({"asset_class": "derivative"}, max(sum(values), 0), 0))
        self.offset_options()
        held = sum(asset.value - asset.pledged for asset in self.assets if asset.is_cash and asset.sellable)
        paid = min(held, self.overdraft)
        self.overdraft -= paid
        for asset in self.assets:
            asset.value -= (asset.value - asset.pledged) * paid / held if asset.is_cash and asset.sellable else 0
        netted = sum(sum(max(value, 0) for value in values) - max(sum(values), 0) for values in at_maturity.values())
        self.secure_shorts(shorts, netted)
        unexplained = self.net_assets - sum(self.margined.values()) - sum(asset.value for asset in self.assets)
        if unexplained > 1e-4 * self.net_assets:
            self.assets.append(Asset({"asset_class": "remainder"}, unexplained, 0))

    def margin(self):
        margin, days = self.terms["margin"], self.scenario["margin_days"]
        fall = max(-sum(row.get("pledged", 0) * self.change(row) for row in self.rows), 0)
        self.initial = self.initial_margin()
        self.calls = fall + sum(-net for net in self.margined.values() if net < 0) + self.initial
        in_cash = 0 if "collateral" in margin else max(self.calls - 0.1 * self.net_assets, 0)
        owed = self.calls - in_cash
        for rule in margin.get("collateral", DEFAULT_COLLATERAL):
            eligible = [one for one in self.assets if is_postable(one.row, rule["where"])]
            worth = sum(one.value - one.pledged for one in eligible) * (1 - rule["haircut"])
            share = min(owed / worth, 1) if worth else 0
            for one in eligible:
                one.posted = share * (one.value - one.pledged)
            owed = max(owed - worth, 0)
        owed += in_cash
        self.posted, initial = self.calls - owed, owed * self.initial / (self.calls or 1)
        for later in range(days):
            self.owe(margin["due_day"] + later, (owed - initial) / days)
            self.owe(margin["due_day"] + later, initial / days, accrued=False)
        if gains := sum(net for net in self.margined.values() if net > 0):
            self.assets.append(Asset({"asset_class": "cash"}, gains, gains / days, margin["due_day"] + 1))
        loans = sum(amount for _, amount in self.loans)
        paid_on_fall = fall * owed / self.calls if self.calls else 0
        in_all = min((1 - self.scenario["rollover"]) * loans, loans - paid_on_fall)
        for day, amount in self.loans:
            self.owe(day, in_all * amount / loans)

    def free(self, asset, day):
        loans = sum(amount for _, amount in self.loans)
        repaid = sum(amount for when, amount in self.loans if when <= day) * (1 - self.scenario["rollover"])
        return asset.value - asset.posted - asset.pledged * (1 - repaid / loans if loans else 1)

    def most(self, asset):
        share = asset.sellable if math.isinf(asset.matures) else asset.repayable
        return min(share * asset.value, self.free(asset, math.inf))

    def brought(self, asset, planned, days=DAYS):
        """What one position has brought by the end of each day. Sales made ahead settle once it is free."""
        sold, totals = 0.0, []
        for day in range(1, days + 1):
            if day >= asset.first:
                sold = min(sold + asset.capacity, asset.sellable * asset.value)
            had = asset.repayable * asset.value if day >= asset.matures else sold
            totals.append(min(had, planned, self.free(asset, day)))
        return totals

    def plan(self, policy):
        wanted = self.outflow / self.kappa
        if policy == "waterfall":
            return [self.most(one) for one in self.assets]
        if policy == "pro-rata":
            return [min(wanted / self.long * one.value, self.most(one)) for one in self.assets]
        if policy == "optimal-pro-rata":
            held = [one for one in self.assets if one.value]
            share = min(self.brought(one, math.inf)[self.horizon - 1] / one.value for one in held)
            return [share * one.value for one in self.assets]
        turns, spent = defaultdict(list), {}
        for one in self.assets:
            if one.is_cash or one.matures <= self.horizon:
                turns[(0, one.first) if one.is_cash else (1, one.matures)].append(one)
        for _, together in sorted(turns.items()):
            there = sum(map(self.most, together))
            spent |= {one: self.most(one) * min(wanted / there, 1) if there else 0 for one in together}
            wanted = max(wanted - there, 0)
        rest = sum(one.value for one in self.assets if one not in spent) or 1
        return [spent.get(one, min(wanted / rest * one.value, self.most(one))) for one in self.assets]

    def raised(self, policy="waterfall"):
        """The money brought by the end of each day, before κ."""
        return [sum(day) for day in zip(*map(self.brought, self.assets, self.plan(policy)))]

    def tests(self, policy):
        """The coverage and the shortfall of the horizon, and of each later day on which something is due."""
        brought = {self.horizon: self.raised(policy)[self.horizon - 1]}
        brought |= {day: self.raised()[day - 1] for day in sorted(self.due) if day > self.horizon}
        coverage = {day: money / self.needed(day) for day, money in brought.items()}
        short = [self.kappa_on(day) * (self.needed(day) - money) for day, money in brought.items()]
        return coverage, max(0, *short) / self.net_assets

    def first_day_to_pay(self, policy):
        """The first day with the plan's money in, from which on the leavers and all that is due can be paid."""
        planned, most = self.raised(policy), self.raised()
        for day in range(1, DAYS + 1):
            later = [when for when in range(day, DAYS + 1) if when > self.horizon]
            is_raised = planned[day - 1] > self.needed(self.horizon) - 1e-7
            if is_raised and all(most[when - 1] > self.needed(when) - 1e-7 for when in later):
                return day
        return math.inf

    def spare(self):
        """Each day's balance without the redemption."""
        return [money + self.credit - self.due_by(day) for day, money in enumerate(self.raised(), 1)]
