import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, read, write


@pytest.mark.parametrize(
    ("scenario", "sector", "change"),
    [
        ("march-2020", "Energy", -0.56),
        ("march-2020", "financial services", -0.43),
        ("march-2020", "Shipping", -0.34),
        ("dash-for-cash", "Consumer Staples", -0.05),
        ("financial-crisis-2008", "Real Estate", -0.47),
    ],
)
def test_shares_fall_by_sector(scenario, sector, change):
    path = fund(held("A", 100, 10, asset_class="equity", sector=sector))
    assert lst_cli.rcr(path, scenario=scenario).summary["nav_change"] == pytest.approx(change)


@pytest.mark.parametrize(
    ("rules", "fields", "traded"),
    [
        ("indicative", {}, [0.4e6, 20e6, 1e9]),
        ("estimated", {"segment": "small_cap"}, [0.2e6, 2e6, 20e6]),
        ("estimated", {"outstanding": 1e12}, [1e9, 5e9, 20e9]),
    ],
)
def test_the_range_of_a_guessed_volume(rules, fields, traded):
    path = fund(held("A", 1e11, asset_class="equity", settlement_days=0, **fields))
    found = lst_cli.rcr(path, assumptions=rules, horizon=1).tables["assumption_range"]["rcr"]
    assert found == pytest.approx([0.1 * value / 2e10 for value in traded])


@pytest.mark.parametrize(
    ("header", "cell", "capacity", "warned"),
    [
        ("Market Cap", "2000000", 1000, False),
        ("Market Capitalisation (USD m)", "2", 1000, False),
        ("Mkt Cap (EUR)", "2M", 2000, False),
        ("Mkt Cap (JPY)", "2M", 2e6, False),
        ("Market Cap", "Large Cap", 2e6, False),
        ("Market Cap", "2", 2e6, True),
    ],
)
@pytest.mark.parametrize("in_market_data", [False, True])
def test_a_volume_from_the_market_capitalisation(header, cell, capacity, warned, in_market_data):
    table = f"id,Asset Class,Market Value (USD),{header}\nA,Equity,100,{cell}\n"
    options = {"assumptions": "estimated", "fx": ["EUR=2"]}
    if in_market_data:
        options["market_data"] = write("m.csv", table.replace("Market Value (USD)", "Close"))
        table = "id,Asset Class,Market Value (USD)\nA,Equity,100\n"
    result = read(table, **options)
    assert column(result, "daily_capacity") == pytest.approx([capacity])
    assert codes(result) & {"market-cap-too-small", "unreadable-cells"} == (
        {"market-cap-too-small"} if warned else set()
    )


def test_an_issuers_capitalisation_is_not_its_bonds_size():
    result = read("id,Asset Class,Market Value,Market Cap\nA,sovereign,100,9e12\n", assumptions="estimated")
    assert column(result, "daily_capacity") == [1e6]
