"""The remedies for a breach, in the words and tables that `cure`, the ladder and the reports share."""

import math
from typing import Any

import numpy as np
import yaml
from pydantic import BaseModel

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent
from lst_cli.core.provenance import Note
from lst_cli.limits.doubts import known_doubts
from lst_cli.limits.judge import Verdict
from lst_cli.limits.remedies.search import Cures, Dose, RemedySearch, find_cures, rounded
from lst_cli.limits.remedies.switch import Switch
from lst_cli.limits.remedies.terms import CreditLine, DealingCap, LongerNotice, PostCollateral
from lst_cli.limits.remedies.trades import CloseDerivatives, SellNow
from lst_cli.limits.wording import standing_phrase, unknown_phrase, what_to_supply
from lst_cli.result import Column, Point, Table, Unit, View
from lst_cli.views.selling import mostly_lacks_volumes

WHAT_TO_DO = "What to do"
_MOST_TOLD = 2
_SHOWN_DIGITS = 3


def describe_cures(cures: Cures) -> Note:
    """Any data to fetch first, and then the best two remedies, or else the nearest. Nothing, without a breach."""
    fetch = _data_first(cures.verdict)
    if fetch and any(map(mostly_lacks_volumes, cures.verdict.cases)):
        return Note.of(fetch)
    doses = cures.first(_MOST_TOLD)
    if doses:
        opening = "If it still fails" if fetch else "To cure it"
        others = [f"Or {action_phrase(dose)}{_if_firmer(dose, doses[0])}." for dose in doses[1:]]
        return Note.joined(fetch, f"{opening}, {action_phrase(doses[0])}.", _left_open(doses[0].after), *others)
    if not cures.searches or (fetch and not cures.nearest):
        return Note.of(fetch)
    return Note.joined(fetch, "No remedy cures it alone.", _nearest(cures.nearest))


def advice_on(verdict: Verdict) -> str:
    """The same for a page that is about more than this, and which must not fail for want of it."""
    try:
        return "" if verdict.refused else describe_cures(find_cures(verdict))
    except InputError:
        return Note("The remedies can't be worked out.", "`lst cure` says why.")


def what_to_do(verdict: Verdict) -> list[Point]:
    """That as a line of a fund's page, if there is a breach."""
    advice = advice_on(verdict)
    return [Point(WHAT_TO_DO, advice, "breach")] if advice else []


def _data_first(verdict: Verdict) -> str:
    """Nobody should sell to mend a breach that better data may end."""
    opening, doubts = "Fetch the data before you act", {}
    for check in verdict.breaches:
        if check.unknown and check.unknown not in [doubt.code for doubt in known_doubts()]:
            return Note(f"{opening}: {unknown_phrase(check, verdict)}.", what_to_supply(verdict))
        if check.on.is_about_data:
            return f"{opening}: {check.on.name} falls once positions have their trading volumes."
        sways = verdict.grader.sways(check) if check.unknown or verdict.basis != "firm" else []
        if sways:
            sway = next((sway for sway in sways if sway.doubt.code == check.unknown), sways[0])
            doubts[sway.doubt.name] = sway.supply
        if len(doubts) == _MOST_TOLD:
            break
    if not doubts:
        return ""
    advice = f"For that data, give {'; and '.join(doubts.values())}."
    return Note(f"{opening}: the breach turns on {', and on '.join(doubts)}.", advice)


def _if_firmer(dose: Dose, best: Dose) -> str:
    is_firmer = dose.after.basis == "firm" != best.after.basis
    return ", and the pass is then firm" if is_firmer else ""


def _left_open(after: Verdict) -> str:
    """What a cure doesn't settle."""
    if after.own_breaches:
        worst = min(after.own_breaches, key=lambda check: check.room)
        return f"It would then still fail its own rulebook: under {worst.scenario}, {standing_phrase(worst)}."
    if after.status == "unproven":
        return f"It would then be unproven: {unknown_phrase(after.deciding, after)}."
    return "That is just enough, on what is assumed." if after.basis == "assumed" else ""


