"""`lst calibrate`: liquidity formulas from your own figures."""

import math
import os
import shlex
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any, cast

import numpy as np

from lst_cli.commands.shared.options import DateLike, ExchangeRate, File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.atomic_write import write_file
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, count, money
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.funds.calibration.fitting import SPREAD, VOLUME, Calibration, Errors, GroupFit, calibrate_sample
from lst_cli.funds.calibration.rules_file import rules_text
from lst_cli.funds.calibration.sample import make_sample
from lst_cli.models.scalars import Currency, Text
from lst_cli.readers.desk import read_desk_figures
from lst_cli.readers.documents import YAML_SUFFIXES
from lst_cli.readers.input_files import current
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_WORDS = {VOLUME: "traded value", SPREAD: "half spread"}
_UNITS = {VOLUME: Unit.MONEY, SPREAD: Unit.BP}
_MOST_POINTS = 2000


@command
def calibrate(
    data: Annotated[File, Option("A table of bonds' traded values or spreads, or YAML naming one.", "DATA")],
    *,
    write: Annotated[File | None, Option("Write the fit as an assumptions file.", "FILE")] = None,
    overwrite: Annotated[bool, Option("Let --write replace a file that exists.")] = False,
    currency: Annotated[Currency | None, Option("The currency of its amounts. Default: USD.", "CODE")] = None,
    as_of: Annotated[DateLike | None, Option("The date of rows that have none.", "DATE")] = None,
    fx: Annotated[
        Mapping[str, float] | str | Sequence[str] | None,
        Option("That currency per dollar, to compare the fit with `estimated`.", "USD=0.92", each=ExchangeRate),
    ] = None,
    sheet: Annotated[Text | None, Option("The workbook's sheet that has the figures.", "NAME")] = None,
) -> Result:
    """Fit bonds' volumes to their size and age, and spreads to their term, from your desk's or vendor's figures.

    Example: lst calibrate desk.csv --write house.yaml
    """
    rates = {code: rate for given in cast(list[dict[str, float]], fx or []) for code, rate in given.items()}
    sample = make_sample(read_desk_figures(Path(data), sheet), currency, cast(date | None, as_of))
    calibration = calibrate_sample(sample, rates)
    if write is not None:
        _write(calibration, Path(write), overwrite)
    parameters = {"data": data, "currency": sample.currency, "as_of": as_of, "fx": rates or None, "write": write}
    return _present(calibration, parameters)


