"""A fund's flows and investors, and the redemptions that can be drawn from them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from lst_cli.core.arrays import Floats, at_least, divide
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, count, listing, money, percent, quoted
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.engine.measures.hqla import herfindahl
from lst_cli.engine.statistics import flows
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import Texts, day_number, factorize, map_distinct, to_date
from lst_cli.models.scenario import FROM_DATA, Leaver
from lst_cli.models.tables import FlowsFile, TableFile
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import FLOWS, INVESTORS, read_dated, read_rows

T = TypeVar("T")


@dataclass(frozen=True)
class FlowHistory:
    """Units outstanding by date, oldest first, with splits undone."""

    record: InputFile
    days: Floats
    units: Floats
    provenance: Provenance

    @property
    def period(self) -> str:
        """Its first and last date."""
        return f"{to_date(self.days[0])} to {to_date(self.days[-1])}"

    @property
    def dates(self) -> NDArray[np.datetime64]:
        """Its days, as numpy counts weekdays between them."""
        return self.days.astype("int64").astype("datetime64[D]")

    @property
    def row_length(self) -> float:
        """The usual number of weekdays from one row to the next."""
        return max(float(np.median(np.busday_count(self.dates[:-1], self.dates[1:]))), 1.0)

    def rows_in(self, trading_days: int) -> int:
        """The rows that span so many trading days; at least one."""
        return max(round(trading_days / self.row_length), 1)

    def dealing_days(self, rows: int) -> tuple[Floats, Floats]:
        """The last date and the net flow of each period of so many rows, counted back from the latest."""
        ends = np.arange(self.units.size - 1, -1, -rows)[::-1]
        return self.days[ends[1:]][self.units[ends[:-1]] > 0], flows.net_flows(self.units[ends], 1)

    def windows(self, horizon: int) -> Floats:
        """The net redemptions over each window of so many rows."""
        redemptions = flows.net_redemptions(self.units, horizon)
        if not redemptions.size:
            message = (
                f"has {count(self.units.size, 'row')} with a figure, too few for a horizon of {count(horizon, 'day')}"
            )
            raise InputError(message, file=self.record.path)
        return redemptions

    def doubts(self, horizon: int, level: float | None) -> list[Notice]:
        """Warnings about the sample: too short for the confidence, or with jumps that look like errors."""
        file, windows, warnings = self.record.path, self.windows(horizon), list(self.provenance.warnings)
        if level is not None and windows.size < flows.least_sample(level):
            message = (
                f"{file}: {count(windows.size, 'window')} is too short a sample for {percent(level)} confidence, "
                f"which needs at least {flows.least_sample(level):,}. VaR is just the worst case seen."
            )
            warnings.append(Notice("short-sample", message))
        if runs := flows.spikes(self.units):
            rest = flows.net_redemptions(np.delete(self.units, [row for run in runs for row in run]), horizon)
            dates = [
                " to ".join(dict.fromkeys(str(to_date(self.days[row])) for row in (run[0], run[-1]))) for run in runs
            ]
            message = (
                f"{file}: units jump by over 20% and come back within five rows on {listing(dates)}, which is probably "
                "an error."
            )
            if rest.size:
                tail = flows.historical_tail(rest, level or 0.99)
                message += (
                    f" Without those rows, VaR is {percent(tail.var)}, CVaR {percent(tail.cvar)} and the worst "
                    f"{percent(tail.worst)}."
                )
            warnings.append(Notice("suspect-jump", message))
        return warnings


def read_flows(path: Path, options: TableFile | None, since: date | None, until: date) -> FlowHistory:
    """Read a history of units, or of net flows and net assets. `since` beats the one that the fund file gives."""
    if since is None and isinstance(options, FlowsFile):
        since = options.since
    source = read_input(path)
    table = read_dated(source, FLOWS, options)
    rows = table.rows
    days = rows.numbers("date")
    wanted = (days >= (day_number(since) if since else -np.inf)) & (days <= day_number(until))
    if "units" in rows:
        units = rows.numbers("units")
    elif "net_flow" in rows:
        wanted &= rows.numbers("net_assets") > 0
        units = np.full(rows.size, np.nan)
        if wanted.any():  # a flow on a row without net assets goes with the next row that has them
            flow = np.diff(np.cumsum(np.nan_to_num(rows.numbers("net_flow")))[wanted], prepend=0.0)
            units[wanted] = flows.units_from_flows(flow, rows.numbers("net_assets")[wanted])
    else:
        units = divide(rows.numbers("net_assets"), rows.numbers("nav"), np.nan)
    kept = wanted & ~np.isnan(units)
    if kept.sum() < 2:
        raise source.error(f"has fewer than two rows with a figure from {since or 'its start'} to {until}")
    days = days[kept]
    units, splits = flows.without_splits(units[kept], rows.numbers("nav")[kept])
    split_dates = listing([str(to_date(day)) for day in days[splits]])
    note = f"A unit split on {split_dates} is not a flow." if splits.size else None
    if (step := float(np.median(np.diff(days)))) > 4:
        table.warn("not-daily", f"its rows are about {step:g} days apart, and a horizon counts rows, not days.")
    return FlowHistory(source.record, days, units, Provenance.of(table.notices, note, source.record))


class Concentration(NamedTuple):
    """How much of the fund its largest investors hold."""

    top_1: float
    top_5: float
    top_10: float
    top_1_direct: float  # the largest that is no nominee or platform
    herfindahl: float
    investors: int


@dataclass(frozen=True)
class Register:
    """Who holds the fund: a row for each holding, and the holdings added up by investor."""

    record: InputFile
    values: Floats
    types: Texts
    investors: list[str]
    holdings: Floats
    direct: Floats  # the part of each that is not held as a nominee or a platform, which is many investors
    provenance: Provenance

    @property
    def concentration(self) -> Concentration:
        """The largest holdings, each as a share of the whole fund."""
        top_1, top_5, top_10 = (flows.top_share(self.holdings, number) for number in (1, 5, 10))
        direct = float(self.direct.max() / self.holdings.sum())
        return Concentration(top_1, top_5, top_10, direct, herfindahl(self.holdings), self.holdings.size)

    def share_of(self, investor: str) -> float:
        """One investor's holding, as a share of the whole fund. Case and spacing don't count."""
        places, wanted = {_plain(name): place for place, name in enumerate(self.investors)}, _plain(investor)
        if wanted in places:
            return float(self.holdings[places[wanted]] / self.holdings.sum())
        nearest = [name for name in places if wanted in name] + get_close_matches(wanted, places, n=3, cutoff=0)
        names = [quoted(self.investors[places[name]]) for name in dict.fromkeys(nearest)]
        hint = f"The nearest names: {listing(names[:3])}."
        raise InputError(f"has no investor {quoted(investor)}", file=self.record.path, hint=hint)

    def mean_rate(self, rates: Mapping[str, float]) -> float:
        """The mean of rates by investor type, weighted by holding. `other` stands for every type not named."""
        by_type = {name.casefold(): rate for name, rate in rates.items()}
        rate = map_distinct(self.types, lambda name: by_type.get(name.casefold(), by_type.get("other", np.nan)))
        if np.isnan(rate).any():
            names = [quoted(name) if name else "a blank type" for name in dict.fromkeys(self.types[np.isnan(rate)])]
            message = f"the scenario gives no redemption rate for {listing(names)}"
            raise InputError(message, file=self.record.path, hint="Add one, or one for `other`.")
        return float((rate * self.values).sum() / self.values.sum())


def read_register(path: Path, options: TableFile | None) -> Register:
    """Read an investor register."""
    source = read_input(path)
    table = read_rows(source, INVESTORS, options)
    rows = table.rows
    values = rows.numbers(next(name for name in INVESTORS.amounts if name in rows))
    for row in np.flatnonzero(np.isnan(values))[:1]:
        raise table.error("the holding has no value", int(row))
    if not values.sum() > 0:
        raise source.error("its holdings add up to 0")
    names = [name or f"line {line:.0f}" for name, line in zip(rows.texts("investor"), rows.data["line"])]
    investor, _ = factorize([_plain(name) for name in names])
    first = np.unique(investor, return_index=True)[1]
    return Register(
        source.record,
        values,
        rows.texts("type"),
        [names[row] for row in first],
        np.bincount(investor, values),
        np.bincount(investor, np.where(map_distinct(rows.texts("type"), _is_many) > 0, 0.0, values)),
        Provenance.of(table.notices, source.record),
    )


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _is_many(investor_type: str) -> float:
    return float(bool(re.search(r"\b(nominee|platform)s?\b", investor_type.replace("_", " "), re.IGNORECASE)))


def _named(fund: Fund, key: str, what: str) -> TableFile:
    options: TableFile | None = getattr(fund.terms, key)
    if options is None:
        raise InputError(f"names no {what}", file=fund.file, hint=f"Add `{key}: FILE` to the fund file.")
    return options


def _read_once(fund: Fund, reader: Callable[..., T], options: TableFile, *more: object) -> T:
    """What a reader makes of a file that the fund names. A search asks again for each version of the fund."""
    path = fund.locate(options.file)
    key = (reader, path, repr(options), *more)
    if key not in fund.liabilities:
        fund.liabilities[key] = reader(path, options, *more)
    return cast(T, fund.liabilities[key])


def flows_of(fund: Fund, since: date | None = None) -> FlowHistory:
    """The history that the fund file names, up to the date of its holdings."""
    return _read_once(fund, read_flows, _named(fund, "flows", "history of flows"), since, fund.as_of or fund.run_date)


def investors_of(fund: Fund) -> Register:
    """The register that the fund file names."""
    return _read_once(fund, read_register, _named(fund, "investors", "investor register"))


@dataclass(frozen=True)
class Drawn:
    """A redemption rate from a fund's own data, and what it rests on."""

    rate: float
    provenance: Provenance


