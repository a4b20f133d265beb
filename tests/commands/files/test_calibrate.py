import math
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import yaml

import lst_cli
from lst_cli.commands.files.calibrate import calibrate
from tests.helpers import codes, column, fund, message, refusal, write

DAY = date(2026, 3, 31)


def bonds(count=40, noise=0.0, prefix="B", **fixed):
    """Bonds that trade 2m · size^1.1 · age^−0.6 a day, at a half spread of 5 bp · term^0.4."""
    random, rows = np.random.default_rng(3), []
    for number in range(count):
        size, since, until = random.uniform(0.2, 4), int(random.integers(0, 4000)), int(random.integers(200, 9000))
        row = {
            "id": f"{prefix}{number}",
            "date": DAY,
            "issuer": f"Issuer {number % 12}",
            "rating": "A",
            "outstanding": size * 1e9,
            "issue_date": DAY - timedelta(since),
            "maturity": DAY + timedelta(until),
            "daily_traded_value": 2e6 * size**1.1 * (1 + since / 365.25) ** -0.6 * random.lognormal(0, noise),
            "half_spread": 5e-4 * (until / 365.25) ** 0.4,
        }
        rows.append(row | fixed)
    return rows


def desk(rows, without=(), name="d.csv"):
    fields = [field for field in rows[0] if field not in without]
    return write(name, "\n".join([",".join(fields), *(",".join(str(row[field]) for field in fields) for row in rows)]))


def coefficients(result, group="corporate investment_grade"):
    return {(row["field"], row["term"]): row["value"] for row in result.tables["coefficients"] if row["group"] == group}


LAW = {
    ("daily_traded_value", "base"): 2e6,
    ("daily_traded_value", "size"): 1.1,
    ("daily_traded_value", "age"): -0.6,
    ("half_spread", "base"): 5e-4,
    ("half_spread", "term"): 0.4,
}


def test_the_law_that_made_the_data_is_found():
    result = calibrate(desk(bonds()))
    assert coefficients(result) == pytest.approx(LAW) and result.summary["error"] == pytest.approx(0, abs=1e-9)
    assert [chart.kind for chart in result.exhibits()[2:]] == ["scatter", "scatter"] and not result.warnings


def test_the_bundled_set_is_measured_on_the_same_bonds():
    rows = bonds()
    sizes_and_ages = [(row["outstanding"] / 1e9, 1 + (DAY - row["issue_date"]).days / 365.25) for row in rows]
    misses = [math.log(2 / 5.49 * size**-0.1 * age**-0.02) for size, age in sizes_and_ages]
    assert calibrate(desk(rows)).summary["estimated_error"] == pytest.approx(np.sqrt(np.mean(np.square(misses))))
    assert calibrate("d.csv", currency="EUR").summary["estimated_error"] is None
    assert calibrate("d.csv", currency="EUR", fx="USD=1").summary == pytest.approx(calibrate("d.csv").summary)


def test_the_rows_of_an_id_are_averaged_with_their_zeros_in_any_order():
    rows = bonds(noise=0.3)
    whole = coefficients(calibrate(desk(rows)))
    rows += [row | {"daily_traded_value": 0} for row in rows]
    result = calibrate(desk(rows))
    assert coefficients(result) == pytest.approx(whole | {key: whole[key] / 2 for key in list(LAW)[:1]})
    assert result.summary == calibrate(desk(rows[::-1])).summary and result.summary["observations"] == 40


def test_bonds_that_never_traded_lower_the_base():
    result = calibrate(desk(bonds() + bonds(10, prefix="Z", daily_traded_value=0)), write="house.yaml")
    assert coefficients(result)["daily_traded_value", "base"] == pytest.approx(1.6e6)
    assert result.summary["no_volume"] == 10
    assert yaml.safe_load(Path("house.yaml").read_text())["rules"][1]["range"] == [0, 1.25]


