"""What a night says of one fund in words, while it has the verdict at hand. The pack has only what is stored."""

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, sentences
from lst_cli.core.provenance import Note
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.histories.records import Brief
from lst_cli.limits import wording
from lst_cli.limits.judge import Verdict
from lst_cli.limits.regimes import Regime, regimes_of
from lst_cli.views.remedies import advice_on
from lst_cli.views.verdict_box import in_money, main_doubt


def brief_of(verdict: Verdict) -> Brief:
    """Nothing is worked out for a fund that passes firmly and names no regime."""
    if not verdict.trials:
        return Brief()
    amounts = {check.key: in_money(check, verdict) for check in verdict.checks if check.fails}
    return Brief(amounts, advice_on(verdict), _doubt(verdict), _regulation(verdict))


def _doubt(verdict: Verdict) -> str:
    if verdict.basis != "firm":
        return sentences(wording.headline(verdict), wording.other_end(verdict))
    return main_doubt(verdict) if verdict.breaches else ""


def _regulation(verdict: Verdict) -> str:
    """Its regimes, and what each finds in today's markets."""
    regimes = regimes_of(verdict.fund.terms)
    if not regimes:
        return ""
    opening = f"It follows {listing([regime.title for regime in regimes])}."
    return Note.joined(opening, *(_finding(regime, verdict) for regime in regimes))


def _finding(regime: Regime, verdict: Verdict) -> str:
    if regime.lacking(verdict.fund.terms):
        return f"Not checked, for want of a setting: {regime.title}."
    try:
        return regime.section(verdict.rulebook.terms.case(verdict.fund, BASELINE)).finding if regime.section else ""
    except InputError as error:
        return f"There is no result for {regime.title}: {Note.of_error(error).fact}"
