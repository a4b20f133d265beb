"""Fits a formula to each field and group of a sample, and sets it beside a flat guess and the bundled estimates."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.engine.statistics import power_laws
from lst_cli.engine.statistics.power_laws import Fit, Terms, log_error
from lst_cli.funds.assembly.assumptions import assume, read_rule_sets
from lst_cli.funds.assembly.estimates import FIELD_OF_TERM, LARGEST_SIZE
from lst_cli.funds.assembly.money import Money
from lst_cli.funds.assembly.origins import Filling
from lst_cli.funds.calibration.sample import Sample
from lst_cli.models.columns import day_number
from lst_cli.models.currencies import exchange_rate
from lst_cli.models.formulas import RangeKind, ValueOrFormula
from lst_cli.models.position import FIELDS, Positions
from lst_cli.readers.desk import WHERE_OPTIONS_GO

VOLUME, SPREAD = "daily_traded_value", "half_spread"
TERMS_OF = {VOLUME: ("size", "age"), SPREAD: ("term",)}
FEWEST_IDS = 30
MUNICIPAL = "municipal"
_FEWEST_TRADED = 10  # of a group's ids: with fewer, three coefficients are a matter of chance
_ANY_DAY = date(2000, 1, 1)


@dataclass(frozen=True)
class GroupFit:
    """One field's formula for one class and grade."""

    field: str
    asset_class: str
    grade: str
    fit: Fit
    municipal_share: float  # of its bonds: they are sovereigns by class, but trade nothing like the others
    ids: list[str]  # of the bonds in the fit's arrays
    no_volume: int  # the group's other bonds, which never traded
    spans: dict[str, tuple[float, float]]  # the least and the greatest value of each term
    by_issuer: bool  # whether issuers were held out, or single bonds
    estimated_misses: Floats  # log(actual / the bundled set's figure)

    @property
    def group(self) -> str:
        """Its class and grade."""
        return f"{self.asset_class} {self.grade}"


@dataclass(frozen=True)
class Errors:
    """Root mean squared misses in logs: of the formulas, of one figure for each group, and of the bundled estimates."""

    error: float
    flat_error: float
    estimated_error: float

    @classmethod
    def of(cls, fits: list[GroupFit]) -> "Errors":
        """Over all the bonds of these fits."""
        return cls(
            log_error(np.concatenate([[], *(group.fit.misses for group in fits)])),
            log_error(np.concatenate([[], *(group.fit.flat_misses for group in fits)])),
            log_error(np.concatenate([[], *(group.estimated_misses for group in fits)])),
        )

    @property
    def beats_a_flat_guess(self) -> bool:
        """Whether the terms explain anything."""
        return self.error < self.flat_error


@dataclass(frozen=True)
class Calibration:
    """Every formula that a sample bears."""

    sample: Sample
    fits: list[GroupFit]
    provenance: Provenance

    def of(self, field: str) -> list[GroupFit]:
        """The fits of one field."""
        return [group for group in self.fits if group.field == field]


def calibrate_sample(sample: Sample, rates: Mapping[str, float]) -> Calibration:
    """Fit each group that is large enough. `rates` lets the bundled set, which is in dollars, be compared."""
    estimates, remark = _bundled_estimates(sample, rates)
    fits, notices, too_small = [], list[Notice](), []
    for (asset_class, grade), members in sample.groups().items():
        for field in TERMS_OF:
            values = sample.bonds.numbers(field)
            observed = members & (values >= 0 if field == VOLUME else values > 0)
            what = f"{field} of {asset_class} {grade}"
            if (free := members & (values == 0) & ~observed).any():
                notices.append(_left_out(sample, free, f"a spread of 0, from the fit for {what}"))
            if fault := _too_few(int(observed.sum()), int((observed & (values > 0)).sum())):
                too_small += [f"{what} ({fault})"] if observed.any() else []
                continue
            terms, usable, warnings = _usable_terms(sample, field, observed, what)
            fit = _fit(sample, field, terms, usable, idle_share=float((values[observed] == 0).mean()), what=what)
            issuers = sample.bonds.issuer[usable]
            fits.append(
                GroupFit(
                    field=field,
                    asset_class=asset_class,
                    grade=grade,
                    fit=fit,
                    municipal_share=float((sample.bonds.segment[observed] == MUNICIPAL).mean()),
                    ids=sample.bonds.id[usable].tolist(),
                    no_volume=int((values[observed] == 0).sum()),
                    spans={name: (float(term.min()), float(term.max())) for name, term in terms.items()},
                    by_issuer=len(set(issuers) - {""}) > 1,
                    estimated_misses=np.log(values[usable] / estimates[field][usable]),
                )
            )
            notices += warnings + _mixed(fits[-1], what)
    needs = f"A class and grade needs at least {FEWEST_IDS} ids with a figure, and {_FEWEST_TRADED} that traded"
    if not fits:
        groups = listing(too_small, most=8) or "no row has a traded value or a spread"
        raise InputError(f"has too few bonds to fit: {groups}", file=sample.file, hint=f"{needs}.")
    if too_small:
        notices.append(Notice("group-too-small", f"Left out: {listing(too_small, most=50)}. {needs}."))
    return Calibration(sample, fits, Provenance.of(sample.provenance, notices, remark))


