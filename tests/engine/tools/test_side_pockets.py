import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.tools.side_pockets import side_pocket
from tests.reference import books


@given(books, st.sampled_from([1, 5, 60]))
def test_the_two_parts_make_the_fund_and_the_mirror_is_as_quick_as_asked(book, max_days):
    portfolio = book.portfolio()
    split = side_pocket(portfolio, max_days, 0)
    assert split.pocket_net_assets + (split.mirror.net_assets if split.mirror else 0) == pytest.approx(book.net_assets)
    for one, pocketed in zip(book.holdings, split.pocket):
        quick = (
            one.sellable == 1 and max_days > one.settlement and one.value <= one.capacity * (max_days - one.settlement)
        )
        assert pocketed == (0 if quick else one.value)
