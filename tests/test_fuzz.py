import os

import pytest
from fuzz import TARGETS, fuzz

SLOW_TARGETS = {"verify": 12, "lint": 60, "grader": 120}
ONE_IN = 1 if os.environ.get("MOE_SKIP_NOTHING") else 3  # only CI waits for all the inputs


@pytest.mark.parametrize("target", TARGETS)
def test_mutated_examples_give_a_result_or_a_located_error(target):
    count = max(SLOW_TARGETS.get(target, 300) // ONE_IN, 12)
    accepted, faults = fuzz(target, count, seed=0)
    assert faults == [] and accepted > count // 30
