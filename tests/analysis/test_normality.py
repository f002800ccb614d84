import numpy as np
import pytest
from scipy.stats import shapiro

from analysis._normality import shapiro_wilk


@pytest.mark.parametrize("size", [3, 4, 5, 6, 11, 12, 50, 5000])
def test_shapiro_wilk_agrees_with_scipy(size):
    rng = np.random.default_rng(size)
    for values in (rng.normal(size=size), rng.lognormal(size=size), np.append(np.ones(size - 1), 2)):
        assert shapiro_wilk(values) == pytest.approx(tuple(shapiro(values)), abs=1e-5)