def _nearest(dose: Dose | None) -> str:
    if dose is None:
        return "None brings it any nearer to passing."
    left = dose.after.breaches
    worst = min(left, key=lambda check: check.room)
    others = f", and {count(len(left) - 1, 'other check')} in breach" if len(left) > 1 else ""
    return f"The nearest is to {action_phrase(dose)}. Then under {worst.scenario}, {standing_phrase(worst)}{others}."


def action_phrase(dose: Dose) -> str:
    """What to do, such as "close 74% of every derivative". A size is rounded to the side on which it still cures."""
    remedy, size, fund = dose.remedy, dose.size, dose.remedy.fund
    if isinstance(remedy, SellNow):
        return _sale_phrase(remedy, size)
    if isinstance(remedy, Switch):
        moved, part = _money_up(size, fund.currency), percent(size / fund.net_assets)
        return f"move {moved} ({part} of net assets) from {_sold(remedy, size)} into overnight government paper"
    if isinstance(remedy, PostCollateral):
        classes = dict.fromkeys(rule["where"]["asset_class"] for rule in remedy.rules)
        return f"agree to post {listing(list(classes))} bonds for {_money_up(size, fund.currency)} of margin calls"
    if isinstance(remedy, CloseDerivatives):
        notional = remedy.notional(size)
        exposure = f" ({money(notional, fund.currency)} of notional)" if notional else ""
        return f"close {_share(dose)} of every derivative{exposure}"
    if isinstance(remedy, LongerNotice):
        return f"ask investors for {count(size, 'more trading day')} of notice"
    today = money(size * fund.net_assets, fund.currency)
    if isinstance(remedy, CreditLine):
        return f"have a credit line of {_share(dose)} of net assets ({today} today)"
    return f"cap each dealing day at {_share(dose)} of net assets ({today} today)"


def _sold(remedy: SellNow | Switch, size: float) -> str:
    names = [label for _, label, value in _sales(remedy, size) if value]
    return listing(names) if len(names) <= _MOST_TOLD else count(len(names), "position")


def _sale_phrase(remedy: SellNow, size: float) -> str:
    currency, what = remedy.fund.currency, _sold(remedy, size)
    cost, days = remedy.cost(size), remedy.days(size)
    takes = [f"takes {count(days, 'trading day')}"] if math.isfinite(days) else []
    costs = [f"costs about {money(rounded(cost, 2, up=True), currency)}"] if cost > 0 else []
    price = f", which {' and '.join(takes + costs)}" if takes or costs else ""
    part = percent(size / remedy.fund.net_assets)
    return f"sell {_money_up(size, currency)} of {what} ({part} of today's net assets) and keep the cash{price}"


def _money_up(size: float, currency: str) -> str:
    """Rounded up to the last digit that is shown, of at least three: 1.41 bn is not to read as 1.5 bn."""
    if size < 1e6:
        step = 1.0 if size >= 1e3 else 0.01
        return money(math.ceil(round(size / step, 9)) * step, currency)
    thousands, digits = divmod(int(math.log10(size)), 3)
    decimals = 1 if digits else 2
    step = 10.0 ** (3 * thousands - decimals)
    return money(math.ceil(round(size / step, 9)) * step, currency, decimals)


def _share(dose: Dose) -> str:
    is_rising = dose.remedy.end > dose.remedy.start
    return f"{rounded(dose.size, _SHOWN_DIGITS, up=is_rising) * 100:g}%"


def line_to_write(dose: Dose) -> str:
    """The line of the fund file that takes a remedy, with the other settings of its key. A trade has none.

    Rules on collateral are only the new ones, which go after any that the fund has.
    """
    remedy, terms = dose.remedy, dose.remedy.fund.terms
    if isinstance(remedy, PostCollateral):
        return _line("margin", terms.margin, {"collateral": remedy.rules})
    if isinstance(remedy, CreditLine):
        return _line("tools", remedy.fund.tools, {"borrowing": _share(dose)})
    if isinstance(remedy, LongerNotice):
        return _line("dealing", terms.dealing, remedy.dealing(dose.size))
    if isinstance(remedy, DealingCap):
        return _line("dealing", terms.dealing, {"cap": _share(dose)})
    return ""