def _write(calibration: Calibration, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in YAML_SUFFIXES[:2]:
        raise InputError("must end in .yaml, like any file of assumptions", file=str(path), field="--write")
    if os.path.lexists(path) and not overwrite:
        hint = "Choose another name, or add --overwrite."
        raise InputError("exists already, and is left as it is", file=str(path), hint=hint)
    write_file(path, [rules_text(calibration).encode()], current().records)


def _present(calibration: Calibration, parameters: dict[str, Any]) -> Result:
    sample, errors = calibration.sample, Errors.of(calibration.of(VOLUME))
    tables = [_coefficients(calibration), _errors(calibration), _bonds(calibration)]
    findings = [_finding(calibration.of(field), sample.currency) for field in _WORDS if calibration.of(field)]
    notes = [
        "An error is the root mean square of log(actual / fitted), on bonds that were left out of the fit: 0.69 is a "
        "factor of 2. It covers the bonds that traded.",
        "A size is the amount outstanding in billions, an age is 1 plus the years since issue, and a term is the years "
        "to maturity.",
    ]
    return Result(
        "calibrate",
        "Liquidity formulas from your own figures",
        Note.joined(*findings, _next_step(parameters["write"])),
        [
            Figure("observations", sample.bonds.size, Unit.COUNT, "Bonds"),
            Figure("no_volume", int((sample.bonds.daily_traded_value == 0).sum()), Unit.COUNT, "Never traded"),
            Figure("error", errors.error, Unit.RATIO),
            Figure("flat_error", errors.flat_error, Unit.RATIO),
            Figure("estimated_error", errors.estimated_error, Unit.RATIO),
        ],
        tables,
        parameters,
        Provenance.of(calibration.provenance, _no_better(calibration), notes),
        exhibits=lambda: [View(tables[0], 60), View(tables[1], 30), *_charts(calibration)],
        subject=f"{sample.file}: {count(sample.bonds.size, 'bond')}",
        currency=sample.currency,
    )


def _finding(fits: list[GroupFit], currency: str) -> str:
    """One field's formula, if it has only one, and how far off it is."""
    first, errors = fits[0], Errors.of(fits)
    law = first.fit.law
    bonds = count(sum(len(fit.ids) + fit.no_volume for fit in fits), "bond")
    base = money(law.base, currency) if first.field == VOLUME else basis_points(law.base)
    formula = " · ".join([base, *(f"{term}^{power:.2f}" for term, power in law.exponents.items())])
    outcome = f"is about {formula}" if len(fits) == 1 else f"is fitted in {len(fits)} groups"
    fitted = f"For {bonds}, the {_WORDS[first.field]} {outcome}"
    held_out = "issuers" if all(fit.by_issuer for fit in fits) else "bonds"
    others = f"{_factor(errors.flat_error)} for a flat guess"
    if not math.isnan(errors.estimated_error):
        others += f" and {_factor(errors.estimated_error)} for `estimated`"
    finding = (
        f"{fitted}. On {held_out} left out of the fit, it is typically off by a factor of {_factor(errors.error)}, "
        f"against {others}."
    )
    if not errors.beats_a_flat_guess:
        return f"{finding} The fit is no better than a flat guess."
    if poor := [fit.group for fit in fits if not Errors.of([fit]).beats_a_flat_guess]:
        return f"{finding} It is no better than a flat guess for {' and '.join(poor)}."
    return finding


def _factor(error: float) -> str:
    return f"{math.exp(error):,.2f}" if error < math.log(1e6) else "over a million"


def _no_better(calibration: Calibration) -> list[Notice]:
    return [
        Notice("no-better-than-flat", f"The formula for {fit.field} of {fit.group} is no better than a flat guess.")
        for fit in calibration.fits
        if not Errors.of([fit]).beats_a_flat_guess
    ]


def _next_step(written: str | None) -> str:
    if written is None:
        return Note("", "To use it, add --write FILE.")
    return Note(
        f"Wrote {written}.",
        "Give `estimated` after it, for the other fields: "
        f"--assumptions {shlex.quote(written)} --assumptions estimated.",
    )


def _coefficients(calibration: Calibration) -> Table:
    rows = [
        (fit.field, fit.group, term, value, _UNITS[fit.field] if term == "base" else Unit.NUMBER)
        for fit in calibration.fits
        for term, value in ({"base": fit.fit.law.base} | dict(fit.fit.law.exponents)).items()
    ]
    *labels, values, units = zip(*rows)
    columns = [Column(name, Unit.TEXT, cells) for name, cells in zip(("field", "group", "term"), labels)]
    return Table("coefficients", "The formulas", [*columns, Column("value", Unit.NUMBER, values, units)])


def _errors(calibration: Calibration) -> Table:
    units = {"field": Unit.TEXT, "group": Unit.TEXT}
    units |= dict.fromkeys(("error", "flat_error", "estimated_error"), Unit.RATIO)
    rows = [(fit.field, fit.group, *vars(Errors.of([fit])).values()) for fit in calibration.fits]
    return Table.of("errors", "Errors in logs, on bonds left out of the fit", units, rows)


def _bonds(calibration: Calibration) -> Table:
    units = dict.fromkeys(("id", "field", "group"), Unit.TEXT) | dict.fromkeys(("actual", "fitted"), Unit.NUMBER)
    rows = (
        (own, fit.field, fit.group, actual, fitted)
        for fit in calibration.fits
        for own, actual, fitted in zip(fit.ids, fit.fit.actual.tolist(), fit.fit.fitted.tolist())
    )
    return Table.of("bonds", "Each bond's actual and fitted figure", units, rows)


def _charts(calibration: Calibration) -> list[Chart]:
    """Actual against fitted, for each field. Of very many bonds, an even selection is drawn."""
    charts = []
    for field in filter(calibration.of, _WORDS):
        points = np.concatenate([np.column_stack((fit.fit.fitted, fit.fit.actual)) for fit in calibration.of(field)])
        points = points[np.argsort(points[:, 0], kind="stable")][:: math.ceil(len(points) / _MOST_POINTS)]
        units = dict.fromkeys(("fitted", "actual"), _UNITS[field])
        table = Table.of("bonds", f"Actual against fitted {_WORDS[field]}", units, points.tolist())
        charts.append(Chart(table, "scatter", f"actual {_WORDS[field]}"))
    return charts