def _mixed(group: GroupFit, what: str) -> list[Notice]:
    if not 0 < group.municipal_share < 1:
        return []
    fact = f"The fit for {what} mixes municipal bonds with others, and suits neither."
    return [Notice("mixed-sovereigns", fact, "Fit each from its own table.")]


def _too_few(observed: int, traded: int) -> str:
    if observed < FEWEST_IDS:
        return count(observed, "id")
    return f"{traded} of {observed:,} ids traded" if traded < _FEWEST_TRADED else ""


def _left_out(sample: Sample, bonds: Mask, why: str) -> Notice:
    names = listing(sample.bonds.id[bonds][:3].tolist(), int(bonds.sum()), most=3)
    return Notice("bonds-left-out", f"Left out {count(int(bonds.sum()), 'bond')} with {why}: {names}.")


def _usable_terms(sample: Sample, field: str, observed: Mask, what: str) -> tuple[Terms, Mask, list[Notice]]:
    """The terms that enough of these bonds have, and the bonds with a positive figure that have them all."""
    positive, all_terms = sample.bonds.numbers(field) > 0, sample.terms
    kept, names, notices = observed, list[str](), []
    for name in TERMS_OF[field]:
        lacking = kept & ~(all_terms[name] > 0)
        left = kept & ~(lacking & positive)
        if lacking[kept & positive].all():
            continue
        if _too_few(int(left.sum()), int((left & positive).sum())):
            message = f"The fit for {what} has no term for {name}: too few of its bonds have `{FIELD_OF_TERM[name]}`."
            notices.append(Notice("term-left-out", message))
            continue
        if (lacking & positive).any():
            notices.append(
                _left_out(sample, lacking & positive, f"no `{FIELD_OF_TERM[name]}`, from the fit for {what}")
            )
        kept, names = left, [*names, name]
    usable = kept & positive
    return {name: all_terms[name][usable] for name in names}, usable, notices


def _fit(sample: Sample, field: str, terms: Terms, usable: Mask, *, idle_share: float, what: str) -> Fit:
    """A fit that a rule can hold, or else a refusal that says why there is none."""
    for name, values in terms.items():
        column, others = FIELD_OF_TERM[name], [other for other in terms if other != name]
        fault = ""
        if power_laws.variation(terms, name) < power_laws.LEAST_VARIATION:
            capped = name == "size" and values.max() == LARGEST_SIZE
            fault = "doesn't vary" + (f" (an issue counts as {LARGEST_SIZE:g}bn at most)" if capped else "")
        elif power_laws.variation(terms, name, others) < power_laws.LEAST_VARIATION:
            fault = f"doesn't vary apart from {listing(others)}"
        if fault:
            hint = f"Add bonds that differ; or, to do without, add `columns: {{{column}: none}}` {WHERE_OPTIONS_GO}."
            raise InputError(
                f"{name} {fault}, so it can't explain the {what}", file=sample.file, field=column, hint=hint
            )
    bonds = sample.bonds.take(usable)
    issuers = [issuer.casefold() or f"\n{own}" for issuer, own in zip(bonds.issuer, bonds.id)]
    fit = power_laws.fit(bonds.numbers(field), terms, issuers, idle_share)
    try:
        if not fit.law.base > 0:
            raise ValueError("its base is 0")
        ValueOrFormula(FIELDS[field].kind).parse({"base": fit.law.base, **fit.law.exponents})
        RangeKind().parse(fit.range)
    except ValueError as error:
        hint = "Look for figures in different units, and for terms that barely vary."
        raise InputError(f"the fit for {what} can't be used: {error}", file=sample.file, hint=hint) from None
    return fit


def _bundled_estimates(sample: Sample, rates: Mapping[str, float]) -> tuple[dict[str, Floats], str | None]:
    """What the set `estimated` gives each bond, held at par; NaN where it gives nothing."""
    bonds = sample.bonds
    if exchange_rate("USD", sample.currency, rates) is None:
        note = Note("The bundled estimates are in dollars.", "To compare the fit with them, give --fx USD=RATE.")
        return dict.fromkeys(TERMS_OF, np.full(bonds.size, np.nan)), note
    shift = day_number(_ANY_DAY) - sample.days  # each bond has its own date, and the rules take one for all
    known = {name: bonds.data[name] for name in ("id", "asset_class", "rating", "segment", "outstanding")}
    dates = {"issue_date": bonds.issue_date + shift, "maturity": bonds.maturity + shift}
    work = Filling(Positions(bonds.size, known | dates | {"market_value": np.ones(bonds.size)}))
    assume(work, read_rule_sets(["estimated"], "", Path(), _ANY_DAY), Money(sample.currency, dict(rates)), _ANY_DAY)
    estimated = work.positions
    by_turnover = estimated.turnover * estimated.outstanding
    first = (work.origin_of("turnover") < work.origin_of(VOLUME)) & (by_turnover > 0)
    volume = np.where(first, by_turnover, filled(estimated.daily_traded_value, by_turnover))
    return {VOLUME: volume, SPREAD: estimated.half_spread}, None
