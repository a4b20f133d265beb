"""A delivery in the template as a table of holdings, scaled from one share class to the whole fund."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import compress

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, count, listing, quoted
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns, Texts, encode, present
from lst_cli.models.position import SECURITY_CODES, SIZE_FIELDS
from lst_cli.models.tables import HoldingsFile
from lst_cli.readers.formats.tpt import portfolios
from lst_cli.readers.formats.tpt.legs import join_legs, with_financing_legs
from lst_cli.readers.formats.tpt.records import Records
from lst_cli.readers.formats.tpt.securities import DEPOSITS, DERIVATIVES, among, categories, read_rows
from lst_cli.readers.formats.tpt.template import Delivery, Field
from lst_cli.readers.positions.contracts import is_collateral, keep_apart, set_unvalued, warn_of_blanked
from lst_cli.readers.positions.labels import clean_labels
from lst_cli.readers.tables.table import Reading, ReadTable, Skipped, StatedSensitivity

_BASIS_POINT = 1e-4
_SMALLEST_SCALE = 0.9  # a fund is no smaller than one of its classes, though its size may be of another day
_ONE_CLASS = "This may be one share class alone; the whole fund would be harder to sell."
_READ_AS = {
    Field.PORTFOLIO: "fund",
    Field.NET_ASSETS: "net_assets",
    Field.DATE: "date",
    Field.PORTFOLIO_CURRENCY: "value_currency",
    Field.CIC: "asset_class",
    Field.CATEGORY: "asset_class",
    Field.ID: "id",
    Field.GROUP: "id",
    Field.NAME: "name",
    Field.QUANTITY: "quantity",
    Field.LOCAL_FACE: "face_value",
    Field.CURRENCY: "currency",
    Field.LOCAL_CLEAN_VALUE: "price",
    Field.VALUE: "market_value",
    Field.EXPOSURE: "notional",
    Field.RATE_TYPE: "floating",
    Field.COUPON: "coupon",
    Field.FREQUENCY: "coupon_frequency",
    Field.MATURITY: "maturity",
    Field.ISSUER: "issuer",
    Field.COUNTRY: "country",
    Field.CREDIT_STEP: "rating",
    Field.UNDERLYING_STEP: "rating",
    Field.RATING: "rating",
    Field.DURATION: "duration",
    Field.DELTA: "delta",
    Field.HELD_FUND: "inside_fund",
    Field.PLEDGED: "pledged",
}
_NOTES = {
    Field.CATEGORY: "where the CIC is blank",
    Field.GROUP: "joins a contract's legs",
    Field.ISSUER: "a derivative's counterparty",
    Field.CREDIT_STEP: "where there is no rating",
    Field.UNDERLYING_STEP: "on a derivative",
}


def read_tpt(
    file: str, deliveries: Sequence[Delivery], options: HoldingsFile, where: str, as_of: date | None
) -> ReadTable:
    """The holdings of one portfolio. `as_of` is the fund file's date, which chooses among several."""
    skipped: list[Skipped] = []
    records, day = _choose_rows(Records(file, deliveries, options, where), options, where, as_of, skipped)
    portfolio = portfolios.describe(records)
    _sign_liabilities(records, portfolio.net_assets)
    records, sized = _with_values(records, skipped)
    category = with_financing_legs(records, categories(records))
    rows = read_rows(records, category, options.classes, day or as_of)
    table = ReadTable(file, rows, skipped=skipped, name=portfolio.name, as_of=day, currency=portfolio.currency)
    _warn_of_gaps(table, records, category)
    _set_collateral_aside(rows)
    join_legs(table, records, category)
    _tidy(table)
    table.readings = [
        Reading(file, header, _READ_AS[field], _NOTES.get(field, ""))
        for field, header in sorted(records.headers.items())
        if field in _READ_AS
    ]
    table.notices += table.skip_warnings()
    set_unvalued(table, sized, portfolio.net_assets)
    _scale_to_fund(table, portfolio.net_assets, options)
    if table.net_assets and not math.isnan(portfolio.duration):
        table.sensitivities = [StatedSensitivity("rates", "", portfolio.duration * table.net_assets * _BASIS_POINT)]
    return table


def _choose_rows(
    records: Records, options: HoldingsFile, where: str, as_of: date | None, skipped: list[Skipped]
) -> tuple[Records, date | None]:
    if Field.VALUE not in records.headers:
        hint = "Ask for a file with the market valuation in the portfolio's currency."
        raise InputError("is a TPT without field 24, the value of each row", file=records.file, hint=hint)
    records = portfolios.instrument_rows(records, skipped)
    if not records.size:
        raise InputError("is a TPT with a header but no rows", file=records.file)
    records.read_numbers()
    records = portfolios.without_totals(records, skipped)
    records = portfolios.choose_portfolio(records, options.fund, where, skipped)
    return portfolios.choose_date(records, as_of, skipped)


