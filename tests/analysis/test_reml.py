"""The fast equations against the textbook ones, which form the whole covariance matrix."""

import numpy as np
import pytest
from pytest import approx

from analysis._degradation import prepare
from analysis._mixed.fit import fit_model
from analysis._mixed.model import ALPHA, LOG_DAMAGE, SLOPE, START, MixedDesign
from tests.analysis.campaigns import Bench, campaign


@pytest.fixture(params=["repeated", "destructive", "means"])
def fit(request):
    rng = np.random.default_rng(4)
    bench = Bench(baseline_sd=0.01, inspection_sd=0.004)
    series = campaign(rng, specimens=4, bench=bench, oven_errors_k=[2, -2, -1, 2], design=request.param)
    return fit_model(MixedDesign(prepare(series, [0.31]), True, True), None, None, 1.0)


def dense(fit):
    """The fixed design, the response, and each term's covariance at unit variance."""
    design, path = fit.design, fit.path
    damage = design.damage(path)
    matrix = np.empty((len(damage), fit.design.fixed))
    matrix[:, START], matrix[:, LOG_DAMAGE] = 1, -damage
    matrix[:, ALPHA] = -damage * design.age(path)
    matrix[:, SLOPE] = -path.alpha * damage * design.group_scaled_inverse_k[design.group]
    response = design.level - path.start + damage - path.alpha * damage * path.shifts[design.group]
    parts = [
        np.outer(term.loading, term.loading)
        * (np.eye(len(damage)) if term.labels is None else term.labels[:, None] == term.labels)
        for term in fit.linear.terms
    ]
    return matrix, response, np.array(parts)


def test_effects_and_their_covariance_are_those_of_generalised_least_squares(fit):
    matrix, response, parts = dense(fit)
    weighted = np.linalg.solve(np.tensordot(fit.variances, parts, 1), matrix)
    covariance = np.linalg.inv(matrix.T @ weighted)
    assert fit.linear.covariance[: fit.design.fixed, : fit.design.fixed] == approx(covariance, rel=1e-6)
    assert np.abs(covariance @ weighted.T @ response / fit.errors).max() < 0.02


def test_no_nearby_variances_are_likelier(fit):
    matrix, response, parts = dense(fit)

    def restricted_likelihood(variances):
        covariance = np.tensordot(variances, parts, 1)
        weighted = np.linalg.solve(covariance, matrix)
        residual = response - matrix @ np.linalg.solve(matrix.T @ weighted, weighted.T @ response)
        determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(matrix.T @ weighted)[1]
        return -(determinants + residual @ np.linalg.solve(covariance, residual)) / 2

    best = restricted_likelihood(fit.variances)
    for step in np.diag(0.2 / np.sqrt(fit.variance_information.diagonal())):
        assert restricted_likelihood(fit.variances + step) < best
        if np.all(fit.variances >= step):
            assert restricted_likelihood(fit.variances - step) < best
