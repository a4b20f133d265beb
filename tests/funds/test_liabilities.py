import numpy as np
import pytest

import lst_cli
from tests.helpers import cash, fund, refusal, write

REGISTER = "Investor;Type;Value\nP;pension;300\nQ;retail;100\np;pension;200\nR;insurer;400\nTotal;;1000\n"


def history(header, *rows):
    days = np.busday_offset("2026-03-02", np.arange(len(rows)))
    return write(
        "n.csv", f"date,{header}\n" + "".join(f"{day},{row}\n" for day, row in reversed(list(zip(days, rows))))
    )


@pytest.mark.parametrize(
    ("wanted", "rate"),
    [
        ("top_1", 0.5),
        ("worst", 0.1),
        ("var50", 0.05),
        ("cvar50", 0.075),
        ({"pension": 0.3, "retail": 0, "insurer": 0.1}, 0.19),
    ],
)
def test_a_redemption_drawn_from_the_funds_data(wanted, rate):
    path = fund(cash(1), investors=write("i.csv", REGISTER), flows=history("units", 100, 100, 95, 90))
    assert lst_cli.rcr(path, redemption=wanted, horizon=2).summary["redemption"] == pytest.approx(rate)


def test_a_drawn_redemption_is_never_guessed():
    assert "`flows: FILE`" in refusal(lst_cli.rcr, fund(cash(1)), redemption="var99")
    assert "'insurer'" in refusal(
        lst_cli.rcr, fund(cash(1), investors=write("i.csv", REGISTER)), redemption={"pension": 0.3, "retail": 0}
    )
