import pytest
from fuzz import TARGETS, fuzz

SLOW_TARGETS = {"verify": 12, "lint": 60, "grader": 120}


@pytest.mark.parametrize("target", TARGETS)
def test_mutated_examples_give_a_result_or_a_located_error(target):
    count = SLOW_TARGETS.get(target, 300)
    accepted, faults = fuzz(target, count, seed=0)
    assert faults == [] and accepted > count // 30
