import numpy as np
import pytest
from scipy import integrate, stats

import lst_cli
from tests.helpers import codes, column, message, refusal, write

REGISTER = "Investor;Type;Value\nP;pension;300\nQ;retail;100\np;pension;200\nR;insurer;400\nTotal;;1000\n"


def history(header, *rows):
    days = np.busday_offset("2026-03-02", np.arange(len(rows)))
    return write(
        "n.csv", f"date,{header}\n" + "".join(f"{day},{row}\n" for day, row in reversed(list(zip(days, rows))))
    )


def test_historical_var_is_a_rank_and_cvar_the_mean_from_there():
    falls = [step / 100 for step in (3, 9, 1, 7, 5, 2, 10, 4, 8, 6)]
    path = history("units", *(100 * np.cumprod([1, *(1 - fall for fall in falls)])))
    result = lst_cli.redemptions(path, confidence="70%")
    assert [result.summary[key] for key in ("var", "cvar", "worst", "observations")] == pytest.approx(
        [0.07, 0.085, 0.1, 10]
    )
    assert column(result, "worst", "horizons")[1] == pytest.approx(1 - 0.96 * 0.9)
    assert "short-sample" not in codes(result) and "needs at least 100" in message(
        lst_cli.redemptions(path), "short-sample"
    )
    assert lst_cli.redemptions(path, since="2026-03-11").summary["worst"] == pytest.approx(0.08)
    assert "too few for a horizon" in refusal(lst_cli.redemptions, path, horizon=11)


@pytest.mark.parametrize(
    ("header", "rows", "worst"),
    [
        ("net_flow,net_assets", ["0,1000", "-50,1200", "-120,900"], 0.1),
        ("nav,units", ["5,1000", "5.05,980", "20.1,245", "20,245"], 0.02),
        ("nav,units", ["5,1000", "5,--", "5,970"], 0.03),
        ("nav,net assets", ["10,1000", "20,1900"], 0.05),
    ],
)
def test_flows_splits_and_gaps(header, rows, worst):
    assert lst_cli.redemptions(history(header, *rows)).summary["worst"] == pytest.approx(worst)


def test_a_jump_that_is_undone_is_doubted():
    result = lst_cli.redemptions(history("units", 100, 99, 9.9, 99, 98))
    assert result.summary["worst"] == pytest.approx(0.9)
    assert "2026-03-04" in message(result, "suspect-jump") and "the worst 1.01%" in message(result, "suspect-jump")


@pytest.mark.parametrize("probability", [0.005, 0.05, 1])
def test_zero_inflated_beta(probability):
    law = stats.beta(3, 12)

    def quantile(level):
        return law.ppf((level + probability - 1) / probability) if level > 1 - probability else 0

    summary = lst_cli.redemptions(probability=probability, mean=0.2, std=0.1).summary
    assert (summary["var"], summary["cvar"]) == pytest.approx(
        (quantile(0.99), integrate.quad(quantile, 0.99, 1, points=[0.995])[0] / 0.01), rel=1e-5
    )


def test_a_register():
    rates = write("s.yaml", "redemption: {Pension: 30%, other: 10%}")
    summary = lst_cli.redemptions(investors=write("i.csv", REGISTER), scenario=rates).summary
    assert summary == pytest.approx(
        {
            "top_1": 0.5,
            "top_5": 1,
            "top_10": 1,
            "top_1_direct": 0.5,
            "herfindahl": 0.42,
            "investors": 3,
            "redemption": 0.2,
        }
    )


def test_a_nominee_or_a_platform_is_many_investors():
    register = "investor,type,value\nA,Nominee,400\nB,fund platform,300\nC,pension,150\nA,insurer,100\nD,,50\n"
    result = lst_cli.redemptions(investors=write("i.csv", register))
    assert (result.summary["top_1"], result.summary["top_1_direct"]) == (0.5, 0.15) and "15%" in result.answer
