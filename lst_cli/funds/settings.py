"""A fund's settings: all that its files say, other than what changes daily, its limits, and where files are.

They come in parts, so that one which many funds share, such as a scenario, is kept once. A part holds only what differs
from the default, so a new key in a later version, or a default that is spelt out, is no change.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, is_dataclass, replace
from datetime import date
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.funds.assembly.assumptions import RuleSet
from lst_cli.funds.assembly.loading import build_fund, rebuild
from lst_cli.funds.calendars import Calendar
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import CostTerms
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.fund import FundFile
from lst_cli.models.ratings import rating_name
from lst_cli.models.rules import Filtered
from lst_cli.models.scalars import Numeric
from lst_cli.models.tables import MarketFile, OwnNames
from lst_cli.readers.documents import read_document

OWN, CALENDAR = "", "calendar"  # parts. The calendar in force follows from the others, and is not compared
SCENARIO, RULE_SET, MASTER = "scenarios.", "assumptions.", "masters."  # how the names of other parts start
NOT_SET = "not set"

DAILY = ("positions", "as_of", "net_assets", "fund_size", "fx_rates", "risk_free", "payments")
_DAILY_WITHIN = frozenset(("fund_size", "shadow_price"))  # a section of the file
_NO_SETTINGS = frozenset((*DAILY, "version", "name", "id", "limits", "scenarios", "assumptions", "funds", "log"))
_PATHS = frozenset(("file", "names", "cost_model", "out", "history", "archive"))
_IN_BP = ("yield_change", "rate_change", "credit_spread_change", "half_spread", "bid_ask_spread", "explicit_cost")
_ON_READING = ("holdings", "market_data", "currency", "calendar", "holidays")
_MOST_TOLD = 240  # characters of a value in a sentence

Rule = dict[str, str]
Value = str | list[Rule]
Part = dict[str, tuple[Value, str]]  # by key: the value, and the default


class Edit(NamedTuple):
    """A setting that differs. Of a list of rules, it has only those that went and came."""

    key: str
    before: str
    after: str

    @property
    def sentence(self) -> str:
        """In words."""
        before, after = (text if len(text) <= _MOST_TOLD else f"{text[:_MOST_TOLD]}..." for text in self[1:])
        return f"The setting {self.key} has changed from {before} to {after}."


@dataclass(frozen=True)
class Settings:
    """Each part as JSON, by its name."""

    parts: Mapping[str, str]

    @property
    def calendar(self) -> Calendar:
        """The fund's business days."""
        stored = json.loads(self.parts[CALENDAR])
        return Calendar(tuple(stored["names"]), tuple(map(date.fromisoformat, stored["added"])), stored["currency"])

    def part(self, name: str) -> Part:
        """One part, which is empty if there is none of that name."""
        return _parsed(self.parts.get(name, "{}"))

    def text(self, key: str) -> str | None:
        """One of the fund's or its batch's own settings, unless it is the default."""
        own = self.part(OWN)
        return value_text(own[key][0]) if key in own else None

    def edits_since(self, earlier: "Settings") -> list[Edit]:
        """A part that has come or gone shows in the list that names it, or is a position."""
        changed = [name for name, text in self.parts.items() if earlier.parts.get(name, text) != text]
        return [
            edit._replace(key=f"{name}.{edit.key}" if name else edit.key)
            for name in changed
            if name != CALENDAR
            for edit in _edits(earlier.part(name), self.part(name))
        ]


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Part:
    return {key: (value, default) for key, (value, default) in json.loads(text).items()}


def _edits(before: Part, after: Part) -> Iterator[Edit]:
    for key, (_, default) in (before | after).items():
        then, now = (part[key][0] if key in part else default for part in (before, after))
        if then == now:
            continue
        if isinstance(then, list) and isinstance(now, list):
            old, new = Counter(map(_rule_text, then)), Counter(map(_rule_text, now))
            if old != new:  # else it is their order that has changed
                then, now = ("; ".join(rules.elements()) or NOT_SET for rules in (old - new, new - old))
        yield Edit(key, value_text(then), value_text(now))


