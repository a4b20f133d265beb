"""The sections for regulators, in today's markets: liquid assets, and the buckets of the fund's own regimes."""

from dataclasses import dataclass, replace

from lst_cli.commands.measure.buckets import buckets
from lst_cli.commands.measure.hqla import hqla
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import Provenance
from lst_cli.funds.figures.eu_tools import tool_choice
from lst_cli.funds.figures.profiles import SEC_ILLIQUID_LIMIT, SecProfile, sec_profile
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.funds.stress.stressing import stress
from lst_cli.limits.regimes import known_regimes
from lst_cli.reports.fund.chapter import Chapter, left_out, sentences
from lst_cli.reports.fund.findings import Findings
from lst_cli.result import Chart, Point, Result, View

_SEC = "sec-22e4"
_BY_CALENDAR = {"aifmd": "AIFMD Annex IV", "form-pf": "Form PF"}
_WHAT_THEY_ARE = {
    "aifmd": "Annex IV is the report to supervisors under the EU's Alternative Investment Fund Managers Directive.",
    "form-pf": "Form PF is a private fund's report to the US Securities and Exchange Commission (SEC).",
}
_UNSTRESSED = {"volume_multiplier": None, "max_cost": None}
_CALM = "These figures are for today's markets, without a scenario."
_OF_HOLDINGS = (
    "These are shares of what the fund holds. That is more than its net assets, so the shares of net assets in this "
    "section are larger, and add up to over 100%."
)


@dataclass(frozen=True)
class IlliquidRule:
    """The fund against the ceiling of SEC Rule 22e-4 on illiquid assets."""

    profile: SecProfile  # at the fund's own trade size, else at the redemption
    named: bool  # the fund's file names the regime
    tested: bool  # the rule applies, and the fund states the trade size that it goes by
    without_data: float

    @property
    def breached(self) -> bool | None:
        """None if the rule can't be tested, or doesn't apply."""
        return self.profile.over_limit if self.tested else None

    @property
    def finding(self) -> str:
        """The share that is illiquid, against the limit."""
        share, limit = percent(self.profile.illiquid), percent(SEC_ILLIQUID_LIMIT)
        blind = f", counting the {percent(self.without_data)} without data" if self.without_data > MATERIAL else ""
        return f"{share} of net assets is illiquid{blind}, against a limit of {limit}"

    @property
    def breach_sentence(self) -> str:
        """For the verdict."""
        return (
            f"It breaks Rule 22e-4 of the US Securities and Exchange Commission: {self.finding}."
            if self.breached
            else ""
        )


def illiquid_rule(findings: Findings) -> IlliquidRule:
    """A fund that names no regime is held to the rule if it states a trade size, which has no other use."""
    terms, calm = findings.fund.terms, findings.calm
    tested = terms.trade_size is not None and _SEC in (terms.regimes or known_regimes())
    profile = sec_profile(stress(findings.fund), terms.trade_size or calm.redemption)
    return IlliquidRule(profile, _SEC in terms.regimes, tested, calm.no_data_weight)


def chapters(findings: Findings, rule: IlliquidRule) -> list[Chapter]:
    """Those of the regimes that the fund's file names, else of all."""
    regimes, found = findings.fund.terms.regimes or known_regimes(), [_liquid_assets(findings)]
    if by_calendar := [one for one in _BY_CALENDAR if one in regimes]:
        found.append(_calendar_buckets(findings, by_calendar))
    return [*found, _sec_classes(findings, rule)] if _SEC in regimes else found


def _views(found: Result, **headings: str) -> list[View]:
    return [replace(one, table=one.table.headed(**headings)) for one in found.exhibits() if isinstance(one, View)]


def _charts(found: Result, **headings: str) -> list[Chart]:
    charts = [one for one in found.exhibits() if isinstance(one, Chart)]
    return [replace(one, table=one.table.select(title="").headed(**headings), measure="share") for one in charts]


def _liquid_assets(findings: Findings) -> Chapter:
    title = "High-quality liquid assets"
    try:
        found = findings.run(hqla, BASELINE)
    except InputError as error:
        text, warning = left_out("The share of high-quality liquid assets", error)
        return Chapter(title, text, provenance=Provenance.of(warning), appendix=True)
    method = "As a cross-check that uses no trading volumes, each position counts at the share that bank rules give it."
    views = _views(found, weight="share of net assets", ccf="share that counts as cash")
    return Chapter(title, sentences(method, _CALM, found.finding), views, provenance=found.provenance, appendix=True)


def _calendar_buckets(findings: Findings, regimes: list[str]) -> Chapter:
    found = findings.run(buckets, BASELINE, **_UNSTRESSED, regime=regimes[0])
    headlines = _on_eu_tools(findings.fund)
    alike = "The two have the same buckets." if len(regimes) > 1 else ""
    return Chapter(
        f"Regulatory buckets: {listing([_BY_CALENDAR[one] for one in regimes])}",
        sentences(
            *(_WHAT_THEY_ARE[one] for one in regimes), alike, _CALM, found.finding, *(one.text for one in headlines)
        ),
        _charts(found, portfolio="assets that turn into cash", investors="what investors can take out"),
        headlines=headlines,
        provenance=found.provenance,
        appendix=True,
    )


def _on_eu_tools(fund: Fund) -> list[Point]:
    """A line if a fund that names the regime has set too few tools. Its file may just not list them."""
    choice = tool_choice(fund.terms, money_market=False)
    if "aifmd" not in fund.terms.regimes or choice.meets_rule:
        return []
    has = f"only {choice.chosen[0]}" if choice.chosen else "none"
    text = f"The EU asks for two liquidity management tools, or one in a money-market fund. Its file has {has}."
    return [Point("Tools required", text, "warn")]


def _sec_classes(findings: Findings, rule: IlliquidRule) -> Chapter:
    found, size = findings.run(buckets, BASELINE, **_UNSTRESSED, regime=_SEC), percent(rule.profile.trade_size)
    standing = f"At trades of {size} of each position, {rule.finding}"
    if rule.tested:
        standing += ": a breach." if rule.breached else "."
    else:
        standing += (
            ". The rule goes by the fund's own usual trade, which its file doesn't give, so this is no test of it."
        )
    text = sentences(
        "This rule of the US Securities and Exchange Commission (SEC) calls an asset illiquid if it can't be sold "
        "within seven calendar days, and highly liquid if it turns into cash within three business days.",
        _CALM,
        standing,
        f"{percent(rule.profile.highly_liquid)} of net assets is highly liquid.",
    )
    basis = _OF_HOLDINGS if findings.calm.portfolio.pass_through < 1 else ""
    tone = {True: "breach", False: "ok", None: "warn" if rule.profile.over_limit else None}[rule.breached]
    return Chapter(
        "Regulatory buckets: SEC Rule 22e-4",
        text,
        [*(replace(chart, note=basis) for chart in _charts(found)), *_views(found)[1:]],
        headlines=[Point("SEC Rule 22e-4", standing, tone)] if rule.tested or rule.named else [],
        provenance=found.provenance,
        appendix=True,
    )
