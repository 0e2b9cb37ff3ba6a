import pytest
from fuzz import TARGETS, fuzz


@pytest.mark.parametrize("target", TARGETS)
def test_mutated_examples_give_a_result_or_a_located_error(target):
    count = 20 if target == "verify" else 300
    accepted, faults = fuzz(target, count, seed=0)
    assert faults == [] and accepted > count // 30
