"""Tables that are no holdings. Each fund here is A at 600 and B at 400."""

import pytest

from tests.readers.reading import loaded, reconciled, values, warned

HEAD, ROWS = "Name,Quantity,Value,Weight\n", "A,6,600,60\nB,4,400,40\n"
PLAIN = "Name,Quantity,Value\nA,6,600\nB,4,400\n"
LEFT_OUT = {
    "trades": f"{PLAIN}\nTrades\nName,Quantity,Value\nA,1,100\n",
    "trades by their headers": f"{PLAIN}\nName,Trade Date,Buy/Sell,Quantity,Value\nA,2026-06-29,Buy,1,100\n",
    "trades first": f"Purchases and sales\nName,Quantity,Value\nC,1,100\n\nHoldings\n{PLAIN}",
    "after the grand total": f"{PLAIN}Grand Total,,1000\n\nSecurities on loan\nName,Quantity,Value\nA,1,100\n",
    "after a total of 100%": f"{HEAD}{ROWS}Total,,1000,100\nIncome for the year,,35,\n",
    "a breakdown with its own total": f"{PLAIN}Grand Total,,1000\n\nName,Value\nBanks,700\nOil,300\nGrand Total,1000\n",
    "a breakdown first": f"Allocation\nName,Value,Weight\nBanks,700,70\nOil,300,30\n\nHoldings\n{HEAD}{ROWS}",
    "a breakdown without weights": f"By sector\nName,Value\nBanks,700\nOil,300\n\nHoldings\n{PLAIN}",
    "the largest holdings": f"Largest holdings\n{HEAD}A,6,600,60\n\nAll holdings\n{HEAD}{ROWS}",
    "notes with figures": f"{HEAD}Shares\n{ROWS}Grand Total,,1000,100\n\nUnit prices\nGrowth,,123.5,110\n",
    "faults in an annex": f"{PLAIN}Net Assets,,1000\nUnit price,many,€12\nOther price,,£3\n",
}


@pytest.mark.parametrize("text", LEFT_OUT.values(), ids=LEFT_OUT)
def test_they_are_left_out_with_a_warning(text):
    fund = loaded(text)
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is not False
    assert warned(fund, "skipped-rows") and not fund.book.omitted_derivatives


GOES_ON = {
    "by its weights": f"{HEAD}A,6,600,60\nGrand Total,,600,60\n\nBonds\n{HEAD}B,4,400,40\n",
    "by a later total": "Name,Value\nA,600\nGrand Total,600\nB,400\nNet Assets,1000\n",
    "by a total of its own": "Name,Value\nA,600\nGrand Total,600\n\nBonds\nName,Value\nB,400\nGrand Total,400\n",
    "forwards have trade dates": "Name,Value\nA,600\n\nCurrency forwards\nName,Trade Date,Value\nB,2026-06-01,400\n",
}


@pytest.mark.parametrize("text", GOES_ON.values(), ids=GOES_ON)
def test_what_the_figures_cover_is_kept(text):
    fund = loaded(text)
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is not False


DERIVATIVES = {
    "a table": f"{HEAD}{ROWS}Grand Total,,1000,100\n\n"
    f"Derivatives\n{HEAD}Long one,1,50,5\nShort one,-1,-20,-2\nTotal,,30,3\n",
    "no grand total": f"{HEAD}{ROWS}\nFutures\n{HEAD}One,1,70,7\n",
    "a heading with its subtotal": f"{PLAIN}Net Assets,,1000\n\nSwaps at notional,,-70\nElm,,-40\nFir,,-20\nYew,,-10\n",
    "notionals": f"{PLAIN}Net Assets,,1000\n\nSwaps\nName,Notional,Value\nOne,70,2\n",
}


@pytest.mark.parametrize("text", DERIVATIVES.values(), ids=DERIVATIVES)
def test_an_annex_of_derivatives_is_sized(text):
    fund = loaded(text)
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is True
    assert fund.book.omitted_derivatives == 70 and "70.00 gross" in warned(fund, "derivatives-omitted")


def test_an_annex_of_weights_is_sized_by_net_assets():
    text = "Name,Weight\nA,60\nB,40\nGrand Total,100\n\nFutures\nName,Weight\nOne,7\n"
    assert loaded(text, net_assets=1000).book.omitted_derivatives == pytest.approx(70)


CODED = "Name,ISIN,Quantity,Value,Weight\nA,XS0000000009,6,600,60\nB,XS0000000017,4,400,40\nGrand Total,,,1000,100\n\n"
ANNEX = "Derivatives\nName,Quantity,Value,Weight\nElm Future,-1,-70,-7\nTotal,,-70,-7\n\n"
NOTES = {
    "unit prices": "NAV per unit\nPlan/Option,,,As on 31 Jan,As on 31 Dec\nDirect Growth Option,,,61.4,56.5\n",
    "unit prices without a heading": "Growth Option,,,61.4,56.5\nIDCW Option,,,51.6,47.1\n",
    "returns": "Value of 10000 invested\nLast year,0.1,0.09,11000,45\nLast 5 years,0.12,0.11,17600,55\n",
    "a breakdown": "Returns by rating\nSovereign,,,55,55\nAAA,,,45,45\nTotal,,,100,100\n",
    "past trades": "Disclosure on derivatives\nNumber of contracts where futures were sold,,,1282,\n",
}


@pytest.mark.parametrize("notes", NOTES.values(), ids=NOTES)
def test_notes_are_neither_derivatives_nor_a_fund(notes):
    fund = loaded(CODED + notes)
    assert (fund.net_assets, fund.book.omitted_derivatives, reconciled(fund)) == (1000, 0, True)


def test_an_annex_ends_where_the_notes_begin():
    notes = "Net asset value per unit\nDirect,,61.4,56.5\n\nFutures traded in the month\nBought,,9000,44\n"
    fund = loaded(CODED + ANNEX + notes)
    assert (fund.net_assets, fund.book.omitted_derivatives) == (1000, 70)


def test_notes_under_a_plain_total_are_not_taken_silently_and_the_advice_works():
    text = "Name,Quantity,Price,Value\nAlder,10,80,800\nCash,,,200\n{},,,1000\nInvested abroad,,,300\n"
    unsure = loaded(text.format("Total"))
    assert reconciled(unsure) is None and "holdings of 300" in warned(unsure, "under-the-total")
    settled = loaded(text.format("Grand Total"))
    assert settled.net_assets == 1000 and reconciled(settled) is True
    with_cash = loaded("Name,Quantity,Price,Value\nAlder,10,80,800\nTotal,,,800\nCash,,,150\nReceivables,,,50\n")
    assert with_cash.net_assets == 1000 and not warned(with_cash, "under-the-total")
