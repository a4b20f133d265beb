"""A fund's model of tracking risk, from its correlations, its price history, or its bonds' sectors and durations."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, TOLERANCE, Floats, Ints, filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.engine.measures import tracking
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import day_number, factorize
from lst_cli.readers.input_files import read_input
from lst_cli.readers.matrix import read_matrix

_LEAST_RETURNS = 3

_LACKING_CODES = {"volatility": "no-volatility", "duration": "no-duration", "dts": "no-dts", "maturity": "no-maturity"}


@dataclass(frozen=True)
class RiskModel:
    """`risk` is None if the fund gives nothing to build one from."""

    risk: tracking.Risk | None
    provenance: Provenance


def risk_model(case: Case) -> RiskModel:
    """The model that the fund asks for."""
    return _bond_model(case) if case.fund.terms.tracking_risk == "bond" else equity_model(case)


def stressed_volatility(case: Case) -> Floats:
    """Each position's annual volatility; 0 for cash, and where it is unknown."""
    volatility = filled(case.fund.entries.volatility, 0.0) * case.shock("volatility_multiplier")
    return np.where(case.portfolio.cash, 0.0, volatility)


def lacking_warning(case: Case, name: str) -> list[Notice]:
    """A warning if long positions lack a figure that measuring risk needs."""
    rows = np.isnan(case.fund.entries.numbers(name)) & ~case.portfolio.cash & (case.portfolio.value > 0)
    if not rows.any():
        return []
    message = (
        f"Risk is measured without a {name} for {percent(case.weight_of(rows))} of net assets: "
        f"{case.fund.name_largest(case.weights * rows, 3)}."
    )
    return [Notice(_LACKING_CODES[name], message, weight=case.weight_of(rows))]


def equity_model(case: Case) -> RiskModel:
    """Volatilities with the stated correlations, or else with those of the price history."""
    fund, volatility = case.fund, stressed_volatility(case)
    warnings = lacking_warning(case, "volatility")
    if isinstance(constant := fund.terms.correlation, float):
        risky = int((volatility > 0).sum())
        if constant * (risky - 1) < -1 - TOLERANCE:
            least = -1 / (risky - 1)
            message = f"{constant:g} between each pair of {risky} positions is impossible: the least is {least:.3g}"
            raise InputError(message, file=fund.file, field="correlation")
        note = f"Every pair of positions has a correlation of {constant:g}."
        return RiskModel(tracking.constant_correlation(volatility, constant), Provenance.of(warnings, note))
    if stated := stated_correlation(fund):
        matrix, positions, inputs = stated
        left_out = volatility > 0
        left_out[positions] = False
        if left_out.any():
            names = fund.name_largest(np.abs(case.portfolio.signed) / case.portfolio.net_assets * left_out, 3)
            warnings.append(Notice("no-correlation", f"The correlation matrix lacks {names}, taken as uncorrelated."))
        return RiskModel(tracking.from_matrix(volatility, matrix, positions), Provenance.of(warnings, inputs))
    if (returns := _returns(fund)) is not None:
        note = (
            f"Correlations are estimated from {len(returns)} days of returns; a position without any is uncorrelated."
        )
        return RiskModel(tracking.from_returns(volatility, returns), Provenance.of(warnings, note))
    fact = "Tracking risk needs correlations."
    advice = "Give `correlation` in the fund file, or a price history with --market-data."
    return RiskModel(None, Provenance.of(Notice("no-correlation", fact, advice)))


def stated_correlation(fund: Fund) -> tuple[Floats, Ints, list[InputFile]] | None:
    """The fund's correlation matrix if it has one, checked, with the position of each of its rows."""
    given, file, ids, inputs = fund.terms.correlation, fund.file, None, []
    if isinstance(given, str):
        source = read_input(fund.locate(given))
        matrix, ids = read_matrix(source)
        file, inputs = source.name, [source.record]
    elif isinstance(given, list) and given:
        matrix = np.array(given, float)
    else:
        return None
    if fault := tracking.matrix_fault(matrix):
        raise InputError(f"is not a correlation matrix: {fault}", file=file, field="correlation")
    if ids is None:
        for positions in (np.arange(fund.positions.size), np.flatnonzero(~fund.positions.is_class("cash"))):
            if positions.size == len(matrix):
                return matrix, positions, inputs
        message = f"has {len(matrix)} rows, but the fund has {fund.positions.size:,} positions"
        hint = "Give a row for each, or for each but cash, in order."
        raise InputError(message, file=file, field="correlation", hint=hint)
    place = {name: row for row, name in enumerate(fund.positions.id)}
    held = [row for row, name in enumerate(ids) if name in place]
    if not held or len(set(ids)) < len(ids):
        message = f"must name the fund's positions, each once; it has {listing(ids)}"
        raise InputError(message, file=file, field="correlation")
    return matrix[np.ix_(held, held)], np.array([place[ids[row]] for row in held]), inputs


def _returns(fund: Fund) -> Floats | None:
    """Daily returns as days by positions, each position from the first history that has it."""
    parts, taken = [], np.zeros(fund.positions.size, bool)
    for match in fund.matches:
        if match.quotes.data.is_history:
            positions = np.flatnonzero((match.security >= 0) & ~taken)
            days, returns = (matrix[:, match.security[positions]] for matrix in match.quotes.dated_returns)
            known = ~np.isnan(returns)
            taken[positions[known.any(axis=0)]] = True
            parts.append((days[known], np.broadcast_to(positions, known.shape)[known], returns[known]))
    if not parts:
        return None
    days, positions, returns = (np.concatenate(arrays) for arrays in zip(*parts))
    calendar, row = np.unique(days, return_inverse=True)
    if calendar.size < _LEAST_RETURNS:
        return None
    matrix = np.full((calendar.size, fund.entries.size), np.nan)
    matrix[row, positions] = returns
    return matrix


def _bond_model(case: Case) -> RiskModel:
    fund = case.fund
    sector, _ = factorize(list(map(str.casefold, fund.entries.sector)))
    start = fund.start_date or fund.run_date
    # A bond that is due on an anniversary is in that year's bucket.
    years = (fund.entries.maturity - day_number(start) - 1) / CALENDAR_YEAR
    risk = tracking.bond_risk(
        sector, years, filled(fund.entries.duration, 0.0), filled(fund.entries.dts, 0.0), 1.0 - case.portfolio.cash
    )
    warnings = [warning for name in ("duration", "dts", "maturity") for warning in lacking_warning(case, name)]
    note = f"Tracking risk is the bond measure, with maturities counted from {start}."
    return RiskModel(risk, Provenance.of(warnings, note))
