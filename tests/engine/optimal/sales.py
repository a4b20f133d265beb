"""Seeded random funds, and the measures of their sales worked out from the methods pages alone."""

import itertools
from dataclasses import dataclass

import numpy as np

from lst_cli.commands.shared.inputs import open_case
from lst_cli.funds.figures.sale_problem import sale_problem
from lst_cli.funds.stress.costing import costing
from lst_cli.funds.stress.risk import risk_model
from tests.helpers import cash, fund, held


@dataclass
class Market:
    """A fund whose first position is cash. With sectors it takes the bond measure, and else a correlation of 0.3."""

    price: np.ndarray
    units: np.ndarray
    lot: np.ndarray
    capacity: np.ndarray
    spread: np.ndarray
    volatility: np.ndarray
    sector: np.ndarray | None
    duration: np.ndarray

    @property
    def value(self):
        return self.price * self.units

    def file(self, **terms):
        positions = [cash(float(self.value[0]), id="s0")]
        for n in range(1, self.value.size):
            fields = {"quantity": self.units[n], "lot_size": self.lot[n], "half_spread": self.spread[n]}
            fields |= {"volatility": self.volatility[n], "duration": self.duration[n], "dts": 0}
            fields = {name: float(figure) for name, figure in fields.items()}
            fields |= {} if self.sector is None else {"sector": f"sector {self.sector[n]}"}
            positions.append(held(f"s{n}", float(self.value[n]), float(self.capacity[n]), **fields))
        return fund(*positions, **({"correlation": 0.3} if self.sector is None else {"tracking_risk": "bond"}), **terms)

    def problem(self, redemption, horizon=1):
        case = open_case(self.file(), {"redemption": redemption})
        return sale_problem(case, costing(case).costs, risk_model(case).risk, horizon, may_be_late=True)

    def sold(self, result):
        values = {row["id"]: row["value"] for row in result.tables["trades"]}
        return np.array([values.get(f"s{n}", 0.0) for n in range(self.value.size)])

    def costs(self, sold):
        """In money, for each position."""

        def day(amount):
            x = 0.1 * amount / self.capacity
            shape = np.where(x <= 0.05, x**0.5, x / 0.05**0.5)
            return amount * (self.spread + 0.4 * self.volatility / 260**0.5 * shape)

        return sold // self.capacity * day(self.capacity) + day(sold % self.capacity)

    def risk(self, sold):
        value = self.value
        change = (value - sold) / (value.sum() - sold.sum(axis=-1, keepdims=True)) - value / value.sum()
        if self.sector is None:
            change = change * self.volatility
            return np.sqrt(0.3 * change.sum(axis=-1) ** 2 + 0.7 * (change**2).sum(axis=-1))
        members = (self.sector[1:, None] == np.unique(self.sector)).astype(float)
        return sum(np.abs((change * loading)[..., 1:] @ members).sum(axis=-1) for loading in (1, self.duration))

    def shortfall(self, sold):
        return np.maximum(sold - self.capacity, 0).sum(axis=-1) / np.maximum(sold.sum(axis=-1), 1e-9)

    def allowed(self, sold, redemption, **asked):
        """Whether each list keeps all that `optimize` was asked for."""
        outflow, total, ticket = redemption * self.value.sum(), sold.sum(axis=-1), asked.get("min_ticket", 0)
        lot = self.lot * self.price * asked.get("round_lots", False)
        lots = sold / np.where(lot > 0, lot, np.inf)
        proper = (sold >= ticket * (1 - 1e-9)) & (np.abs(lots - np.round(lots)) < 1e-6)
        cash_after = (self.value[0] - sold[..., 0]) / (self.value.sum() - outflow)
        with np.errstate(divide="ignore", invalid="ignore"):
            risk = self.risk(sold)
        return (
            ((proper | (sold == 0) | (sold == self.value)) & (sold >= 0) & (sold <= self.value)).all(axis=-1)
            & ((sold > 0).sum(axis=-1) <= asked.get("max_trades", np.inf))
            & (total >= outflow * (1 - 1e-11))
            & (total <= outflow * (1 + 1e-11) + np.maximum(ticket, (lot * (sold > 0)).max(axis=-1)))
            & (risk <= asked.get("max_tracking_risk", np.inf) * (1 + 1e-8))
            & (self.shortfall(sold) <= asked.get("max_shortfall", 1) + 1e-8)
            & (cash_after >= asked.get("min_cash", 0) - 1e-9)
        )

    def every_list(self, redemption, ticket):
        """All sales in whole lots or of whole positions, each with the amounts of cash that could complete it."""
        steps = zip(self.value[1:], (self.lot * self.price)[1:])
        rest = np.array(list(itertools.product(*([*np.arange(0, value, lot), value] for value, lot in steps))))
        lacking = redemption * self.value.sum() - rest.sum(axis=1)
        spent = (0 * lacking, np.maximum(lacking, ticket), 0 * lacking + self.value[0])
        return np.concatenate([np.column_stack([one, rest]) for one in spent])


def random_market(seed, size, *, lots=(50, 400), bonds=False):
    """Each position holds a count of lots in the range `lots`, and an odd few units."""
    random = np.random.default_rng(seed)
    price, lot = random.integers(20, 80, size).astype(float), random.choice([10.0, 20.0], size)
    units = lot * random.integers(*lots, size) + random.integers(0, 5, size)
    spread, volatility = random.uniform(2e-4, 2e-3, size), random.uniform(0.1, 0.5, size)
    capacity = price * units * random.uniform(0.08, 0.6, size)
    price[0], units[0], capacity[0] = 1, round(0.04 * (price * units)[1:].sum()), 1e15
    lot[0] = spread[0] = volatility[0] = 0
    sector = random.integers(0, 4, size) if bonds else None
    return Market(price, units, lot, capacity, spread, volatility, sector, random.uniform(1, 9, size))


def random_request(market, seed, redemption):
    """Some of the rules and limits, set near to where they bind."""
    random, size = np.random.default_rng(seed + 1000), market.value.size
    trades = int(random.integers(max(size // 4, 2), max(size * 2 // 3, 4)))
    risk = (0.1 if market.sector is None else 0.6) * redemption / size**0.5
    choices = {
        "max_trades": trades,
        "min_ticket": round(redemption * market.value.sum() / trades * random.uniform(0.3, 1)),
        "max_tracking_risk": risk * random.uniform(1, 4),
        "max_shortfall": random.choice([0, 0.1, 0.3]).item(),
        "min_cash": random.uniform(0, 0.04),
    }
    return {name: value for name, value in choices.items() if random.random() < 0.6}


def padded(sold):
    """A sale in a portfolio's shape, which ends with the remainder."""
    return np.append(sold, 0.0)
