"""Holdings that are listed at several levels count once."""

import pytest

from tests.readers.reading import loaded, reconciled, values, warned

LEVELS = {
    "lots for some": "Symbol,Value,Level of Detail\nA,10,Summary\nA,6,Lot\nA,4,Lot\nB,5,Summary\n",
    "a summary for some": "Symbol,Value,Row Type\nA,6,Lot\nA,4,Lot\nA,10,Summary\nB,5,Lot\n",
    "an unknown header": "Kind of line,Symbol,Value\nPosition,A,10\nTax lot,A,6\nTax lot,A,4\nPosition,B,5\n",
    "values on the subtotals alone": "Record Type,Security ID,Quantity,Value\nHolding Details,A,3,\nSub-Total,A,3,10\n"
    "Holding Details,B,1,\nSub-Total,B,1,5\nAvailable Balance,B,1,\n",
    "summaries of classes": "Record Type,Name,Value\nSummary,Equities,15\nDetail,A,10\nDetail,B,5\n",
    "a broker's statement": "Statement,Header,Field Name,Field Value\nStatement,Data,Title,Activity\n"
    "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Close Price,Value\n"
    "Open Positions,Data,Summary,Stocks,USD,A,2,1,5,10\nOpen Positions,Data,Lot,Stocks,USD,A,2,,5,10\n"
    "Open Positions,Data,Summary,Stocks,USD,B,1,1,5,5\nOpen Positions,Total,,Stocks,USD,,,,,15\n"
    "Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Close Price,Proceeds,Comm/Fee\n"
    "Trades,Data,Order,Stocks,USD,A,2,5,-9,-1\n"
    "Dividends,Header,Currency,Date,Description,Amount\nDividends,Data,USD,2026-05-15,A cash dividend,2\n",
}


@pytest.mark.parametrize("text", LEVELS.values(), ids=LEVELS)
def test_each_holding_counts_once(text):
    fund = loaded(text)
    assert values(fund) == {"A": 10, "B": 5} and reconciled(fund) is not False


def test_a_total_at_its_own_level_is_checked():
    assert reconciled(loaded("Record Type,Symbol,Value\nDetail,A,10\nDetail,B,5\nTrailer,,19\n")) is False


@pytest.mark.parametrize(
    "lots",
    [
        ("05/15/2020,", "06/24/2021,"),
        (",15-May-2020", ",2021-06-24"),
        ("Lot 1,", "Lot 2,"),
        ("A,Tax lot 1", "A,Tax lot 2"),
        (",Acquired 05/15/2020", ',"Acquired Jun 24, 2021"'),
        (",", ","),
    ],
)
@pytest.mark.parametrize("units", [(3, 1, 2), ("", "", "")])
def test_lots_under_their_holding(lots, units):
    rows = f"A,Alder,{units[0]},10\n{lots[0]},{units[1]},4\n{lots[1]},{units[2]},6\nB,Birch,{units[1]},5\n"
    fund = loaded(f"Symbol,Name,Quantity,Value\n{rows}Total,,,15\n")
    assert values(fund) == {"A": 10, "B": 5} and reconciled(fund) is True


@pytest.mark.parametrize(("birch", "size"), [("B,,5\nB,2020-05-15,5\n", 15), ("B,,5\nB,2020-05-15,7\n", 32), ("", 20)])
def test_lots_that_repeat_the_name_count_once_only_if_several_holdings_show_it(birch, size):
    assert loaded(f"Name,Acquired,Value\nA,,10\nA,2020-05-15,4\nA,2021-06-24,6\n{birch}").net_assets == size


def test_lots_that_do_not_add_up_are_warned_of():
    assert warned(loaded("Symbol,Quantity,Value\nA,3,10\n05/15/2020,1,4\nB,1,5\n"), "possible-total")


@pytest.mark.parametrize(
    ("text", "positions"),
    [
        ("Name,Value,Weight\nA,2,0.2\nB,1,0.1\n,1000,100\n", 2),
        ("Name,Shares,Value\nA,1,200\nB,1,100\n,,1000\n", 2),
        ("Name,Value,Weight\nA,500,50\n,300,30\nB,200,20\n", 3),
        ("Name,Shares,Value\nA,1,500\nB,1,200\n,,300\nTotal,,1000\n", 3),
    ],
)
def test_a_row_without_a_name_never_makes_a_file_reconcile(text, positions):
    fund = loaded(text)
    assert len(values(fund)) == positions and reconciled(fund) is False


@pytest.mark.parametrize(("first", "size"), [(300, 300), (400, 700)])
def test_a_nameless_first_row_is_a_total_only_if_it_is_the_sum(first, size):
    assert loaded(f"Name,Value\n,{first}\nA,100\nB,200\n").net_assets == size


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("Name,Value,Weight\nA,100,20\nB,200,40\nC,200,40\nEverything,500,100\n", 500),
        ("Name,Quantity,Value\nA,5,3000\nCash,,1234.56\nElm current,,1000.11\nOak current,,234.45\n", 4234.56),
    ],
)
def test_a_sum_under_any_name_counts_once(text, size):
    assert loaded(text).net_assets == pytest.approx(size)
