import pytest

import lst_cli
from lst_cli.limits.doubts import ENDS
from lst_cli.limits.doubts.margin import DOUBTS
from tests.helpers import cash, fund, held
from tests.limits.doubts.test_instrument_doubts import FALL, checked

BONDS = held("G", 990, 1e6, asset_class="sovereign", rating="AAA", settlement_days=1)
SWAP = held("X", 0, underlying="equity", notional=800)


def test_the_rate_of_initial_margin_is_doubled_and_halved():
    scenario, terms = "shocks: [{initial_margin_multiplier: 1.2}]", {"margin": {"collateral": []}}
    result, figures = checked("missed_payments", scenario, cash(10), BONDS, SWAP | {"cleared": True}, **terms)
    assert figures == pytest.approx([0, (16 - 10) / 1000, 0]) and result.summary["basis"] == "assumed"


@pytest.mark.parametrize(("notional", "missed"), [(800, [0, 70 / 920, 0]), (2000, [110 / 800, 190 / 800, 0])])
def test_good_bonds_meet_no_calls_or_all(notional, missed):
    result, figures = checked("missed_payments", FALL, cash(10), BONDS, SWAP | {"notional": notional})
    assert figures == pytest.approx(missed) and result.summary["basis"] == "assumed"
    assert any("AA- or better" in note for note in result.provenance.notes)


def test_what_is_stated_is_no_doubt():
    loaded = lst_cli.load_fund(fund(cash(10), BONDS, SWAP | {"initial_margin": 5}, margin={"collateral": []}))
    assert all(doubt.at_end(loaded, end) is loaded for doubt in DOUBTS for end in ENDS)
