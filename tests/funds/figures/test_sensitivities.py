from dataclasses import replace

import pytest

import lst_cli
from lst_cli.funds.figures.sensitivities import sensitivities
from lst_cli.readers.tables.table import StatedSensitivity
from tests.helpers import cash, fund, held


def test_by_factor_and_currency():
    derivative = {"asset_class": "derivative"}
    path = fund(
        cash(1000, currency="USD"),
        held("B", 6000, asset_class="corporate", duration=5, spread_duration=4),
        held("E", 3000, asset_class="equity", currency="GBp"),
        held("SWAP", 0, **derivative, underlying="rates", notional=-2000, duration=10, currency="USD"),
        held("PUT", 0, **derivative, underlying="equity", notional=2000, delta=-0.5, currency="GBP"),
        held("FWD", 0, **derivative, underlying="fx", notional=-400, currency="GBP", against="USD"),
        currency="EUR",
    )
    result = lst_cli.validate(path)
    assert {(row["factor"], row["currency"]): row["amount"] for row in result.tables["sensitivities"]} == pytest.approx(
        {
            ("rates", "EUR"): 3,
            ("rates", "USD"): -2,
            ("credit", "EUR"): 2.4,
            ("equity", "GBP"): 20,
            ("fx", "GBP"): 26,
            ("fx", "USD"): 14,
        }
    )
    assert (result.summary["duration"], result.summary["spread_duration"]) == pytest.approx((1, 2.4))


@pytest.mark.parametrize(
    ("ours", "stated", "warned"), [(5, 6, False), (5, 7, True), (0.2, 0.6, False), (0.2, 0.8, True)]
)
def test_a_warning_needs_both_a_quarter_and_half_a_year(ours, stated, warned):
    loaded = lst_cli.load_fund(fund(held("B", 10_000, asset_class="sovereign", duration=ours)))
    table = replace(loaded.book.tables[0], sensitivities=[StatedSensitivity("rates", "", stated)])
    found = sensitivities(replace(loaded, book=replace(loaded.book, tables=[table])))
    assert bool(found.disagreements) is warned
    assert [(row.currency, row.stated) for row in found.rows if row.stated > 0] == [(None, stated)]