def test_each_grade_has_its_own_fit_and_a_small_one_is_named():
    junk = [row | {"daily_traded_value": row["daily_traded_value"] / 4} for row in bonds(prefix="J", rating="Ba1")]
    result = calibrate(desk(bonds(rating="BBB-") + junk + bonds(29, prefix="U", rating="")))
    assert coefficients(result, "corporate high_yield")["daily_traded_value", "base"] == pytest.approx(5e5)
    assert coefficients(result) == pytest.approx(LAW)
    assert "corporate unrated (29 ids)" in message(result, "group-too-small")


def test_a_term_that_the_table_lacks_is_left_out():
    result = calibrate(desk(bonds(), without=("issue_date", "maturity", "date", "issuer")))
    assert [term for _, term in coefficients(result)] == ["base", "size", "base"]
    assert "On bonds left out" in result.answer and "no better than a flat guess" in result.answer


def test_bonds_that_lack_a_term_are_left_out_by_name():
    result = calibrate(desk(bonds() + bonds(1, prefix="X", outstanding="", daily_traded_value=7)))
    assert coefficients(result) == pytest.approx(LAW) and "X0" in message(result, "bonds-left-out")


def test_the_file_serves_only_its_own_class_and_grade():
    result = calibrate(desk(bonds(), name="it's: #1.csv"), write="house.yaml")
    bond = {"asset_class": "corporate", "market_value": 1e6, "outstanding": 2e9, "issue_date": DAY, "rating": "AA"}
    others = [
        {"rating": "BB"},
        {"rating": "NR"},
        {"restricted": True},
        {"asset_class": "sovereign"},
        {"segment": "private"},
    ]
    fund(*(bond | other | {"id": f"p{number}"} for number, other in enumerate([{}, *others])), as_of=DAY)
    capacities = column(lst_cli.validate("f.yaml", assumptions="house.yaml"), "daily_capacity")
    assert capacities == pytest.approx([2e5 * 2**1.1, 0, 0, 0, 0, 0], rel=1e-5)
    assert "--assumptions house.yaml --assumptions estimated" in result.answer
    sizes = [row["outstanding"] / 1e9 for row in bonds()]
    assert f"sizes of {min(sizes):.3g} to {max(sizes):.3g}bn" in Path("house.yaml").read_text()


def test_no_file_is_overwritten_unasked():
    write("house.yaml", "mine")
    assert "--overwrite" in refusal(calibrate, desk(bonds()), write="house.yaml")
    assert Path("house.yaml").read_text() == "mine"
    calibrate("d.csv", write="house.yaml", overwrite=True)
    assert "rules:" in Path("house.yaml").read_text()
    assert "is an input" in refusal(calibrate, write("o.yaml", "file: d.csv"), write="o.yaml", overwrite=True)


