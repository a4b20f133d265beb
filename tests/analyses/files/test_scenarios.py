import pytest

import lst_cli
from lst_cli.core import bundled
from lst_cli.models.asset_classes import ASSET_CLASSES
from tests.helpers import column, fund, held, write


@pytest.mark.parametrize("name", [name for name in bundled.names("scenarios") if name != "baseline"])
def test_each_bundled_scenario_is_sourced_and_shocks_every_class(name, lst):
    terms = lst_cli.load_scenario(name).terms
    assert terms.source
    for basis, source in [(shock.basis, shock.source) for shock in terms.shocks] + [(terms.fx_basis, terms.fx_source)] * len(terms.fx):
        assert basis == ("assumed" if source.startswith("assumption") else "measured")
        assert basis == "assumed" or "second-hand" in source or "primary" in source
    path = fund(*(held(kind, 100, 1, asset_class=kind) for kind in ASSET_CLASSES if kind != "cash"))
    copy = write("copy.yaml", lst(f"scenarios {name}").out)
    capacities = column(lst_cli.rcr(path, scenario=name), "daily_capacity")
    assert max(capacities) < 1 and capacities == column(lst_cli.rcr(path, scenario=copy), "daily_capacity")