def _sign_liabilities(records: Records, net_assets: float) -> None:
    """Amounts should be signed, but field 17b lets a producer mark a positive one as owed. Net assets show which."""
    value = records.number(Field.VALUE)
    owed = among(records.upper(Field.LIABILITY), ("L",)) | among(records.upper(Field.CATEGORY), ("L",))
    if not owed.any() or (value[owed] < 0).any():
        return
    total = float(np.nansum(value))
    if not abs(total - net_assets) < abs(total - 2 * float(np.nansum(value[owed])) - net_assets):
        records.change_sign(Field.VALUE, owed)
        records.change_sign(Field.EXPOSURE, owed & (value > 0) & (records.number(Field.EXPOSURE) > 0))


def _with_values(records: Records, skipped: list[Skipped]) -> tuple[Records, list[Skipped]]:
    """The rows that have a value, and those left out that have a size.

    A derivative without a value stays, since its risk is in its exposure, and one leg may carry the whole value.
    """
    lacking = np.isnan(records.number(Field.VALUE))
    if lacking.all():
        raise InputError("has no row with a value", file=records.file, field=records.headers[Field.VALUE])
    lacking &= ~among(with_financing_legs(records, categories(records)), DERIVATIVES)
    sizes = np.abs([records.number(field) for field in (Field.QUANTITY, Field.LOCAL_FACE, Field.LOCAL_VALUE)])
    before = len(skipped)
    valued = portfolios.leave_out(records, lacking, "no value in field 24", skipped, loud=True)
    return valued, list(compress(skipped[before:], np.nansum(sizes, axis=0)[lacking] > 0))


def _warn_of_gaps(table: ReadTable, records: Records, category: Texts) -> None:
    rows = table.rows

    def warn(code: str, chosen: np.ndarray, what: str) -> None:
        places = np.flatnonzero(chosen)
        if places.size:
            names = [f"{quoted(table.label(row, ('name', 'id')))} (line {records.lines[row]})" for row in places[:5]]
            table.warn(code, f"{count(places.size, 'row')} {what}: {listing(names, places.size)}.")

    warn("unknown-class", ~present(category), "with no CIC or category that is known, read as other")
    warn(
        "deposit-undated",
        among(category, DEPOSITS) & rows.is_class("cash") & ~rows.has("maturity"),
        "of deposits with no maturity, read as cash",
    )
    groups, has_value = records.text(Field.GROUP), rows.has("market_value")
    valued = set(groups[has_value]) - {""}
    in_valued_group = np.fromiter(map(valued.__contains__, groups), bool, rows.size)
    warn("value-missing", ~has_value & ~in_valued_group, "of derivatives with no value, read as worth 0")
    rows.put("market_value", ~has_value, 0.0)
    if zeros := int((rows.is_bond & (records.number(Field.DURATION) == 0) & ~rows.has("duration")).sum()):
        table.notes.append(f"{table.file}: for {count(zeros, 'fixed-rate bond')}, a duration of 0 is taken as missing.")
    warn_of_blanked(table, records.unreadable)


def _set_collateral_aside(rows: Columns) -> None:
    """An account that is called collateral or margin is not free cash, even under the CIC of cash."""
    for row in np.flatnonzero(rows.is_class("cash") & ~rows.has("maturity") & ~(rows.numbers("pledged") > 0)):
        if is_collateral(rows.data["name"][row]):
            rows.data["asset_class"][row] = encode("asset_class", "other")


def _tidy(table: ReadTable) -> None:
    rows = table.rows
    ratings = rows.data.pop("rating")  # they are read already
    clean_labels(table)
    rows.data["rating"] = ratings
    keep_apart(rows, ~rows.has(*SECURITY_CODES) & rows.is_class("cash", "other") | rows.is_class("derivative"))
    rows.data = {field: column for field, column in rows.data.items() if present(column).any()}


def _scale_to_fund(table: ReadTable, stated: float, options: HoldingsFile) -> None:
    """A share class holds the same slice of every position, but the market has to take the whole fund's sales."""
    factor = options.scale or 1.0
    size = factor * (float(table.rows.numbers("market_value").sum()) if math.isnan(stated) else stated)
    written = f"{table.currency} {amount(size)}".strip()
    if options.fund_size is None:
        fact = (
            f"{table.file}: a TPT is usually one share class's slice of its fund, here {written}. If the fund is "
            "larger, it is harder to sell than this shows."
        )
        advice = "Give the whole fund's net assets with --fund-size or `fund_size`."
        table.notices.append(Notice("share-class", fact, advice, closes=_ONE_CLASS))
    elif size <= 0 or options.fund_size < _SMALLEST_SCALE * size:
        message = f"has net assets of {written}, which can't be a part of a fund of {amount(options.fund_size)}"
        raise InputError(message, file=table.file, hint="Give the fund's size in full, in the file's currency.")
    else:
        factor *= options.fund_size / size
        table.notes.append(
            f"{table.file} is a share class of {written}, scaled by {options.fund_size / size:,.4g} to the whole fund."
        )
    for field in SIZE_FIELDS:
        if field in table.rows:
            table.rows.data[field] = table.rows.numbers(field) * factor
    if options.fund_size or not math.isnan(stated):
        table.net_assets, table.certain_size = options.fund_size or size, True