def value_text(value: Value) -> str:
    """A setting on one line."""
    return value if isinstance(value, str) else "; ".join(map(_rule_text, value))


def _rule_text(rule: Rule) -> str:
    return "{" + ", ".join(f"{key}: {text}" for key, text in rule.items()) + "}"


def settings_of(fund: Fund, scenarios: Sequence[Scenario], costs: CostTerms, of_batch: Part | None = None) -> Settings:
    """Those of a fund, of its masters and of its scenarios, with what flags and a batch add."""
    own = _fund_part(fund, fund.files.assumptions, costs) | (of_batch or {})
    own["scenarios"] = ", ".join(sorted(scenario.name for scenario in scenarios)), NOT_SET
    parts = {OWN: json.dumps(own, sort_keys=True), CALENDAR: json.dumps(asdict(fund.calendar), default=str)}
    for scenario in scenarios:
        parts[SCENARIO + scenario.name] = _file_part(scenario.record, partial(stated, scenario.terms))
    for rule_set in fund.files.assumptions:
        if rule_set.is_bundled:
            parts[RULE_SET + rule_set.name] = _file_part(rule_set.record, partial(_rule_set_part, rule_set))
    masters = list(fund.held_funds.values())
    for master in masters:
        own_sets = master.files.assumptions[: len(master.files.assumptions) - len(master.files.additions.assumptions)]
        parts[MASTER + master.name] = json.dumps(_fund_part(master, own_sets, CostTerms()), sort_keys=True)
        masters += master.held_funds.values()
    return Settings(parts)


_parts_by_file: dict[InputFile, str] = {}


def _file_part(record: InputFile | None, content: Callable[[], Part]) -> str:
    """That of a file, which its `record` knows by its hash, is worked out once, however many funds use it."""
    if record is None:
        return json.dumps(content(), sort_keys=True)
    if record not in _parts_by_file:
        _parts_by_file[record] = json.dumps(content(), sort_keys=True)
    return _parts_by_file[record]


def _fund_part(fund: Fund, rule_sets: Sequence[RuleSet], costs: CostTerms) -> Part:
    part = stated(fund.terms)
    rules = [rule for own in rule_sets for rule in ([{"set": own.name}] if own.is_bundled else _rules(own))]
    if rules:
        part["assumptions"] = rules, NOT_SET
    for key in ("explicit_cost", "max_cost"):
        if getattr(costs, key) is not None:
            part[key] = f"{getattr(costs, key) * 1e4:.12g}bp", NOT_SET
    with suppress(InputError):  # a fund doesn't fail for a file that it doesn't need
        if fund.terms.names:
            part |= stated(read_document(fund.locate(fund.terms.names), OwnNames).content, "names.")
        part |= _cost_model(fund, costs.model)
    return part


def _cost_model(fund: Fund, flag: str | None) -> Part:
    name, default = flag or fund.terms.cost_model, FundFile.model_fields["cost_model"].default
    if name == default:
        return {}
    if name in bundled.names("costs"):
        return {"cost_model": (name, default)}
    from lst_cli.funds.stress.costing import read_cost_model

    return {"cost_model": ("a file", default)} | stated(read_cost_model(fund, flag).content, "cost_model.")


def _rule_set_part(rule_set: RuleSet) -> Part:
    return {"rules": (_rules(rule_set), NOT_SET)}


def _rules(rule_set: RuleSet) -> list[Rule]:
    currency = {"amounts in": rule_set.currency} if rule_set.currency else {}
    return [_rule(rule) | currency for rule in rule_set.rules]


def stated(model: BaseModel, prefix: str = "", left_out: frozenset[str] = _NO_SETTINGS) -> Part:
    """The settings in a file, or in a section of one."""
    part: Part = {}
    for name in sorted(model.model_fields_set - left_out - _PATHS):
        field = type(model).model_fields[name]
        value, default = getattr(model, name), field.default
        if value == default or (name == "correlation" and isinstance(value, str)):
            continue
        if isinstance(value, BaseModel):
            part |= stated(value, f"{prefix}{name}.", _DAILY_WITHIN)
        elif isinstance(value, list) and value and isinstance(value[0], BaseModel):
            rules = list(filter(None, map(_rule, value)))
            part |= {prefix + name: (rules, NOT_SET)} if rules else {}
        else:
            has_default = default and not field.is_required()
            default_text = _text(model, name, default) if has_default else _blank(default)
            part[prefix + name] = _text(model, name, value), default_text
    return part


