"""Several funds in one file, and several accounts of one fund."""

import pytest

from tests.helpers import read, refusal, write
from tests.readers.reading import loaded, reconciled, values, warned

HEAD = "Name,Value,Weight\n"
SEVERAL = {
    "accounts whose weights are whole": "Account,Name,Value,Weight\nPine,A,6,60\nPine,B,4,40\nOak,C,20,100\n",
    "accounts with their own net assets": "Account No,Name,Value,Net Assets\nPine,A,6,10\nPine,B,4,10\nOak,C,20,20\n",
    "a name given once": "Portfolio,Name,Value\nPine,A,6\n,B,4\nOak,C,20\n",
    "with totals": "Fund,Name,Value\nPine,A,6\nPine,B,4\nPine,Total,10\nOak,C,20\nOak,Total,20\n,Grand Total,30\n",
    "titles": f"Pine\n{HEAD}A,6,60\nB,4,40\n\nOak\n{HEAD}C,20,100\n",
    "fractions": f"Pine\n{HEAD}A,6,0.6\nB,4,0.4\nTotal,10,1\n\nOak\n{HEAD}C,20,1\nTotal,20,1\n",
    "headings": f"{HEAD}Pine\nA,6,60\nB,4,40\nTotal,10,100\n\nOak\nC,20,100\nTotal,20,100\n".replace(
        "\nPine\n", "\n\nPine\n"
    ),
    "labels without weights": "Fund: Pine\nName,Value\nA,6\nB,4\n\nFund: Oak\nName,Value\nC,20\n",
    "net assets without weights": "Pine\nName,Value\nA,6\nB,4\nNet assets,10\n\nOak\nName,Value\nC,20\nNet assets,20\n",
}


@pytest.mark.parametrize("text", SEVERAL.values(), ids=SEVERAL)
def test_several_funds_are_refused_until_one_or_all_are_chosen(text):
    message = refusal(loaded, text)
    assert "2 in all: 'Pine' and 'Oak'" in message and "`fund: NAME`" in message and "--portfolio" in message
    oak = loaded(text, fund="oak")
    assert values(oak) == {"C": 20} and oak.name == "Oak" and reconciled(oak) is not False
    both = loaded(text, fund="all")
    assert values(both) == {"A": 6, "B": 4, "C": 20} and both.net_assets == 30 and reconciled(both) is not False
    assert "It has: Pine and Oak" in refusal(loaded, text, fund="Elm")


def test_the_first_ten_are_named():
    rows = "".join(f"F{number},A,1,100\n" for number in range(12))
    assert (
        "12 in all: 'F0', 'F1'" in (message := refusal(loaded, f"Account,{HEAD}{rows}"))
        and "'F9' and 2 more" in message
    )


def test_titles_that_differ_only_in_a_year_are_funds():
    assert "'Target 2030' and 'Target 2040'" in refusal(
        loaded, f"Target 2030\n{HEAD}A,6,100\n\nTarget 2040\n{HEAD}A,9,100\n"
    )


ONE = {
    "accounts": "Account,Name,Value\n1,A,6\n1,B,4\n2,C,20\n",
    "accounts that share the weights": "Account,Name,Value,Weight\n1,A,6,20\n1,B,4,13.3\n2,C,20,66.7\n",
    "sleeves": "Portfolio,Name,Value,Weight\nCore,A,6,20\nCore,B,4,13.3\nSatellite,C,20,66.7\n",
    "accounts and their sum": "Account,Name,Value\n1,A,6\n1,B,4\n2,C,20\nAll,A,6\nAll,B,4\nAll,C,20\n",
    "a grand total for each account": "Account,Name,Value\n1,A,6\n1,B,4\n1,Grand Total,10\n2,C,20\n2,Grand Total,20\n",
    "weights within each class": f"Equities\n{HEAD}A,6,60\nB,4,40\n\nBonds\n{HEAD}C,20,100\n",
    "pages": f"Pine, page 1\n{HEAD}A,6,20\nB,4,13.3\n\nPine, page 2\n{HEAD}C,20,66.7\n",
}


@pytest.mark.parametrize("text", ONE.values(), ids=ONE)
def test_parts_of_one_fund_add_up(text):
    fund = loaded(text)
    assert values(fund) == {"A": 6, "B": 4, "C": 20} and reconciled(fund) is not False


def test_another_funds_faults_and_currency_do_not_matter():
    text = f"Pine\nValues in EUR\n{HEAD}A,6,60\nB,oops,40\n\nOak\nValues in CHF\n{HEAD}C,20,100\nD,-,-\n"
    oak = loaded(text, fund="Oak")
    assert oak.currency == "CHF" and "line 11" in warned(oak, "skipped-rows")
    assert "line 5" in refusal(loaded, text, fund="Pine")


