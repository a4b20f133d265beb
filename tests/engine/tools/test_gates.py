import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.tools.gates import Gate, run_gate

requests = st.lists(st.sampled_from([0.01, 0.05, 0.2]), min_size=1, max_size=4)


@given(
    requests,
    st.builds(
        Gate, st.sampled_from([0.01, 0.03, 0.5]), st.booleans(), st.booleans(), st.booleans(), st.sampled_from([0, 2])
    ),
)
def test_a_gate_loses_nothing_and_lets_no_more_through(asked, gate):
    queue = run_gate(gate, range(1, len(asked) + 1), asked)
    assert queue.paid + queue.cancelled == pytest.approx(sum(asked))
    left = 1.0
    for day in range(1, int(queue.last_day) + 1):
        paid = sum(one.paid for one in queue.payments if one.day == day)
        assert paid <= (day > gate.suspended) * gate.limit * (left if gate.on_current else 1) + 1e-12
        left -= paid
    assert all(one.day > one.request and one.paid > 0 for one in queue.payments)


def test_an_order_waits_for_the_next_dealing_day():
    queue = run_gate(Gate(0.05, carries=False, interval=5), [6, 2, 5], [0.01, 0.04, 0.03])
    assert queue.payments == [(1, 5, 0.04), (2, 5, pytest.approx(0.01)), (0, 10, 0.01)]
    assert queue.cancelled == pytest.approx(0.02)


def test_a_queue_too_long_to_list_clears_on_a_dealing_day():
    assert run_gate(Gate(1e-5, interval=21), [21], [0.5]).last_day == 21 * 50_000
