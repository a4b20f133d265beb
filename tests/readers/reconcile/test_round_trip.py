"""A generated fund, written out in a random layout, reads back as itself or is not reconciled."""

import csv
import io
from collections import Counter
from random import Random
from typing import NamedTuple

import pytest

from lst_cli import InputError
from tests.readers.reading import field, loaded

HEADINGS = {
    "equity": ["Equities", "EQUITY & EQUITY RELATED", "Common Stocks", "Azioni", "Aktien"],
    "corporate": ["Corporate Bonds", "Debt Instruments", "Obbligazioni societarie", "Unternehmensanleihen"],
    "sovereign": ["Government Bonds", "Treasuries", "Titoli di Stato"],
    "cash": ["Cash", "Cash Equivalents", "Liquidità"],
}
HEADERS = [
    ("Name", "ISIN", "Quantity", "Market Value", "% of Net Assets"),
    ("Security Description", "ISIN Code", "Nominal", "Fair Value", "Weight"),
    ("Descrizione", "Codice ISIN", "Quantità", "Controvalore", "Peso"),
    ("Bezeichnung", "ISIN", "Bestand", "Kurswert", "Gewichtung"),
]
SCALES = [(1, ""), (1, ""), (1e3, "EUR '000"), (1e3, "in thousands"), (1e5, "Rs. in lakhs"), (1e6, "in EUR mn")]
FOOTERS = [
    "Past results prove nothing, as this long remark says at some length.",
    "Source: the custodian",
    "* Unlisted",
]


class Holding(NamedTuple):
    name: str
    isin: str
    kind: str
    value: float  # in the file's scale


def made_up(random, label=""):
    holdings = []
    for kind in random.sample(list(HEADINGS), random.randint(2, 4)):
        for place in range(random.randint(1, 7)):
            number = len(holdings)
            words = ["Alder", "Birch", "Summit", "Netto"] + ["Total"] * (kind != "cash" or place > 0)
            name = f"{random.choice(words)} {label}{number} plc"
            isin = "" if kind == "cash" else f"XS{number + 1000:010}"
            holdings.append(Holding(name, isin, kind, round(random.uniform(2000, 90000), 2)))
    return holdings


