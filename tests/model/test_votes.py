import pytest

from assistant.model.constants import every_state, in_at_least


@pytest.mark.parametrize("inputs", range(1, 11))
def test_a_vote_is_counted_in_every_state_at_once(inputs):
    for count in range(1, inputs + 1):
        # An input is true in the states whose number lacks its bit.
        states = (n for n in range(1 << inputs) if inputs - n.bit_count() >= count)
        assert in_at_least(count, every_state(inputs)) == sum(1 << n for n in states)
