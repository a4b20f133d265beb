import pytest
from hypothesis import given

from lst_cli.engine.policies import trades
from tests.reference import books, rates


@given(books, rates)
def test_a_waterfall_trades_until_the_outflow_is_met(book, rate):
    sold, outflow = trades(book.portfolio(), "waterfall", rate * book.net_assets, 5), rate * book.net_assets
    assert book.kappa * sold.sum() == pytest.approx(min(outflow, book.raised("waterfall", outflow, 5, 400)[-1]))
    unfinished = [
        amount / one.capacity + one.settlement
        for one, amount in zip(book.holdings, sold)
        if 1e-9 < amount < one.sellable * one.value - 1e-9
    ]
    assert unfinished == pytest.approx(unfinished[:1] * len(unfinished))  # all stop at one moment
