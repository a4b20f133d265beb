import pytest

import lst_cli
from lst_cli.limits import regimes
from lst_cli.limits.metrics import known_metrics
from tests.helpers import cash, fund, held, refusal, write

RCR = {"metric": "rcr", "breach": 1}
DRY = "shocks: [{volume_multiplier: 0.1}]"


def scenarios(file, **options):
    return lst_cli.check(file, **options).parameters["scenarios"]


@pytest.mark.parametrize(
    ("options", "rcr"),
    [
        ({}, 5),
        ({"scenario": "baseline"}, 5),
        ({"scenario": "s.yaml"}, 2),
        ({"scenario": "s.yaml", "redemption": 0.5}, 1),
    ],
)
def test_a_flag_beats_the_scenarios_redemption_which_beats_the_funds(options, rcr):
    write("s.yaml", "redemption: 25%")
    file = fund(held("A", 100, 10), redemption="10%")
    assert lst_cli.rcr(file, **options).summary["rcr"] == pytest.approx(rcr)
    assert lst_cli.check(file, **options).tables["checks"]["value"][0] == pytest.approx(rcr)


def test_a_funds_redemption_may_come_from_its_investors():
    write("register.csv", "investor,value\nAlder,40\nBirch,35\nCedar,25\n")
    file = fund(held("A", 100, 10), redemption="top_1", investors="register.csv")
    assert lst_cli.rcr(file).summary["redemption"] == pytest.approx(0.4)


def test_the_scenarios_are_those_listed_anywhere_and_those_that_limits_name():
    write("house/dry.yaml", DRY)
    write("house/inner.yaml", "scenarios: esma-2019")
    write("house/rules.yaml", "scenarios: [dry.yaml]\nlimits: [inner.yaml, {metric: rcr, breach: 1, scenario: mild}]")
    file = fund(cash(100), scenarios=["severe"], limits=["house/rules.yaml"])
    assert scenarios(file) == ["severe", "dry", "esma-2019", "mild"]
    assert scenarios(file, scenario="march-2020") == ["march-2020"]
    assert {"house/rules.yaml", "house/inner.yaml"} <= {one.path for one in lst_cli.check(file).inputs}


def test_a_batch_file_among_a_funds_limits_brings_its_limits_and_scenarios_but_no_data():
    write("dry.yaml", DRY)
    write(
        "night.yaml",
        "funds: [f.yaml]\nscenarios: dry.yaml\nassumptions: [estimated]\nlimits: [{metric: rcr, breach: 2}]",
    )
    result = lst_cli.check(fund(cash(30), held("A", 70, asset_class="equity"), limits="night.yaml"))
    (check,) = result.tables["checks"]
    assert (check["scenario"], check["value"], check["limit"]) == ("dry", 1.5, 2)


def test_one_scenario_that_two_files_list_is_run_once():
    write("house/dry.yaml", DRY)
    write("house/rules.yaml", "scenarios: [dry.yaml, baseline]")
    assert scenarios(fund(cash(100), scenarios=["house/dry.yaml", "baseline"], limits=["house/rules.yaml"])) == [
        "dry",
        "baseline",
    ]


@pytest.mark.parametrize(
    ("terms", "house", "fault"),
    [
        ({"limits": ["gone.yaml"]}, "", "f.yaml, line 2, limits: 'gone.yaml' is neither a file nor a limit"),
        ({"scenarios": ["march2020"]}, "", "Did you mean march-2020?"),
        ({"limits": ["house.yaml"]}, "limits: [house.yaml]", "in a loop"),
        (
            {"limits": ["house.yaml"]},
            "scenario: severe\nlimits: [{metric: rcr, breach: 1}]",
            "Did you mean `scenarios`?",
        ),
        ({"limits": ["house.yaml"]}, "limits:\n- {metric: rcr}", "house.yaml, line 2"),
        ({"scenarios": ["mild", "house.yaml"]}, "name: mild", "two scenarios are called 'mild'"),
        ({"regimes": ["sec-22e5"]}, "", "Did you mean sec-22e4?"),
    ],
)
def test_a_faulty_rulebook_is_refused_by_check_and_by_validate(terms, house, fault):
    write("house.yaml", house)
    file = fund(cash(100), **terms)
    assert fault in refusal(lst_cli.check, file) and fault in refusal(lst_cli.validate, file)


@pytest.mark.parametrize(
    ("terms", "breaches", "told"),
    [
        ({"regimes": ["sec-22e4"], "trade_size": "5%"}, 1, "is 30%, against a ceiling of 15%"),
        ({"regimes": ["sec-22e4"]}, 0, "Not checked: SEC Rule 22e-4, which needs the fund's `trade_size`"),
        ({"regimes": ["aifmd"], "trade_size": "5%"}, 0, "and that is firm"),
        ({"trade_size": "5%"}, 0, "and that is firm"),
    ],
)
def test_a_regime_supplies_limits_only_to_a_fund_that_names_it(terms, breaches, told):
    result = lst_cli.check(fund(cash(70), held("A", 30, 0), **terms))
    assert result.summary["breaches"] == breaches and told in result.answer


def test_a_funds_own_limit_may_tighten_its_regimes_but_not_loosen_it():
    for own, level in (("10%", 0.1), ("50%", 0.15)):
        limits = [{"metric": "sec_illiquid", "breach": own}]
        file = fund(cash(70), held("A", 30, 0), regimes=["sec-22e4"], trade_size="5%", limits=limits)
        assert lst_cli.check(file).tables["checks"].where(metric="sec_illiquid")["limit"] == [level]


def test_a_regime_with_a_metric_of_its_own_is_one_file(tmp_path, monkeypatch):
    write(
        "more/concentration.py",
        """
from lst_cli.limits.gauge import Metric
from lst_cli.limits.regimes import Regime
from lst_cli.models.limits import Limit

LARGEST = Metric(key="largest", name="the largest holding", meaning="", measure=lambda gauge: gauge.case.weights.max())
REGIMES = [Regime(key="ten", title="Ten", metrics=[LARGEST], limits=lambda _: [Limit(metric="largest", breach="10%")])]
""",
    )
    monkeypatch.setattr(regimes, "__path__", [*regimes.__path__, str(tmp_path / "more")])
    catalogues = (regimes.known_regimes, known_metrics)
    try:
        for catalogue in catalogues:
            catalogue.cache_clear()
        file = fund(cash(40), held("A", 60, 100), regimes=["ten"])
        result = lst_cli.check(file)
        assert result.summary["breaches"] == 1 and "largest holding is 60%" in result.answer
    finally:
        for catalogue in catalogues:
            catalogue.cache_clear()
