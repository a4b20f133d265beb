import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.measures.reverse import VolumeTest, breaking_redemption
from tests.reference import books, policies, rates, slow_rcr, thinner

days = st.integers(1, 12)


minima = st.sampled_from([0.25, 0.8, 1, 1, 1.5])


@given(books, policies, days, minima, st.sampled_from([0, 0.05]))
def test_the_breaking_redemption_run_forward_gives_the_minimum(book, policy, day, minimum, other):
    found = breaking_redemption(book.portfolio(), policy, day, minimum, other * book.net_assets)

    def forward(rate):
        return slow_rcr(book, policy, (rate + other) * book.net_assets, day)

    if found.status == "already_breached":
        assert forward(1e-6) < minimum
        return
    edge = found.value if found.status == "found" else 1
    assert min(forward(edge * step / 8) for step in range(1, 9)) >= minimum - 1e-9
    if found.status == "found":
        assert forward(edge) == pytest.approx(minimum)
        assert forward(edge + 1e-5) < minimum


@given(books, policies, days, minima, rates)
def test_the_breaking_volume_run_forward_gives_the_minimum(book, policy, day, minimum, rate):
    outflow = rate * book.net_assets
    found = VolumeTest(book.portfolio(), policy, outflow, minimum).on(day)

    def forward(multiplier):
        return slow_rcr(thinner(book, multiplier), policy, outflow, day)

    if found.status == "found":
        assert forward(found.value) == pytest.approx(minimum)
        assert forward(found.value * 0.999) < minimum
    else:
        assert forward(0) >= minimum - 1e-9 if found.status == "survives" else forward(1) < minimum
