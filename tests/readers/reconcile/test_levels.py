"""Holdings that are listed at several levels count once."""

import pytest

from tests.readers.reading import loaded, reconciled, values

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
