import math

import pytest

import lst_cli
from lst_cli.core import bundled
from lst_cli.models.asset_classes import ASSET_CLASSES
from tests.helpers import column, fund, held, write


@pytest.mark.parametrize("name", [name for name in bundled.names("scenarios") if name != "baseline"])
def test_each_bundled_scenario_is_sourced_and_shocks_every_class(name, lst):
    terms = lst_cli.load_scenario(name).terms
    assert terms.source
    for basis, source in [(shock.basis, shock.source) for shock in terms.shocks] + [
        (terms.fx_basis, terms.fx_source)
    ] * len(terms.fx):
        assert basis == ("assumed" if source.startswith("assumption") else "measured")
        assert basis == "assumed" or "second-hand" in source or "primary" in source
    path = fund(*(held(kind, 100, 1, asset_class=kind) for kind in ASSET_CLASSES if kind != "cash"))
    copy = write("copy.yaml", lst(f"scenarios {name}").out)
    capacities = column(lst_cli.rcr(path, scenario=name), "daily_capacity")
    assert max(capacities) < 1 and capacities == column(lst_cli.rcr(path, scenario=copy), "daily_capacity")


@pytest.mark.parametrize(
    ("name", "rates", "investment_grade", "high_yield", "dollar", "shares"),
    [
        ("financial-crisis-2008", -121, 307, 1328, 0.083, -0.30),
        ("march-2020", -80, 299, 730, 0.08, -0.34),
        ("dash-for-cash", 64, 115, 236, 0.06, -0.13),
    ],
)
def test_the_episodes_move_each_market_as_measured(name, rates, investment_grade, high_yield, dollar, shares):
    def left(**fields):
        return lst_cli.rcr(fund(held("X", 1, 1, **fields)), scenario=name).summary["net_assets"]

    def bond(change):
        return pytest.approx(math.exp(-5 * change / 1e4))

    assert left(asset_class="sovereign", duration=5) == bond(rates)
    assert left(asset_class="securitized", segment="agency_mbs", duration=5) == bond(rates)
    assert left(asset_class="corporate", rating="BBB-", duration=5) == bond(rates + investment_grade)
    assert left(asset_class="corporate", rating="BB+", duration=5) == bond(rates + high_yield)
    assert left(asset_class="equity", currency="EUR") == pytest.approx((1 + shares) / (1 + dollar))