def draw_redemption(case: Case, wanted: str | Mapping[str, float] | Leaver) -> Drawn:
    """A measure such as var99 over the horizon, or top_1; the mean of rates by investor type; or a notice."""
    if isinstance(wanted, Leaver) and wanted.amount:
        return _share_of_net_assets(case, wanted.amount)
    match = re.fullmatch(FROM_DATA, wanted) if isinstance(wanted, str) else None
    if match is None or match[0].startswith("top"):
        register = investors_of(case.fund)
        rate, basis = _from_register(register, wanted)
        return Drawn(rate, register.provenance + f"The redemption is {basis} in {register.record.path}.")
    history, horizon = flows_of(case.fund), case.horizon
    level = float(match[2]) / 100 if match[2] else None
    tail = flows.historical_tail(history.windows(horizon), level or 1.0)
    note = f"The redemption is {wanted} over {count(horizon, 'day')} in {history.record.path}, {history.period}."
    provenance = Provenance.of(note, history.provenance, history.doubts(horizon, level))
    return Drawn(getattr(tail, match[1] or "worst"), provenance)


def _from_register(register: Register, wanted: str | Mapping[str, float] | Leaver) -> tuple[float, str]:
    """The rate, and what it is."""
    if isinstance(wanted, Leaver):
        return register.share_of(wanted.investor or ""), f"the holding of {quoted(wanted.investor)}"
    if not isinstance(wanted, str):
        return register.mean_rate(wanted), "the scenario's rates by investor type, weighted by the holdings"
    if wanted == "top_1_direct":
        return register.concentration.top_1_direct, "the largest holding that is no nominee's or platform's"
    number = int(wanted.removeprefix("top_"))
    return flows.top_share(register.holdings, number), f"the holding of the largest {count(number, 'investor')}"


def _share_of_net_assets(case: Case, asked: float) -> Drawn:
    """An amount stays what it is in money when prices move. Like a payment, it grows with a fund that is scaled."""
    fund, owed = case.fund, asked * case.fund.payment_scale
    if not at_least(fund.net_assets, owed):
        message = f"{amount(asked)} is more than the net assets of {fund.currency} {amount(fund.net_assets)}"
        raise InputError(message, field="--amount", hint="Give it in the fund's currency.")
    note = f"The redemption is {money(asked, fund.currency)} whatever prices do, or the whole fund if that is less."
    return Drawn(min(owed / case.portfolio.net_assets, 1.0), Provenance.of(note))
