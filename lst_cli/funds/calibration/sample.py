"""A desk's rows as one observation a bond, and the checks that their amounts are in the unit that is claimed."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.assembly.estimates import bond_terms
from lst_cli.models.columns import class_names, day_number, present, text_array
from lst_cli.models.currencies import major
from lst_cli.models.position import Positions
from lst_cli.models.ratings import RATING
from lst_cli.readers.tables.table import ReadTable

LOWEST_INVESTMENT_GRADE = RATING.parse("BBB-")
_AVERAGED = ("daily_traded_value", "half_spread", "outstanding", "issue_date", "maturity")
_MONEY = ("daily_traded_value", "outstanding")
# Beyond these, figures are plainly in another unit. They are far from any market's, in dollars or a smaller currency.
_LEAST_ISSUE = 10_000
_LEAST_MEDIAN_ISSUE, _LEAST_MEDIAN_CORPORATE_ISSUE = 100_000, 5_000_000  # a municipal issue can be very small
_LEAST_MEDIAN_TRADING = 1000
_DAILY_TURNOVER = (1e-5, 0.5)
_WIDEST_MEDIAN_HALF_SPREAD = 0.05
_IN_FULL = "Write amounts in full, or put the scale in the header, as in `{} (mn)`."


@dataclass(frozen=True)
class Sample:
    """One entry for each id, in order of id."""

    file: str
    currency: str
    bonds: Positions  # each with the means of its rows, and the class, rating and issuer of its latest
    days: Floats  # the mean date of each one's rows
    provenance: Provenance

    @property
    def terms(self) -> dict[str, Floats]:
        """Each bond's size, age and term, as a rule will work them out; NaN where it lacks one."""
        return bond_terms(self.bonds.outstanding, self.bonds.issue_date, self.bonds.maturity, self.days)

    def groups(self) -> dict[tuple[str, str], Mask]:
        """The bonds of each class and grade."""
        rating = self.bonds.rating
        grades = np.select(
            [rating <= LOWEST_INVESTMENT_GRADE, rating > 0], ["investment_grade", "high_yield"], "unrated"
        )
        classes = np.array(class_names(self.bonds.asset_class))
        pairs = sorted(set(zip(classes.tolist(), grades.tolist())))
        return {(name, grade): (classes == name) & (grades == grade) for name, grade in pairs}


def make_sample(table: ReadTable, currency: str | None, as_of: date | None) -> Sample:
    """Average the rows of each id, zeros included."""
    rows = table.rows
    currency, remark = _currency(table, currency)
    days = filled(rows.numbers("date"), day_number(as_of) if as_of else np.nan)
    needs_a_date = rows.has("issue_date") & rows.has("daily_traded_value")
    needs_a_date |= rows.has("maturity") & rows.has("half_spread")
    for row in np.flatnonzero(needs_a_date & np.isnan(days))[:1]:
        hint = "Give --as-of, or a column `date`."
        raise table.error("has no date from which to count a bond's age or term", int(row), hint=hint)
    _check_units(table)
    ids, bond = np.unique(rows.texts("id"), return_inverse=True)
    columns = {name: _mean(rows.numbers(name), bond) for name in _AVERAGED}
    columns |= {name: _latest(rows.numbers(name), bond, days) for name in ("asset_class", "rating")}
    columns |= {name: _latest(rows.texts(name), bond, days) for name in ("issuer", "segment")}
    bonds = Positions(ids.size, columns | {"id": text_array(ids)})
    provenance = Provenance.of(table.notices, table.notes, remark, _not_one_bond(table, bonds, bond))
    return Sample(table.file, currency, bonds, _mean(days, bond), provenance)


def _not_one_bond(table: ReadTable, bonds: Positions, bond: Ints) -> Notice | None:
    """A warning for ids whose rows give different dates of issue or maturity, as an issuer's ticker would."""
    apart = [np.abs(table.rows.numbers(name) - bonds.numbers(name)[bond]) > 0 for name in ("issue_date", "maturity")]
    ids = bonds.id[np.unique(bond[apart[0] | apart[1]])].tolist()
    if not ids:
        return None
    fact = (
        f"{table.file}: the rows of {listing(ids)} differ in issue date or maturity, but are averaged as one bond each."
    )
    return Notice("id-reused", fact, "Give each bond its own id.")


