import lst_cli
from tests.helpers import codes, column, fund, held, message, refusal, write


def test_a_lower_source_never_displaces_a_higher_one():
    write("m.csv", "id,daily_traded_value\nover,7000\nown,7000\nmarket,7000\n")
    rules = [{"where": {"id": "first"}, "days_to_liquidate": 50}, {"daily_traded_value": 10}]
    positions = [
        held("over", 100, 9),
        held("own", 100, days_to_liquidate=5),
        held("market", 100),
        held("first", 100),
        held("last", 100),
    ]
    result = lst_cli.validate(
        fund(
            *positions,
            market_data="m.csv",
            assumptions=rules,
            overrides=[{"where": {"id": "over"}, "days_to_liquidate": 2, "reason": "desk"}],
        )
    )
    assert column(result, "daily_capacity") == [50, 20, 700, 2, 1]
    assert column(result, "capacity_source")[::2] == [
        "days_to_liquidate from an override",
        "daily_traded_value from m.csv",
        "daily_traded_value, assumed in f.yaml",
    ]
    assert result.summary["assumed_weight"] == 0.4 and "(desk)" in message(result, "override")


def test_overrides_mend_a_class_a_ticker_and_a_price():
    write("m.csv", "ticker,daily_traded_value\nNEW,500\n")
    overrides = [{"where": {"id": "mmf"}, "asset_class": "cash"}, {"where": {"id": "a"}, "ticker": "NEW", "price": 5}]
    result = lst_cli.validate(
        fund(
            held("mmf", 1, asset_class="equity"),
            {"id": "a", "quantity": 10, "price": 2},
            market_data="m.csv",
            overrides=overrides,
        )
    )
    assert (column(result, "daily_capacity"), result.summary["net_assets"]) == ([None, 50], 51)


def test_a_bond_fund_is_led_to_the_bundled_assumptions():
    path = fund(
        held("ig", 1e8, asset_class="corporate"), held("hy", 1e8, asset_class="corporate", rating="B"), currency="EUR"
    )
    assert "--assumptions estimated" in message(lst_cli.rcr(path), "no-liquidity-data")
    assert "--fx USD=RATE" in refusal(lst_cli.rcr, path, assumptions="indicative")
    assert column(lst_cli.validate(path, assumptions="indicative", fx="USD=0.5"), "daily_capacity") == [
        150_000,
        100_000,
    ]
    assert "turnover-without-outstanding" in codes(
        lst_cli.validate(path, assumptions=write("r.yaml", "rules: [{turnover: 1%}]"))
    )