def _line(key: str, settings: BaseModel | None, changes: dict[str, Any]) -> str:
    kept = settings.model_dump(exclude_unset=True, exclude={"collateral"}) if settings else {}
    merged = kept | changes
    return f"{key}: {yaml.safe_dump(merged, default_flow_style=True, sort_keys=False, width=math.inf).strip()}"


def remedies_table(cures: Cures) -> Table:
    """Each remedy with its least size, which is blank where it can't cure the fund alone."""

    def columns() -> list[Column]:
        remedies = [search.remedy for search in cures.searches]
        doses = [search.cure for search in cures.searches]
        sales = [(dose.remedy, dose.size) if dose and isinstance(dose.remedy, SellNow) else None for dose in doses]
        return [
            Column("remedy", Unit.TEXT, [remedy.key for remedy in remedies]),
            Column("size", Unit.NUMBER, [dose and dose.size for dose in doses], [remedy.unit for remedy in remedies]),
            Column("cures", Unit.FLAG, [dose is not None for dose in doses]),
            Column("basis", Unit.TEXT, [dose and dose.after.basis for dose in doses]),
            Column("cost", Unit.MONEY, [sale and sale[0].cost(sale[1]) for sale in sales]),
            Column("days", Unit.DAYS, [sale and sale[0].days(sale[1]) for sale in sales]),
            Column("line", Unit.TEXT, [(line_to_write(dose) or None) if dose else None for dose in doses]),
        ]

    return Table("remedies", "Each remedy alone, at the least size that ends every breach", columns)


def remedies_view(cures: Cures) -> list[View]:
    """The same for people, with the reason where a remedy doesn't cure."""
    if not cures.searches:
        return []
    table = remedies_table(cures)
    columns = [
        table.columns["remedy"],
        Column("size", Unit.TEXT, [_size_phrase(search) for search in cures.searches]),
        Column("basis", Unit.TEXT, table["basis"], title="basis afterwards"),
    ]
    return [View(Table(table.name, table.title, columns))]


def _size_phrase(search: RemedySearch) -> str:
    dose, remedy = search.cure, search.remedy
    if dose is None:
        return f"no cure: {remedy.obstacle}" if remedy.obstacle else "no cure at any size"
    if remedy.unit is Unit.MONEY:
        return _money_up(dose.size, remedy.fund.currency)
    return count(dose.size, "more day") if remedy.unit is Unit.DAYS else _share(dose)


def trades_table(cures: Cures) -> Table:
    """The sale that cures, as `what-if` reads it. It is empty if none does."""
    dose = cures.best
    sales = _sales(dose.remedy, dose.size) if dose and isinstance(dose.remedy, SellNow | Switch) else []
    units = {"id": Unit.TEXT, "value": Unit.MONEY}
    if not dose or not isinstance(dose.remedy, Switch):
        return Table.of("trades", "The sale, largest first", units, [(name, value) for name, _, value in sales])
    purchase = (dose.remedy.bill_id, dose.size, "sovereign", dose.remedy.matures.isoformat())
    rows = [purchase, *((name, value, None, None) for name, _, value in sales)]
    return Table.of("trades", "The switch", units | {"asset_class": Unit.TEXT, "maturity": Unit.TEXT}, rows)


def _sales(remedy: SellNow | Switch, size: float) -> list[tuple[str, str, float]]:
    """Ids, labels and signed values. A lot that stays is listed at 0, or its sibling's id would stand for both."""
    ledger = remedy.ledger(size)
    fund, listed = ledger.widened, ledger.traded < 0
    if "pool" in fund.entries:
        pools = set(fund.entries.pool[listed].tolist()) - {""}
        own = fund.accounts[-1].rows
        listed[own] |= np.array([pool in pools for pool in fund.entries.pool[own].tolist()], bool)
    rows = np.flatnonzero(listed).tolist()
    sales = [(fund.entries.id[row], fund.label(row), float(ledger.traded[row]) + 0.0) for row in rows]
    sales += [(stake.id, stake.id, stake.traded) for stake in ledger.stakes]
    return sorted(sales, key=lambda sale: sale[2])