def scaled(**factors):
    return [row | {field: row[field] * factor for field, factor in factors.items()} for row in bonds()]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (bonds(29), "at least 30"),
        (bonds(daily_traded_value=0, half_spread=""), "0 of 40 ids traded"),
        (bonds(outstanding=5e8), "size doesn't vary"),
        (scaled(outstanding=50), "6bn at most"),
        (bonds(issue_date=DAY), "age doesn't vary"),
        (bonds(maturity=date(2030, 1, 1)), "term doesn't vary"),
        (bonds(date=""), "--as-of"),
        (bonds() + bonds(1, prefix="M", outstanding=500), "line 42, outstanding: an issue of 500"),
        (scaled(outstanding=1e-3, daily_traded_value=1e-3), "median issue"),
        (scaled(daily_traded_value=1e-6), "another unit"),
        (scaled(daily_traded_value=2e-3), "of its issue a day"),
        (scaled(half_spread=100), "median half spread"),
        (bonds(asset_class="Widgets"), "'Widgets'"),
        (bonds() + bonds(1, id=""), "has figures but no id"),
        (bonds(daily_traded_value=-5), "daily_traded_value"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(rows, cause):
    assert cause in refusal(calibrate, desk(rows), write="house.yaml") and not Path("house.yaml").exists()


def test_options_for_the_table_go_in_yaml():
    desk(bonds(outstanding=5e8), without=["date"])
    result = calibrate(write("d.yaml", "{file: d.csv, columns: {outstanding: none}}"), as_of=DAY)
    assert ("daily_traded_value", "size") not in coefficients(result)
    assert [one.path for one in result.inputs[:2]] == ["d.yaml", "d.csv"]


def test_a_vendors_headers_scales_and_currency():
    lines = [
        f"{row['id']};{row['outstanding'] / 1e6};{row['issue_date']};{row['maturity']};{row['daily_traded_value']};"
        f"{row['half_spread'] * 2e4}".replace(".", ",")
        for row in bonds()
    ]
    write(
        "d.csv", "\n".join(["Security ID;Amount Outstanding (EUR mn);Accrual Date;Maturity;ADTV;Bid-Ask (bp)", *lines])
    )
    result = calibrate("d.csv", as_of=DAY)
    assert coefficients(result, "corporate unrated") == pytest.approx(LAW) and result.currency == "EUR"
    assert "--currency says GBP" in refusal(calibrate, "d.csv", as_of=DAY, currency="GBP")


def test_an_id_that_stands_for_several_bonds_is_pointed_out():
    assert "id-reused" in codes(calibrate(desk(bonds() + bonds(1, maturity=date(2070, 1, 1)))))


@pytest.mark.parametrize(("label", "served"), [("municipal", [0, 0, 1]), ("sovereign", [1, 1, 0])])
def test_a_fit_to_government_bonds_never_serves_municipal_ones_nor_the_reverse(label, served):
    calibrate(desk(bonds(asset_class=label)), write="house.yaml")
    bond = {"asset_class": "sovereign", "market_value": 1e6, "outstanding": 1e9, "issue_date": DAY, "rating": "AA"}
    others = [{}, {"segment": "treasury"}, {"segment": "municipal"}]
    fund(*(bond | other | {"id": f"p{number}"} for number, other in enumerate(others)), as_of=DAY)
    capacities = column(lst_cli.validate("f.yaml", assumptions="house.yaml"), "daily_capacity")
    assert capacities == pytest.approx([2e5 * one for one in served], rel=1e-5)


def test_municipal_bonds_among_other_sovereigns_get_a_warning():
    rows = bonds(asset_class="municipal") + bonds(prefix="G", asset_class="sovereign")
    assert "mixed-sovereigns" in codes(calibrate(desk(rows)))


def test_a_bond_whose_isin_is_on_only_some_rows_counts_once():
    rows = [row | {"isin": f"XS{number:010d}"} for number, row in enumerate(bonds())]
    result = calibrate(desk(rows + [row | {"isin": "", "daily_traded_value": 0} for row in rows]))
    assert (result.summary["observations"], result.summary["no_volume"]) == (40, 0)
    assert coefficients(result)["daily_traded_value", "base"] == pytest.approx(1e6)


def test_a_column_that_the_fit_lacks_is_named_beside_those_not_read():
    rows = [row | {"Flow": row["daily_traded_value"]} for row in bonds()]
    warning = message(calibrate(desk(rows, without=["daily_traded_value"])), "column-not-read")
    assert "daily_traded_value" in warning and "'Flow'" in warning
    assert "column-not-read" not in codes(calibrate(desk(rows)))


def test_a_volume_stands_in_for_a_traded_value_that_is_missing():
    rows = [row | {"ADV": 2 * row["daily_traded_value"]} for row in bonds()]
    result = calibrate(desk(rows, without=["daily_traded_value"]))
    assert coefficients(result)["daily_traded_value", "base"] == pytest.approx(4e6)
    assert "volume-as-money" in codes(result)
    assert coefficients(calibrate(desk(rows))) == pytest.approx(LAW)
