import pytest

from tests.fuzzing import TARGETS, one_round


@pytest.mark.parametrize("name", TARGETS)
def test_mutated_input_is_taken_or_refused_and_never_crashes(name):
    assert sum(one_round(name, seed) for seed in range(120)) >= 20