class Page:
    """One random way to write a fund. Every such file states a total, net assets or weights."""

    def __init__(self, random):
        self.random, self.rows = random, []
        self.scale, self.scale_words = random.choice(SCALES)
        self.scale_in_title = random.random() < 0.5
        self.header, self.comma = list(random.choice(HEADERS)), random.random() < 0.3
        self.weights = random.choice([None, "percent", "sign", "fraction"])
        self.closing = random.choice(
            ["Total", "GRAND TOTAL", "Net Assets", "Totale generale"] + [None] * bool(self.weights)
        )
        self.subtotals = random.choice([None, "Subtotal", "Total", "named", "on the heading"])
        self.sections = self.subtotals != "on the heading" and random.random() < 0.3
        self.lots = random.choice([None, None, "added", "levels"])
        if self.scale_words and not self.scale_in_title:
            self.header[3] += f" ({self.scale_words})"

    def figure(self, number, decimals=2):
        text = f"{number:,.{decimals}f}"
        return text.translate(str.maketrans(",.", ".,")) if self.comma else text

    def row(self, name, value, whole, isin="", level=""):
        share = value / whole
        weights = {
            "percent": self.figure(100 * share),
            "sign": self.figure(100 * share) + "%",
            "fraction": self.figure(share, 4),
        }
        cells = [name, isin, self.figure(value // 7, 0) if isin else "", self.figure(value), weights.get(self.weights)]
        self.rows.append(cells[: 5 if self.weights else 4] + [level] * (self.lots == "levels"))

    def head(self):
        self.rows.append(self.header[: 5 if self.weights else 4] + ["Record Type"] * (self.lots == "levels"))

    def write(self, holdings, name="Lotus Balanced Fund"):
        random, whole = self.random, sum(one.value for one in holdings)
        self.rows += [[name], ["Holdings as of", "2026-06-30"]]
        self.rows += [[f"Values {self.scale_words}"]] * bool(self.scale_words and self.scale_in_title) + [[]]
        for place, kind in enumerate(dict.fromkeys(one.kind for one in holdings)):
            own = [one for one in holdings if one.kind == kind]
            self.section(own, random.choice(HEADINGS[kind]), whole, first=not place)
        if self.closing:
            self.row(self.closing, whole, whole)
        if self.closing not in (None, "Total") and random.random() < 0.4:
            self.rows += [[], ["Derivatives"]]
            self.head()
            self.row("Index future", whole * 0.07, whole, "XS9999999999", "Summary")
        self.rows += [[], *([text] for text in random.sample(FOOTERS, random.randint(0, 3)))]

    def section(self, holdings, heading, whole, first):
        total = sum(one.value for one in holdings)
        if self.sections:
            self.rows += [[], [heading]]
        if self.sections or first:
            self.head()
        if self.subtotals == "on the heading":
            self.row(heading, total, whole)
        elif not self.sections:
            self.rows.append([heading])
        for one in holdings:
            part = round(one.value * self.random.uniform(0.2, 0.8), 2)
            in_lots = self.lots and one.isin and self.random.random() < 0.4
            if not in_lots or self.lots == "levels":
                self.row(one.name, one.value, whole, one.isin, "Summary")
            for value in (part, one.value - part) if in_lots else ():
                self.row(one.name, value, whole, one.isin, "Lot")
        if self.subtotals in ("Subtotal", "Total", "named"):
            self.row(f"Total {heading}" if self.subtotals == "named" else self.subtotals, total, whole)

    def text(self):
        stream = io.StringIO()
        width = max(map(len, self.rows))
        csv.writer(stream, delimiter=";" if self.comma else ",").writerows(
            row + [""] * (width - len(row)) for row in self.rows
        )
        return stream.getvalue()


def is_itself(fund, holdings, scale):
    found = Counter()
    for name, value in zip(field(fund, "name"), field(fund, "market_value")):
        found[name] += value
    return found == pytest.approx({one.name: one.value * scale for one in holdings})


def test_a_fund_reads_back_as_itself_or_is_not_reconciled():
    exact = 0
    for seed in range(200):
        random = Random(seed)
        holdings, page = made_up(random), Page(random)
        page.write(holdings)
        fund = loaded(page.text())
        if fund.book.reconciliation.reconciled is not False:
            assert is_itself(fund, holdings, page.scale), f"seed {seed}:\n{page.text()}"
            classes = dict(zip(field(fund, "name"), field(fund, "asset_class")))
            assert classes == {one.name: one.kind for one in holdings}, f"seed {seed}:\n{page.text()}"
            exact += fund.book.reconciliation.reconciled is True
    assert exact >= 196  # doubting every file would satisfy the rule too


def test_a_file_that_has_lost_a_large_row_is_not_reconciled():
    for seed in range(60):
        random = Random(seed)
        holdings, page = made_up(random), Page(random)
        page.write(holdings)
        largest = max(holdings, key=lambda one: one.value)
        if page.subtotals == "on the heading" and [one.kind for one in holdings].count(largest.kind) == 1:
            continue  # its heading is left, with its value
        page.rows = [row for row in page.rows if row[:1] != [largest.name]]
        assert loaded(page.text()).book.reconciliation.reconciled is False, f"seed {seed}:\n{page.text()}"


def test_stacked_funds_are_never_taken_for_one():
    for seed in range(60):
        random = Random(seed)
        page, funds = Page(random), {name: made_up(random, name[0]) for name in ("Pine Fund", "Oak Fund")}
        page.weights, page.sections = page.weights or "percent", False
        for name, holdings in funds.items():
            page.write(holdings, name)
        with pytest.raises(InputError, match="2 in all: 'Pine Fund' and 'Oak Fund'"):
            loaded(page.text())
        assert is_itself(loaded(page.text(), fund="Oak Fund"), funds["Oak Fund"], page.scale), f"seed {seed}"
