"""A calibration as the text of an assumptions file."""

import json
from pathlib import PurePath

import numpy as np

from lst_cli.core.formatting import count
from lst_cli.funds.calibration.fitting import MUNICIPAL, VOLUME, Calibration, Errors, GroupFit
from lst_cli.models.columns import to_date

_RATINGS = {"investment_grade": "{min: BBB-}", "high_yield": "{max: BB+}", "unrated": "NR"}
_NOT_MUNICIPAL = '["", treasury, agency]'  # the segments that a sovereign is otherwise read as
_SPANS = {
    "size": "sizes of {:.3g} to {:.3g}bn",
    "age": "ages (1 plus years) of {:.3g} to {:.3g}",
    "term": "terms of {:.3g} to {:.3g} years",
}
_HEAD = """\
# Written by `lst calibrate`. A formula is its base times each term to its power.
# It knows nothing of bonds outside the spans that its source gives.
# Give `estimated` after this file, for the other fields and classes.
"""


def rules_text(calibration: Calibration) -> str:
    """A rule for each field and group, each with its source."""
    sample = calibration.sample
    source = PurePath(sample.file).name
    if not np.isnan(sample.days).all():
        source += f", to {to_date(np.nanmax(sample.days))}"
    lines = [
        f"description: {_text(f'Fitted to {source}')}",
        f"currency: {sample.currency}",
        "rules:",
        "  - {where: {segment: private}, no_market: true, source: assumption}",
    ]
    for group in calibration.fits:
        lines += _rule(group, source)
    return _HEAD + "\n".join(lines) + "\n"


def _rule(group: GroupFit, source: str) -> list[str]:
    law, errors = group.fit.law, Errors.of([group])
    formula = ", ".join([f"base: {law.base:.6g}", *(f"{term}: {power:.6f}" for term, power in law.exponents.items())])
    facts = [
        f"fitted to {count(len(group.ids) + group.no_volume, 'bond')} in {source}",
        *(_SPANS[term].format(*span) for term, span in group.spans.items()),
        f"error {errors.error:.2f}, against {errors.flat_error:.2f} for a flat guess",
    ]
    where = (
        f"asset_class: {group.asset_class}, rating: {_RATINGS[group.grade]}, restricted: false, past_maturity: false"
    )
    if group.municipal_share == 1:
        where += f", segment: {MUNICIPAL}"
    elif group.asset_class == "sovereign" and not group.municipal_share:
        where += f", segment: {_NOT_MUNICIPAL}"
    lines = [f"  - where: {{{where}}}", f"    {group.field}: {{{formula}}}"]
    if group.field == VOLUME:
        lines.append("    range: [{:.4g}, {:.4g}]".format(*group.fit.range))
    return [*lines, f"    source: {_text('; '.join(facts))}"]


def _text(words: str) -> str:
    """Quoted for YAML, whatever a file's name holds."""
    return json.dumps("".join(char if char.isprintable() else " " for char in words), ensure_ascii=False)
