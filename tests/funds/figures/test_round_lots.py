import pytest

from lst_cli.commands.shared.inputs import open_case
from lst_cli.funds.figures.round_lots import round_lots
from tests.helpers import cash, fund, held, write

BOND = {"asset_class": "corporate"}


@pytest.mark.parametrize(
    ("fields", "lot"),
    [
        ({"quantity": 2000}, 450),
        ({"quantity": 2000, "lot_size": 100}, 45_000),
        ({"price": 30}, 30),
        (BOND | {"face_value": 1e6}, 900),
        (BOND | {"face_value": 1e6, "lot_size": 100_000}, 90_000),
        (BOND | {"face_value": 1e6, "quantity": 10_000}, 900),  # ten bonds of 100
        (BOND | {"face_value": 1e6, "quantity": 10}, 90_000),  # a bond can't be split
        (BOND | {"quantity": 1e6}, 900),
        (BOND | {"quantity": 1000}, 900),
        (BOND | {"price": 90}, 0),
        ({}, 0),
    ],
)
def test_the_lot_of_a_position_worth_900_000(fields, lot):
    lots = round_lots(open_case(fund(held("a", 900_000, 1000, **fields), cash(5000, quantity=5000)), {}))
    assert lots.value[:2] == pytest.approx([lot, 0])
    assert [warning.code for warning in lots.provenance.warnings] == ([] if lot else ["no-lot-size"])


def test_a_lot_is_worth_less_after_a_fall():
    path = fund(held("a", 1000, 100, quantity=10), held("b", 9000, 100, face_value=10_000, **BOND))
    case = open_case(path, {"scenario": write("s.yaml", "shocks: [{price_change: -10%}]")})
    assert round_lots(case).value[:2] == pytest.approx([90, 810])
