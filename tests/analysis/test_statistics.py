from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from vrpbench.analysis.statistics import wilcoxon
from vrpbench.analysis.statistics.corrections import adjusted
from vrpbench.analysis.statistics.friedman import friedman
from vrpbench.analysis.statistics.wilcoxon import signed_rank

samples = st.lists(st.integers(-4, 4), min_size=1, max_size=11)


@given(samples)
def test_p_values_agree_with_enumeration_with_ties_and_zeros(differences):
    signed = np.array([each for each in differences if each])
    ranks = stats.rankdata(np.abs(signed))
    observed = abs(ranks @ np.sign(signed))
    extreme = [abs(ranks @ signs) >= observed for signs in product((-1, 1), repeat=len(ranks))]
    assert signed_rank(differences).p_value == pytest.approx(np.mean(extreme))


@given(samples)
def test_noise_breaks_no_tie(differences):
    noisy = [(0.1 * each + k / 7) - k / 7 for k, each in enumerate(differences)]
    noisy, clean = signed_rank([each + 1e-13 for each in noisy]), signed_rank(differences)
    assert (noisy.p_value, noisy.ties, noisy.effect) == (clean.p_value, clean.ties, clean.effect)


@given(samples)
def test_the_shift_is_the_median_of_the_pairwise_means(differences):
    means = [(a + b) / 2 for a, b in combinations_with_replacement(differences, 2)]
    assert signed_rank(differences).shift == pytest.approx(np.median(means))


def test_the_example_of_hollander_and_wolfe():
    test = signed_rank([-0.952, 0.147, -1.022, -0.43, -0.62, -0.59, -0.49, 0.08, -0.01])
    assert (test.p_value, test.shift) == pytest.approx((0.0390625, -0.46))
    assert test.interval == pytest.approx((-0.786, -0.01))


def test_five_pairs_give_no_interval_and_no_significance():
    test = signed_rank([1, 2, 3, 4, 5])
    assert (test.least_p, test.interval) == (0.0625, None)


def test_the_approximation_for_large_samples_is_close(monkeypatch):
    differences = np.random.default_rng(1).normal(0.1, 1, 300).round(1)
    exact = signed_rank(differences)
    monkeypatch.setattr(wilcoxon, "MOST_EXACT", 10)
    rough = signed_rank(differences)
    assert (exact.exact, rough.exact) == (True, False)
    assert (rough.p_value, *rough.interval) == pytest.approx(
        (exact.p_value, *exact.interval), abs=0.002
    )


def test_corrections():
    assert adjusted([0.04, 0.01, 0.03], "holm") == pytest.approx([0.06, 0.03, 0.06])
    assert adjusted([0.4, 0.01, 0.03], "bonferroni") == pytest.approx([1, 0.03, 0.09])


@pytest.mark.parametrize("variants", [2, 11])
def test_equal_solvers_give_false_findings_within_the_level(variants):
    rng, studies, corrected, raw = np.random.default_rng(0), 400, 0, 0
    for _ in range(studies):
        gaps = rng.poisson(2, (variants, 12, 3)).mean(axis=2) * rng.choice([0.1, 1], 12)
        p_values = [signed_rank(other - gaps[0]).p_value for other in gaps[1:]]
        corrected += min(adjusted(p_values, "holm")) <= 0.05
        raw += min(p_values) <= 0.05
    assert corrected <= 0.05 * studies
    assert raw > (0.15 * studies if variants > 2 else 0)


def test_friedman_agrees_with_scipy_and_with_demsars_table():
    gaps = np.random.default_rng(0).integers(0, 4, (14, 4)) + np.array([0, 0, 1, 1])
    test, theirs = friedman(gaps), stats.friedmanchisquare(*gaps.T)
    assert (test.statistic, test.p_value) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert test.critical_difference == pytest.approx(1.25, abs=0.005)


def test_friedman_with_many_ties_is_not_fooled_by_its_approximation():
    test = friedman([[0, 0, 1]] * 3 + [[0, 0, 0]] * 9)
    assert test.p_value < 0.05
    assert test.p_permutation == pytest.approx(1 / 9, abs=0.01)


def test_a_p_value_is_never_zero():
    assert 0 < signed_rank(range(1, 5000)).p_value < 1e-300
