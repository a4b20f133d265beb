"""Fits a power law to bonds' volumes or spreads, and measures its error on issuers that it has not seen (ours).

    y = base · Π x_k ^ b_k

y is a day's traded value (money) or a half spread (a fraction). Each x_k is a positive term, such as an issue's size in
billions or its age in years. The exponents b_k and `log(base)` come from least squares on logs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask

Terms = Mapping[str, Floats]  # each term's value for each bond

MOST_FOLDS = 10
RANGE_PERCENTILES = (10, 90)
# A term whose log has a smaller standard deviation, given the other terms, can't show its exponent.
LEAST_VARIATION = 0.02


@dataclass(frozen=True)
class PowerLaw:
    """A base, and an exponent for each term."""

    base: float
    exponents: Mapping[str, float]

    def at(self, terms: Terms, size: int) -> Floats:
        """Its value for each of `size` bonds."""
        logs = sum((power * np.log(terms[name]) for name, power in self.exponents.items()), np.zeros(size))
        with np.errstate(over="ignore"):
            return np.asarray(self.base * np.exp(logs))


@dataclass(frozen=True)
class Fit:
    """A law, and how well it describes the bonds. The arrays have an entry for each bond with a positive figure."""

    law: PowerLaw
    range: tuple[float, float]  # the cautious and the hopeful multiple
    actual: Floats
    fitted: Floats
    misses: Floats  # log(actual / predicted), each predicted by a fit that left out the bond's fold
    flat_misses: Floats  # the same for one figure for all bonds: the other folds' geometric mean


def least_squares(values: Floats, terms: Terms) -> PowerLaw:
    """The law with the least squared error in logs. A term that doesn't vary here gets an exponent of 0."""
    logs = np.log(values)
    design = np.log(np.array(list(terms.values()), float).reshape(len(terms), values.size)).T
    centre = design.mean(axis=0)
    centred = np.where(design.std(axis=0) < LEAST_VARIATION, 0.0, design - centre)
    powers = np.linalg.lstsq(centred, logs - logs.mean())[0]
    with np.errstate(over="ignore"):
        return PowerLaw(float(np.exp(logs.mean() - centre @ powers)), dict(zip(terms, powers.tolist())))


def variation(terms: Terms, name: str, given: Sequence[str] = ()) -> float:
    """The standard deviation of a term's log, after what the `given` terms explain of it."""
    others = {other: terms[other] for other in given}
    return float(np.log(terms[name] / least_squares(terms[name], others).at(others, terms[name].size)).std())


def folds(issuers: Sequence[str]) -> Ints:
    """Each bond's fold. An issuer's bonds stay together; with only one issuer, each bond goes by itself.

    The largest issuer is dealt first, each to the fold that has the fewest bonds so far.
    """
    _, issuer, bonds = np.unique(np.array(issuers, object), return_inverse=True, return_counts=True)
    if bonds.size < 2:
        return np.arange(issuer.size) % MOST_FOLDS
    dealt, fold = np.zeros(min(bonds.size, MOST_FOLDS), int), np.zeros(bonds.size, int)
    for number in np.argsort(-bonds, kind="stable").tolist():
        fold[number] = dealt.argmin()
        dealt[fold[number]] += bonds[number]
    return np.asarray(fold[issuer])


def held_out_misses(values: Floats, terms: Terms, fold: Ints) -> Floats:
    """`log(actual / predicted)` for each bond, by a law that was fitted to the other folds."""
    misses = np.zeros(values.size)
    for left_out in (fold == number for number in np.unique(fold)):
        law = least_squares(values[~left_out], _among(terms, ~left_out))
        with np.errstate(divide="ignore", invalid="ignore"):
            misses[left_out] = np.log(values[left_out] / law.at(_among(terms, left_out), int(left_out.sum())))
    return misses


def _among(terms: Terms, bonds: Mask) -> Terms:
    return {name: values[bonds] for name, values in terms.items()}


def fit(values: Floats, terms: Terms, issuers: Sequence[str], idle_share: float = 0.0) -> Fit:
    """Fit bonds with positive figures. `idle_share` is the share of all the bonds that had none: they never traded.

    Leaving those out would flatter, so the base is multiplied by the share that traded, and they count as 0 in the
    percentiles of actual over fitted that give the range. The misses are of the bonds that traded, before that cut.
    """
    law = least_squares(values, terms)
    law = replace(law, base=law.base * (1 - idle_share))
    fitted, fold = law.at(terms, values.size), folds(issuers)
    idle = np.zeros(round(values.size * idle_share / (1 - idle_share)))
    low, high = np.percentile(np.concatenate([idle, values / fitted]), RANGE_PERCENTILES).tolist()
    return Fit(
        law=law,
        range=(min(low, 1.0), max(high, 1.0)),
        actual=values,
        fitted=fitted,
        misses=held_out_misses(values, terms, fold),
        flat_misses=held_out_misses(values, {}, fold),
    )


def log_error(misses: Floats) -> float:
    """The root of the mean squared miss: 0.69 is a typical factor of 2. Undefined if any miss is, or there is none."""
    return float(np.sqrt(np.mean(misses**2))) if misses.size else np.nan
