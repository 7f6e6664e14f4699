import math

import numpy as np
import pytest

from tests.support import put, sp500


def test_the_papers_tree():
    tree = sp500(1).tree()
    assert (tree.size, tree.leaf_count) == (5551, 5000)
    assert tree.probability[tree.leaves].sum() == pytest.approx(1, abs=1e-13)
    assert tree.branch_probability[0].min() == pytest.approx(6e-7, rel=1e-4)


def test_log_returns_have_the_given_mean_and_variance():
    tree = put((7, 5), rate=0.05).tree()
    returns, p = np.log(tree.price[tree.leaves] / 100), tree.probability[tree.leaves]
    assert p @ returns == pytest.approx(360 * (0.0003 - 0.05 / 365))
    assert p @ (returns - p @ returns) ** 2 == pytest.approx(360 * 0.0132**2)
    assert tree.discount[-1] == pytest.approx(math.exp(-0.05 * 360 / 365))
