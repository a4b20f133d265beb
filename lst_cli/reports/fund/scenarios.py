"""The section on the scenarios: each in a few sentences, and its coverage as a sum that can be followed."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from lst_cli.core.formatting import clause, count, listing, percent, sentence, sentences
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.checks import Check, deciding_check
from lst_cli.limits.judge import Trial
from lst_cli.limits.wording import footing, standing_phrase
from lst_cli.reports.fund.findings import Chapter, Findings
from lst_cli.reports.fund.moves import moves_in_words
from lst_cli.result import Chart, Column, Figure, LimitLine, Point, Table, Unit, View
from lst_cli.views.selling import POLICY_WORDS
from lst_cli.views.verdict_box import CoverageSum, coverage_in_money, missed_in_money

_TITLE = "Scenarios"
_ASSUMED_PASS = "assumed pass"
_LONGEST_BAR = 4  # times the highest limit
_LINES = {
    "net_assets": "Net assets after it",
    "redeemed": "Redemptions in cash",
    "other_outflows": "+ Other outflows",
    "liabilities_repaid": "+ Liabilities repaid with them",
    "margin": "+ Margin paid in cash",
    "payments": "+ Loans and payments due",
    "owed": "= Owed",
    "binding_day": "By trading day",
    "raised": "Raised by then",
    "unmet": "Short",
    "rcr": "Coverage (raised over owed)",
    "missed": "Largest missed payment",
}
_DOUBTS = {"firm": "", "assumed": " The result rests on an assumption.", "unknown": " The data is incomplete."}
_ONLY_IF_ANY = ("other_outflows", "liabilities_repaid", "margin", "payments", "unmet", "missed")


class ScenarioRow(NamedTuple):
    """One scenario. `owed` is the sum of the five amounts before it, and `rcr` is `raised` over it.

    The amounts are those of the cash ladder, up to the day that binds. A fund with liabilities repays their share along
    with a redemption, so `owed` is the outflow over κ. `shortfall` and `missed_payments` are shares of net assets.
    """

    scenario: str
    beyond_limits: bool
    status: str
    basis: str
    wiped_out: bool
    nav_change: float
    net_assets: float
    horizon: int
    binding_day: float = math.nan
    redemption: float = math.nan
    redeemed: float = math.nan  # in cash
    other_outflows: float = math.nan
    liabilities_repaid: float = math.nan
    margin: float = math.nan
    payments: float = math.nan
    owed: float = math.nan
    raised: float = math.nan
    unmet: float = math.nan
    rcr: float = math.nan
    shortfall: float = math.nan
    time_to_liquidity: float = math.nan
    cost: float = math.nan
    missed: float = math.nan
    missed_payments: float = math.nan


_UNITS = {
    **dict.fromkeys(ScenarioRow._fields, Unit.MONEY),
    **dict.fromkeys(("scenario", "status", "basis"), Unit.TEXT),
    **dict.fromkeys(("beyond_limits", "wiped_out"), Unit.FLAG),
    **dict.fromkeys(("horizon", "binding_day", "time_to_liquidity"), Unit.DAYS),
    **dict.fromkeys(("redemption", "shortfall", "nav_change", "missed_payments"), Unit.SHARE),
    "rcr": Unit.RATIO,
    "cost": Unit.BP,
}


def _row(findings: Findings, trial: Trial) -> ScenarioRow:
    """A fund that is wiped out has only its loss."""
    solvency = trial.every_check[0]
    row = ScenarioRow(
        scenario=trial.scenario.name,
        beyond_limits=findings.is_beyond(trial),
        status=trial.status,
        basis=trial.basis,
        wiped_out=trial.gauge is None,
        nav_change=solvency.value / findings.fund.net_assets - 1,
        net_assets=solvency.value,
        horizon=solvency.horizon,
    )
    if trial.gauge is None:
        return row
    case, coverage = trial.gauge.case, trial.gauge.coverage
    day, repaid, owed, raised, unmet = CoverageSum.of(trial.gauge)
    return row._replace(
        binding_day=day,
        redemption=case.redemption,
        redeemed=case.leaving - case.other_outflows,
        other_outflows=case.other_outflows,
        liabilities_repaid=repaid,
        margin=case.dues.only("margin").by(day),
        payments=case.dues.only("loan", "loss", "payment").by(day),
        owed=owed,
        raised=raised,
        unmet=unmet,
        rcr=coverage.rcr,
        shortfall=coverage.shortfall,
        time_to_liquidity=trial.gauge.time_to_liquidity,
        cost=costing(case).unit_cost_if_known(case.sale()),
        missed=case.deficit.amount,
        missed_payments=case.missed_payments,
    )


def chapters(findings: Findings) -> list[Chapter]:
    """Can the fund pay, scenario by scenario? The annex has the sums, and the moves that decide nothing."""
    trials, case = findings.trials, findings.case
    rows = [_row(findings, trial) for trial in trials]
    detail = f"The later sections are under {case.scenario.name}." if len(trials) > 1 or not findings.worst else ""
    text = sentences(
        f"The fund {POLICY_WORDS[case.policy]} ({case.policy}).",
        "So its coverage can't be above 1.00." if case.policy in ("pro-rata", "cash-first") else "",
        "Scenarios beyond its limits are no part of the verdict." if findings.beyond.trials else "",
        detail,
    )
    outcomes, others = [], []
    for trial, row in zip(trials, rows):
        story = _story(findings, trial)
        if story and row.beyond_limits and trial is not findings.worst:
            others.append(Point(row.scenario, story))
            story = ""
        outcomes.append(Point(_name(row), sentences(story, _outcome(findings, trial, row)), findings.tone(trial)))
    table = Table.of("scenarios", f"Under the {case.policy} policy", _UNITS, rows)
    meaning = "Coverage is the cash raised in time, over what is owed."
    return [
        Chapter(_TITLE, text, [_chart(findings, rows)], outcomes, tables=[table], in_full=True),
        Chapter("The scenarios in figures", meaning, [_sums(findings, rows)], others, appendix=True, in_full=True),
    ]


def first_figures(findings: Findings) -> list[Figure]:
    """The summary's figures, which are those of the first scenario."""
    trial = findings.trials[0]
    row = _row(findings, trial)
    case = trial.gauge.case if trial.gauge else None
    of_row = ["net_assets", "nav_change", "redemption", "horizon"]
    of_row += ["rcr", "binding_day", "shortfall", "time_to_liquidity"]
    shares = {
        "no_data_weight": case and case.no_data_weight,
        "assumed_weight": case and case.assumed_weight,
        "unshocked_weight": case and case.unshocked_weight,
        "missed_payments": row.missed_payments,
        "breaking_redemption": case and case.breaking_redemption().value,
    }
    return [
        Figure("positions", findings.fund.positions.size, Unit.COUNT),
        Figure("policy", trial.every_check[0].policy, Unit.TEXT),
        *(Figure(key, getattr(row, key), _UNITS[key]) for key in of_row),
        *(Figure(key, share, Unit.SHARE) for key, share in shares.items()),
    ]