def test_accounts_are_judged_on_the_funds_date():
    rows = "".join(f"2026-01-0{day},{account},A,1,100\n" for day in (5, 6) for account in ("Pine", "Oak"))
    write("h.csv", f"Date,Account,{HEAD}{rows}")
    assert "2 in all" in refusal(read, "as_of: 2026-01-06\nholdings: h.csv", "f.yaml")


FIRST, SECOND = "Name,Value\nCash,1\nA,9\n", "Name,Value\nUSD Cash,5\nB,15\n"
OWN_CASH = {
    "no labels": (f"{FIRST}\n{SECOND}", "table 2"),
    "no gap": (FIRST + SECOND, "table 2"),
    "titles": (f"Pine\n{FIRST}Total,10\n\nOak\n{SECOND}Total,20\n", "Oak"),
    "weights": (f"{HEAD}Cash,1,10\nA,9,90\n\n{HEAD}Cash,5,25\nB,15,75\n", "table 2"),
    "other columns": (f"{FIRST}\nTicker,Class,Value\nUSD,Cash,5\nB,Equity,15\n", "table 2"),
    "a table for each class": (
        "Equities\nName,Value\nA,9\n\nCash\nName,Value\nElm,1\n\nEquities\nName,Value\nB,15\n\nCash\nName,Value\nOak,5\n",
        "table 2",
    ),
    "one header": (f"{FIRST}Total,10\nUSD Cash,5\nB,15\nTotal,20\n", "table 2"),
    "one header and net assets": (f"{FIRST}Net Assets,10\nUSD Cash,5\nB,15\nNet Assets,20\n", "table 2"),
    "after a copy": (f"{FIRST}\n{FIRST}\n{SECOND}", "table 2"),
}


@pytest.mark.parametrize(("text", "second"), OWN_CASH.values(), ids=OWN_CASH)
def test_tables_with_their_own_cash_are_funds(text, second):
    assert f"and '{second}'. Read one with --portfolio" in refusal(loaded, text)
    assert loaded(text, fund=second).net_assets == 20 and loaded(text, fund="all").net_assets == 30


@pytest.mark.parametrize(
    ("text", "size"),
    [
        (f"{FIRST}\nBy size\nName,Sector,Value\nA,Oil,9\nCash,,1\n", 10),
        (f"{FIRST}\n{SECOND}Total,30\n", 30),
        (f"{FIRST}\nName,Value\nB,15\nC,5\n", 30),
        (f"{FIRST}Total,10\nUSD Cash,5\nB,15\nTotal,20\nGrand Total,30\n", 30),
        (f"Net assets: 30\n{FIRST}\n{SECOND}", 30),
    ],
)
def test_a_copy_or_the_next_page_is_no_second_fund(text, size):
    assert loaded(text).net_assets == size


def test_a_large_funds_total_does_not_cover_a_small_one():
    assert "2 in all" in refusal(loaded, f"Name,Value\nCash,1000\nA,99000\nTotal,100000\n\n{SECOND}")


def test_a_company_called_total_ends_no_fund():
    assert loaded("Name,Value\nCash USD,10\nA,100\nTotal SA,50\nB,70\nCash EUR,5\n").net_assets == 235


@pytest.mark.parametrize(
    ("text", "size", "code"),
    [
        (
            "Holdings 2026-06-30\nName,Value\nA,100\nB,200\n\nHoldings 2026-05-29\nName,Value\nA,90\nB,210\n",
            300,
            "table",
        ),
        ("Name,Value\nA,100\nB,200\nC,5\n\nName,Value\nA,100\nB,200\n", 305, "table"),
        ("Name,Value\nA,100\nB,200\n\nName,Value\nA,100\nC,7\n", 407, "rows"),
    ],
)
def test_a_table_that_comes_again_in_part_or_with_other_figures_is_told(text, size, code):
    fund = loaded(text)
    assert fund.net_assets == size and f"repeated-{code}" in {warning.code for warning in fund.warnings}


def test_contracts_that_recur_on_their_own_dates_are_of_one_day():
    forwards = "".join(f"EUR/USD,10,1,2026-06-{day}\n" for day in (15, 16, 17))
    text = f"Name,Value,Weight,Effective Date\nA,970,97,2024-01-15\n{forwards}"
    assert loaded(text).net_assets == 1000
    assert "holds rows of 4 dates" in refusal(loaded, text.replace(",1,", ",97,"))