def _mean(column: Floats, bond: Ints) -> Floats:
    order = np.argsort(column)  # so that the order of the rows can't change the last digit
    return divide(np.bincount(bond[order], np.nan_to_num(column[order])), np.bincount(bond, present(column)), np.nan)


def _latest(column: Floats, bond: Ints, days: Floats) -> Floats:
    """Each bond's cell from its latest row that has one; of two ratings on one day, the worse."""
    given = np.flatnonzero(present(column))
    given = given[np.lexsort((np.unique(column[given], return_inverse=True)[1], np.nan_to_num(days[given])))]
    latest = np.full(int(bond.max(initial=-1)) + 1, "" if column.dtype == object else np.nan, column.dtype)
    latest[bond[given]] = column[given]
    return latest


def _currency(table: ReadTable, given: str | None) -> tuple[str, Notice | str | None]:
    """The currency of the amounts: the one that is given, else the one that the table states, else dollars."""
    stated = {table.currencies.get(name) or table.currency for name in _MONEY if name in table.rows} - {""}
    if len(stated | ({given} if given else set())) > 1:
        named = listing(sorted(stated)) + (f", but --currency says {given}" if given else "")
        raise InputError(f"states its amounts in {named}", file=table.file, hint="Give them all in one currency.")
    currency = given or next(iter(stated), "USD")
    others = set(map(major, set(table.rows.texts("currency")))) - {"", currency}
    if others and not stated:
        fact = f"{table.file}: has bonds in {listing(sorted(others))}, but every amount is taken as {currency}."
        advice = "If that is wrong, convert them or give --currency."
        return currency, Notice("currency-assumed", fact, advice)
    return currency, None if given or stated else "Amounts are taken as USD."


def _check_units(table: ReadTable) -> None:
    rows = table.rows
    issue, traded, spread = (rows.numbers(name) for name in ("outstanding", "daily_traded_value", "half_spread"))

    def refuse(field: str, fault: str, hint: str | None = None) -> InputError:
        message = f"{fault}, so the figures seem to be in another unit"
        return InputError(message, file=table.file, field=field, hint=hint or _IN_FULL.format(field))

    for row in np.flatnonzero((issue > 0) & (issue < _LEAST_ISSUE))[:1]:
        message = f"an issue of {issue[row]:,.10g} is plainly in another unit, such as millions"
        raise table.error(message, int(row), "outstanding", _IN_FULL.format("outstanding"))
    for among, least in ((True, _LEAST_MEDIAN_ISSUE), (rows.is_class("corporate"), _LEAST_MEDIAN_CORPORATE_ISSUE)):
        if (typical := _median(np.where(among, issue, np.nan))) < least:
            raise refuse("outstanding", f"the median issue is only {amount(typical)}")
    if (typical := _median(traded)) < _LEAST_MEDIAN_TRADING:
        raise refuse("daily_traded_value", f"the median bond trades only {amount(typical)} a day")
    turnover = _median(divide(traded, issue, np.nan))
    if turnover < _DAILY_TURNOVER[0] or turnover > _DAILY_TURNOVER[1]:
        field = "daily_traded_value" if turnover < _DAILY_TURNOVER[0] else "outstanding"
        raise refuse(field, f"the median bond trades {percent(turnover)} of its issue a day")
    if (typical := _median(spread)) > _WIDEST_MEDIAN_HALF_SPREAD:
        hint = "Write them like 15bp or 0.15%, or put `(bp)` or `(%)` in the header."
        raise refuse("half_spread", f"the median half spread is {percent(typical)} of the price", hint)


def _median(values: Floats) -> float:
    """Of the positive values; NaN if there is none."""
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan
