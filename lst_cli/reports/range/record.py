"""What makes the pack a depositary's record: the scenarios, the assumptions and the regulatory results.

They come from the settings that the nights stored, so a past period has those that held then.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lst_cli.core.formatting import count, listing, percent, sentences
from lst_cli.funds.settings import MASTER, OWN, RULE_SET, SCENARIO, Part, Rule, value_text
from lst_cli.limits.regimes import known_regimes
from lst_cli.models.fund import FundFile
from lst_cli.reports.range import detail, layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import FundStanding, is_known
from lst_cli.result import Point, Result, Table, View

_NO_MOVES = ("where", "basis", "source", "reason")
_NOT_IN_TERMS = ("description", "source", "shocks", "fx", "fx_basis", "fx_source")
_LONG = 30  # characters of a source that is not repeated
_MOST_NAMED = 10  # funds


def record_sections(funds: Sequence[FundStanding]) -> list[Result]:
    """A history from before settings were stored has only its regulatory limits."""
    recorded = [fund for fund in funds if fund.settings]
    lacking = [fund for fund in funds if fund.rows and not fund.settings]
    gap = f"The nights of {words.names(lacking)} recorded no settings." if lacking else ""
    if not recorded:
        return [_annex(layout.SETTINGS, gap), _regulation(funds)] if lacking else []
    scenarios = [_scenario(*found, len(recorded)) for found in _parts(recorded, SCENARIO)]
    rule_sets = [_rule_set(*found, len(recorded)) for found in _parts(recorded, RULE_SET)]
    as_last = "As they last stood in the period. Each change is under Changes."
    participation = percent(FundFile.model_fields["participation"].default)
    defaults = f"What is not listed has lst's default, such as sales of {participation} of a day's volume."
    return [
        replace(_annex(layout.SCENARIOS, f"{as_last} Where shocks overlap, the later wins."), sections=scenarios),
        replace(
            _annex(layout.SETTINGS, sentences(as_last, defaults, gap), lambda: _settings(recorded)), sections=rule_sets
        ),
        _regulation(funds),
    ]


def _annex(
    title: str, text: str, exhibits: Callable[[], Sequence[View]] = tuple, points: Sequence[Point] = ()
) -> Result:
    return layout.section(title, text, exhibits, points=points, appendix=True, in_terminal="nothing")


def _parts(funds: Sequence[FundStanding], prefix: str) -> list[tuple[str, Part, list[FundStanding]]]:
    """Each scenario or set of assumptions with its funds. Two files of one name are kept apart."""
    users, parts = defaultdict(list), {}
    for fund in funds:
        assert fund.settings
        for name, content in fund.settings.parts.items():
            if name.startswith(prefix):
                users[name, content].append(fund)
                parts[name, content] = fund.settings.part(name)
    return [(name.removeprefix(prefix), parts[name, content], own) for (name, content), own in users.items()]


def _named(names: Sequence[str], total: int) -> str:
    return "every fund" if len(names) == total > 1 else listing(names, most=_MOST_NAMED)


def _scenario(name: str, part: Part, funds: Sequence[FundStanding], total: int) -> Result:
    stated = {key: value_text(value) for key, (value, _) in part.items()}
    rows = [row for fund in funds for row in fund.rows if row.scenario == name and is_known(row.redemption)]
    redemptions = _range((row.redemption for row in rows), percent)
    horizons = _range((row.horizon for row in rows), lambda days: count(days, "day"))
    terms = [f"{_spelt(key)} {text}" for key, text in stated.items() if key not in _NOT_IN_TERMS]
    outflow = f": {redemptions} is redeemed, to be paid in {horizons}" if rows else ""
    text = sentences(
        stated.get("description"),
        f"Run for {_named([fund.name for fund in funds], total)}{outflow}.",
        f"It sets: {'; '.join(terms)}." if terms else None,
        f"Source: {stated['source'].rstrip('.')}." if "source" in stated else None,
    )
    shocks = _rules(part, "shocks")
    if "fx" in stated:
        sources = {key: stated[f"fx_{key}"] for key in ("basis", "source") if f"fx_{key}" in stated}
        shocks = [*shocks, {"where": "currencies", "": stated["fx"].strip("{}"), **sources}]
    return replace(layout.section(name, text, lambda: _rules_view(shocks, "moves")), anchor=None)


def _rule_set(name: str, part: Part, funds: Sequence[FundStanding], total: int) -> Result:
    text = f"These fill the blanks of {_named([fund.name for fund in funds], total)}."
    section = layout.section(f"The set {name}", text, lambda: _rules_view(_rules(part, "rules"), "what is assumed"))
    return replace(section, anchor=None)


def _range(values: Iterable[float], show: Callable[[float], str]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(show, ordered[:1] + ordered[-1:])))


def _rules(part: Part, key: str) -> list[Rule]:
    rules = part[key][0] if key in part else []
    return rules if isinstance(rules, list) else []


def _spelt(key: str) -> str:
    return key.replace("_multiplier", " ×").removesuffix("_change").replace("_", " ")


def _rules_view(rules: Sequence[Rule], heading: str) -> list[View]:
    def effect(rule: Rule) -> str:
        return "; ".join(f"{_spelt(key)} {text}".strip() for key, text in rule.items() if key not in _NO_MOVES)

    def source(rule: Rule) -> str:
        given = rule.get("source") or rule.get("reason") or "none is given"
        return f"measured: {given}" if rule.get("basis") == "measured" else given

    sources = list(map(source, rules))
    told_once = [
        text if text != above or len(text) < _LONG else "as above" for text, above in zip(sources, ["", *sources])
    ]
    columns = [
        words_column("on", [rule.get("where", "all positions").replace("_", " ") for rule in rules]),
        words_column(heading, list(map(effect, rules))),
        words_column("source", told_once),
    ]
    return [View(Table("rules", "", columns), on_page=layout.MOST_ROWS)]


def _settings(funds: Sequence[FundStanding]) -> list[View]:
    """What several funds say alike takes one row."""
    users = defaultdict(list)
    for fund in funds:
        assert fund.settings
        for name in (name for name in fund.settings.parts if name == OWN or name.startswith(MASTER)):
            for key, (value, _) in fund.settings.part(name).items():
                users[f"{name}.{key}" if name else key, value_text(value)].append(fund.name)
    keys = sorted(key for key in users if key[0] != "scenarios")
    columns = [
        words_column("setting", [key for key, _ in keys]),
        words_column("value", [value for _, value in keys]),
        words_column("for", [_named(users[key], len(funds)) for key in keys]),
    ]
    return [View(Table("settings", "", columns), on_page=layout.MOST_ROWS)]


def _regulation(funds: Sequence[FundStanding]) -> Result:
    """Each fund's regimes, and its limits on their measures."""
    metrics = {metric.key for regime in known_regimes().values() for metric in regime.metrics}

    def point(fund: FundStanding) -> Point:
        breaches = [alert for alert in fund.alerts if alert.status == "breach" and alert.check.metric in metrics]
        spells = [f"{words.subject(alert)}, from {alert.since} to {alert.ended or 'the end'}" for alert in breaches]
        text = f"Breached in the period: {'; '.join(spells)}." if spells else None
        return Point(fund.name, sentences(fund.brief.regulation, text), link=words.fund_anchor(fund.name))

    limited = [
        (fund.name, row)
        for fund in funds
        for row in detail.limit_rows(fund, [check for check in fund.checks if check.metric in metrics])
    ]
    columns = [words_column("fund", [name for name, _ in limited]), *detail.limit_columns([row for _, row in limited])]
    view = View(Table("checks", "On each fund's last night", columns), on_page=layout.MOST_ROWS)
    points = [point for point in map(point, funds) if point.text][: layout.MOST_ROWS]
    text = "" if points or limited else "No fund's nights recorded a result under a regulatory regime."
    return _annex(layout.REGULATION, text, lambda: [view], points)
