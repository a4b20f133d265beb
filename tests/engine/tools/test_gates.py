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
    queue = run_gate(gate, {day: [day - 1] for day in range(1, len(asked) + 1)}, asked)
    assert queue.paid + queue.cancelled == pytest.approx(sum(asked))
    left = 1.0
    for day in range(1, int(queue.last_day) + 1):
        paid = sum(one.paid for one in queue.payments if one.day == day)
        assert paid <= (day > gate.suspended) * gate.limit * (left if gate.on_current else 1) + 1e-12
        left -= paid
    assert all(one.day > one.request and one.paid > 0 for one in queue.payments)