def worst_case(findings: Findings, told: str) -> list[Point]:
    """A line on the scenario that the detail is under, in money, unless that is `told` already.

    Coverage that is sound is not given beside a missed payment, for which it doesn't make up.
    """
    trial = findings.worst
    if trial is None or trial.gauge is None:
        return []
    row = _row(findings, trial)
    coverage = coverage_in_money(trial.gauge) if row.unmet or not row.missed else ""
    shortfalls = {"Before any redemption": missed_in_money(trial.gauge.case), "With the redemption": coverage}
    has_both = all(shortfalls.values())
    news = [f"{scope}, {clause(text)}" if has_both else text for scope, text in shortfalls.items() if text not in told]
    if not news:
        return []
    text = f"Under {_name(row)}, {clause(sentences(*news))}" + _DOUBTS[trial.basis]
    return [Point("The worst case", text, findings.tone(trial), _TITLE)]


def _name(row: ScenarioRow) -> str:
    return f"{row.scenario} (beyond its limits)" if row.beyond_limits else row.scenario


def _result(row: ScenarioRow) -> str:
    """A scenario's outcome in a word or two."""
    if row.wiped_out:
        return "wiped out"
    if row.status == "breach":
        return "falls short" if row.beyond_limits else "fails"
    if row.status == "unproven":
        return "unproven"
    if row.unmet or row.missed:
        return "falls short"
    if row.status == "warn":
        return "warning"
    return "passes" if row.basis == "firm" else _ASSUMED_PASS


