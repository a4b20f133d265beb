"""What regulators ask for, as people are shown it: the liquidity profiles, and the choice of tools."""

from lst_cli.core.arrays import Ints
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.buckets import MILLIONTHS
from lst_cli.funds.figures.eu_tools import ToolChoice
from lst_cli.funds.figures.profiles import CalendarProfile, SecProfile
from lst_cli.funds.fund import Fund
from lst_cli.result import Table, Unit

REGIME_NAMES = {"aifmd": "AIFMD Annex IV", "form-pf": "Form PF", "sec-22e4": "SEC Rule 22e-4"}
NOT_A_FILING = "This supports a filing and is not one."
_CALENDAR = ("0-1 days", "2-7 days", "8-30 days", "31-90 days", "91-180 days", "181-365 days", "over 365 days")
_SEC_CLASSES = ("highly liquid", "moderately liquid", "less liquid", "illiquid")


def within_week_and_month(shares: Ints) -> tuple[float, float]:
    """What the calendar buckets come to within 7 days, and within 30."""
    return int(shares[:2].sum()) / MILLIONTHS, int(shares[:3].sum()) / MILLIONTHS


def calendar_finding(profile: CalendarProfile, regime_name: str) -> str:
    """How soon the assets turn into cash, and how soon investors can have it."""
    week, month = within_week_and_month(profile.assets)
    finding = (
        f"By {regime_name}, {percent(week)} of the portfolio can be turned into cash within 7 calendar days, and "
        f"{percent(month)} within 30."
    )
    if profile.investors is None:
        return finding
    return f"{finding} Investors can take out {percent(within_week_and_month(profile.investors)[0])} within 7."


def calendar_tables(profile: CalendarProfile) -> list[Table]:
    """The buckets of the portfolio, and those of the investors."""
    return [_weights("portfolio", _CALENDAR, profile.assets), _weights("investors", _CALENDAR, profile.investors)]


def both_sides(profile: CalendarProfile, regime_name: str) -> Table:
    """Those two side by side."""
    sides = {"portfolio": profile.assets} | ({} if profile.investors is None else {"investors": profile.investors})
    units = {"bucket": Unit.TEXT} | dict.fromkeys(sides, Unit.SHARE)
    rows = zip(_CALENDAR, *(shares / MILLIONTHS for shares in sides.values()))
    return Table.of("portfolio", f"{regime_name}, in calendar days", units, rows)


def calendar_caveats(fund: Fund) -> Provenance:
    """What the calendar buckets rest on."""
    notes = Provenance.of(
        f"{NOT_A_FILING} Weights are shares of the long positions, each wholly in one bucket.",
        "Calendar days count as five trading days a week.",
    )
    dealing, gate = fund.terms.timing, fund.terms.most_per_dealing_day
    if not dealing:
        fact = "There is no investor profile, for want of dealing terms."
        return notes + Notice("no-dealing-terms", fact, "Give `dealing` in the fund file.")
    kind = "cap" if gate == dealing.cap else "gate"
    gated = "" if gate is None else f", behind a {kind} of {percent(gate)} each time"
    return notes + f"Investors deal {dealing.how_often}{gated}."


def sec_table(profile: SecProfile) -> Table:
    """The four classes of Rule 22e-4."""
    units = {"bucket": Unit.TEXT, "weight": Unit.SHARE}
    return Table.of("portfolio", "Each class, as a share of net assets", units, zip(_SEC_CLASSES, profile.weights))


def pledged_finding(profile: SecProfile) -> str:
    """A sentence, if any of what is highly liquid is not free."""
    if not profile.pledged:
        return ""
    return f"Of what is highly liquid, {percent(profile.pledged)} is pledged or lent, and classed as if free."


def eu_tools_finding(choice: ToolChoice, under_the_rule: bool = True) -> str:
    """How many tools the fund's file has, how many the EU asks for, and which of its settings don't count."""
    chosen, left_out = choice.chosen, choice.not_counted
    has = f"{count(len(chosen), 'tool')} ({listing(chosen, most=len(chosen))})" if chosen else "no tools"
    rule = f", and the EU has required {choice.needed} since 16 April 2026" if under_the_rule else ""
    others = f" Not counted: {'; '.join(left_out)}." if left_out else ""
    return f"The fund's file has {has}{rule}.{others}"


def _weights(name: str, labels: tuple[str, ...], shares: Ints | None) -> Table:
    rows = () if shares is None else zip(labels, shares / MILLIONTHS)
    return Table.of(name, name.capitalize(), {"bucket": Unit.TEXT, "weight": Unit.SHARE}, rows)