def _blank(default: Any) -> str:
    return str(default).lower().removesuffix(".0") if isinstance(default, int | float) else NOT_SET


def _rule(model: BaseModel) -> Rule:
    rule = {}
    for name in sorted(model.model_fields_set - _PATHS):
        value = getattr(model, name)
        if name == "where" and isinstance(model, Filtered):
            rule[name] = model.scope
        elif value != type(model).model_fields[name].default:
            rule[name] = _text(model, name, value)
    return rule


def _text(model: BaseModel, name: str, value: Any) -> str:
    """A value as a file could give it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        if name == "rating":
            return rating_name(value) or "NR"
        if name in _IN_BP:
            return f"{value * 1e4:.12g}bp"
        return f"{value * 100:.12g}%" if name == "redemption" or _is_rate(type(model), name) else f"{value:.12g}"
    if isinstance(value, BaseModel):
        return _rule_text(_rule(value))
    if is_dataclass(value) and not isinstance(value, type):
        value = {key: item for key, item in asdict(value).items() if item}
    if isinstance(value, Mapping):
        return _rule_text({key: _text(model, name, value[key]) for key in sorted(value)})
    if isinstance(value, list | tuple):
        return ", ".join(_text(model, name, item) for item in value) or "none"
    return str(value)


@cache
def _is_rate(model: type[BaseModel], name: str) -> bool:
    field = model.model_fields[name]
    kinds = [*field.metadata, field.annotation]
    for kind in kinds:
        if isinstance(kind, Numeric):
            return kind.bare is not None and kind.bare <= 3
        kinds += get_args(kind)
    return False


def with_settings_of(earlier: Fund, later: Fund) -> Fund:
    """The later fund's data under the earlier one's settings. It is read again if those say how files are read."""
    daily = {key: value for key, value in later.terms if key in DAILY}
    if earlier.terms.money_market and later.terms.money_market:
        price = {"shadow_price": later.terms.money_market.shadow_price}
        daily["money_market"] = earlier.terms.money_market.model_copy(update=price)
    terms = earlier.terms.model_copy(update=daily | _files_of(later.terms, earlier.terms) | {"assumptions": []})
    then, now = stated(earlier.terms), stated(later.terms)
    is_read_otherwise = any(edit.key.split(".")[0] in _ON_READING for edit in _edits(then, now))
    if is_read_otherwise and later.files.document:
        additions = replace(later.files.additions, assumptions=earlier.files.assumptions)
        later = build_fund(replace(later.files.document, content=terms), additions)
    masters = {master.name: master for master in earlier.held_funds.values()}
    held = {
        file: with_settings_of(masters[master.name], master) if master.name in masters else master
        for file, master in later.held_funds.items()
    }
    files = replace(later.files, terms=terms, assumptions=earlier.files.assumptions)
    book = (later.unexpanded or later).book
    return rebuild(replace(later, files=files, held_funds=held), book.positions, book.net_assets)


def _files_of(later: FundFile, earlier: FundFile) -> dict[str, Any]:
    """The later fund's tables, each with the earlier one's options for reading it."""
    tables: dict[str, Any] = {"names": later.names}
    for key in ("holdings", "flows", "investors"):
        then, now = getattr(earlier, key), getattr(later, key)
        kept = {name: value for name, value in now or () if name in ("file", "fund_size")}
        tables[key] = then.model_copy(update=kept) if then and now else now
    options = [*earlier.market_data, *[MarketFile(file=[""])] * len(later.market_data)]
    tables["market_data"] = [
        then.model_copy(update={"file": now.file}) for then, now in zip(options, later.market_data)
    ]
    return tables