def _story(findings: Findings, trial: Trial) -> str:
    """What a scenario is, and its moves."""
    description = (trial.scenario.terms.description or "").strip()
    description += "." if description[-1:].isalnum() else ""
    moves = moves_in_words(findings.fund, trial.scenario, findings.verdict.rulebook.terms.volume_multiplier)
    return sentences(description, moves)


def _outcome(findings: Findings, trial: Trial, row: ScenarioRow) -> str:
    """What it does to this fund, and how the fund then stands."""
    effects = []
    if row.nav_change:
        effects.append(f"net assets {'fall' if row.nav_change < 0 else 'rise'} by {percent(abs(row.nav_change))}")
    if trial.gauge:
        in_cash = trial.gauge.case.in_cash
        in_kind = f", {percent(1 - in_cash)} of it in kind" if in_cash < 1 else ""
        effects.append(f"investors redeem {percent(row.redemption)}{in_kind}, due within {count(row.horizon, 'day')}")
    standing = standing_phrase(deciding_check(trial.checks))
    result = "passes" if _result(row) == _ASSUMED_PASS else _result(row)
    if row.wiped_out:
        outcome = standing
    elif trial.basis == "firm":
        outcome = f"{result}: {standing}"
    else:
        outcome = f"{standing}. {sentence(result)}, {_reservation(findings, trial)}"
    return f"{sentence(listing(effects))}. {sentence(outcome)}."


def _reservation(findings: Findings, trial: Trial) -> str:
    """What a result that isn't firm rests on. A gap in the data that the box tells of is not told again."""
    alone = replace(findings.verdict_with(trial), trials=(trial,))
    gap = alone.deciding.unknown
    return "on incomplete data" if gap and gap == findings.verdict.deciding.unknown else footing(alone)


def _limit_on_coverage(trial: Trial) -> Check | None:
    """The check on the very figure that this section shows."""
    usual = trial.every_check[0]
    terms = ("rcr", usual.policy, usual.horizon)
    return next((check for check in trial.checks if (check.metric, check.policy, check.horizon) == terms), None)


def _chart(findings: Findings, rows: list[ScenarioRow]) -> Chart:
    """A bar has its scenario's colour and outcome, since coverage above 1 is not yet a pass."""
    checks = [_limit_on_coverage(trial) for trial in findings.verdict.trials] + [None] * len(findings.beyond.trials)
    breach = [check.breach if check else None for check in checks]
    warn = [check.warn if check else None for check in checks]
    names = [f"{row.scenario}: {_result(row)}{', on a missed payment' if row.missed > 0 else ''}" for row in rows]
    values = ["wiped out" if row.wiped_out else row.rcr for row in rows]
    columns = [
        Column("scenario", Unit.TEXT, names),
        Column("rcr", Unit.RATIO, values, title="coverage", tones=list(map(findings.tone, findings.trials))),
    ]
    return Chart(
        Table("scenarios", "Redemption coverage ratio under each scenario", columns),
        "bar",
        "cash raised in time, over what is owed",
        reference=None if all(level == 1 for level in breach) else 1.0,
        limits=[LimitLine("Limit", breach), LimitLine("Warning level", warn, "warn")],
        ceiling=_LONGEST_BAR * max(filter(None, [1.0, *breach, *warn])),
    )


def _sums(findings: Findings, rows: list[ScenarioRow]) -> View:
    """A column for each scenario, and a line for each step from its redemption to its outcome."""
    lines = [name for name in _LINES if name not in _ONLY_IF_ANY or any(getattr(row, name) > 0 for row in rows)]
    in_whole_units = findings.fund.net_assets >= 100_000
    rounded = [name for name in lines if in_whole_units and _UNITS[name] is Unit.MONEY]

    def cell(row: ScenarioRow, name: str) -> Any:
        return round(getattr(row, name), 0) + 0.0 if name in rounded else getattr(row, name)

    units = [*(Unit.COUNT if name in rounded else _UNITS[name] for name in lines), Unit.TEXT]
    columns = [Column("line", Unit.TEXT, [*(_LINES[name] for name in lines), "Result"], title="scenario")]
    for number, (row, trial) in enumerate(zip(rows, findings.trials)):
        cells = [*(cell(row, name) for name in lines), _result(row)]
        tones = [*(None for _ in lines), findings.tone(trial)]
        columns.append(Column(f"#{number}", Unit.NUMBER, cells, units, row.scenario, tones))
    title = f"From what is owed to the result, in {findings.fund.currency}"
    return View(Table("scenarios", title, columns), len(units))
