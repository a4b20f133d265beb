import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, refusal, write

LAW = {"daily_traded_value": {"base": 1e6, "size": 2, "age": -1, "term": 1}}
KNOWN = {"outstanding": 2e9, "issue_date": "2022-06-30", "maturity": "2030-06-30"}  # age 5, term 4


def validated(fields, assumptions, **terms):
    return lst_cli.validate(fund(held("X", 1e7, **fields), as_of="2026-06-30", assumptions=assumptions, **terms))


def traded(fields, assumptions, **terms):
    return 10 * column(validated(fields, assumptions, **terms), "daily_capacity")[0]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (KNOWN, 1e6 * 4 / 5 * 4),
        (KNOWN | {"outstanding": 9e9}, 1e6 * 36 / 5 * 4),
        (KNOWN | {"face_value": 2e7}, 1e6 / 5 * 4),
        (KNOWN | {"issue_date": "2027-01-01"}, 1e6 * 4 * 4),
        (KNOWN | {"maturity": "2026-07-01"}, 1e6 * 4 / 5 * 0.25),
        ({"outstanding": 2e9}, 7),
        (KNOWN | {"daily_traded_value": 50}, 50),
    ],
)
def test_a_formula_and_the_rule_after_it(fields, expected):
    assert traded(fields, [LAW, {"daily_traded_value": 7}]) == pytest.approx(expected)


def test_a_formula_sees_what_a_later_rule_fills_and_says_that_it_was_assumed():
    result = validated({"issue_date": "2022-06-30", "maturity": "2030-06-30"}, [LAW, {"outstanding": 2e9}])
    row = result.tables["positions"][0]
    assert row["daily_capacity"] == pytest.approx(320_000) and row["terms"] == "size 2 (assumed), age 5, term 4"
    assert row["rule"] == "f.yaml, rule 1: all positions"


def test_a_set_in_another_currency_converts_the_size_and_the_result():
    own = write("own.yaml", "currency: USD\nrules: [{daily_traded_value: {base: 1e6, size: 2}}]")
    assert traded({"outstanding": 2e10}, [own], currency="SEK", fx_rates={"USD": 10}) == pytest.approx(4e7)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"asset_class": "corporate", "restricted": True}, 0),
        ({"asset_class": "equity", "segment": "private"}, 0),
        ({"asset_class": "corporate", "maturity": "2026-06-29"}, 0),
        ({"asset_class": "sovereign", "segment": "treasury", "outstanding": 1e10}, 9e7),
        ({"asset_class": "sovereign", "segment": "treasury"}, 3e8),
        ({"asset_class": "securitized", "segment": "agency_mbs", "outstanding": 1e9}, 1e8),
        ({"asset_class": "sovereign", "segment": "agency", "outstanding": 1e9}, 2.4e6),
        ({"asset_class": "sovereign", "segment": "agency"}, 1.8e6),
        ({"asset_class": "sovereign", "segment": "municipal", "outstanding": 1e8}, 2.9e5),
        ({"asset_class": "sovereign", "segment": "municipal", "rating": "AAA"}, 1e5),
        ({"asset_class": "securitized", "outstanding": 1e9}, 1e6),
        ({"asset_class": "securitized"}, 2.5e5),
        ({"asset_class": "sovereign", "outstanding": 1e10}, 5e7),
        ({"asset_class": "sovereign", "rating": "AA"}, 2e8),
        ({"asset_class": "sovereign"}, 1e7),
        ({"asset_class": "corporate", "segment": "money_market"}, 2e7),
        ({"asset_class": "corporate", "segment": "covered"}, 1e7),
        ({"asset_class": "corporate", "rating": "BB+", **KNOWN}, 2.57e6 * 2**1.01 * 5**-0.63),
        ({"asset_class": "corporate", "rating": "BBB-", **KNOWN}, 5.49e6 * 2**1.2 * 5**-0.58),
        ({"asset_class": "corporate", "outstanding": 1e8}, 5.49e6 * 0.1**1.2 * 4**-0.58),
        ({"asset_class": "corporate", "issue_date": "2022-06-30"}, 5.49e6 * 0.75**1.2 * 5**-0.58),
        ({"asset_class": "equity"}, 2e7),
    ],
)
def test_the_bundled_estimates(fields, expected):
    assert traded(fields, ["estimated"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rating", "spread", "low"), [("A", 4.58e-4 * 4**0.44, 0.3), ("NR", 15e-4, 0.17), ("B", 40e-4, 0.17)]
)
def test_estimated_spreads_and_ranges(rating, spread, low):
    result = validated({"asset_class": "corporate", "rating": rating, **KNOWN}, ["estimated"])
    assert column(result, "half_spread") == pytest.approx([spread]) and column(result, "cautious", "rules") == [low]
    assert result.summary["assumed_weight"] == 1 and ("unrated-assumed" in codes(result)) is (rating == "NR")


def test_an_assumed_size_is_in_the_answer_unless_the_bond_has_its_own_volume():
    assert "amount outstanding" in validated({"asset_class": "corporate"}, ["estimated"]).answer
    assert (
        "amount outstanding"
        not in validated({"asset_class": "corporate", "days_to_liquidate": 3}, ["estimated"]).answer
    )


def test_only_bundled_sets_refuse_a_restricted_holding_a_market():
    restricted = {"asset_class": "equity", "restricted": True}
    assert traded(restricted, ["indicative"]) == 0
    assert traded(restricted, ["indicative", {"daily_traded_value": 70}]) == 70


def test_us_government_paper_takes_the_sovereigns_rating_before_any_assumed_one():
    result = validated({"asset_class": "securitized", "segment": "agency_mbs"}, [{"rating": "BB"}])
    assert column(result, "rating") == ["AA+"] and any("United States" in note for note in result.assumptions)


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"assumptions": [{"daily_traded_value": {"size": 1}}]}, "needs a `base`"),
        ({"assumptions": [{"daily_traded_value": {"base": 1, "sise": 1}}]}, "Did you mean size"),
        ({"assumptions": [{"half_spread": {"base": 4.58, "term": 1}}]}, "did you mean 4.58%"),
        ({"assumptions": [{"daily_traded_value": 1, "range": [2, 0.5]}]}, "from at most 1"),
        ({"overrides": [{"daily_traded_value": {"base": 1}}]}, "overrides.daily_traded_value"),
    ],
)
def test_bad_rules(terms, said):
    assert said in refusal(lst_cli.validate, fund(held("X", 1), **terms))


def test_a_rate_is_asked_for_only_if_a_rule_with_an_amount_applies():
    assert column(validated({"asset_class": "property"}, ["estimated"], currency="EUR"), "daily_capacity")[0] > 0
    assert "--fx USD=RATE" in refusal(validated, {"asset_class": "equity"}, ["estimated"], currency="EUR")
