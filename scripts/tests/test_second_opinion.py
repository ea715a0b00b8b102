import math

import pytest
import second_opinion
from compact_model import Customer, Kind, Problem, optimum

SEEDS = [0, 1, 2, 3, 9, 10, 11, 18, 19, 20, 38, 54]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_prover_agrees_with_highs(seed):
    comparison = second_opinion.compare(seed)
    assert comparison.is_decided() and comparison.agrees(), comparison


def test_those_seeds_have_every_rule():
    assert {rule for seed in SEEDS for rule in second_opinion.seeded(seed)[1]} == set(second_opinion.RULES)


def test_a_wrong_or_unproven_cost_does_not_agree():
    for proven in (100.001, 99.999, math.nan, math.inf):
        assert not second_opinion.Comparison(0, [], 100, 100, [100, proven]).agrees()


def test_the_model_on_a_line():
    times = [[abs(a - b) for b in (0, 1, 3)] for a in (0, 1, 3)]
    customers = {1: Customer(1, 1, 2, None), 2: Customer(1, 2, 0, 17)}

    def least(capacity=None, driving_weight=0, max_duration=None):
        return optimum(Problem(times, customers, [Kind(1, 0, 0, capacity)], 1, driving_weight, max_duration))[0]

    assert [least(), least(driving_weight=1), least(capacity=1), least(max_duration=7), least(max_duration=3)] == [
        pytest.approx(cost) for cost in (1 + 2 * 5, 11 + 6, 1 + 17, 1 + 17, math.inf)
    ]
