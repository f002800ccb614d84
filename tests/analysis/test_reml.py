"""The fast equations against the textbook ones, which form the whole covariance matrix."""

import numpy as np
import pytest
from pytest import approx

from analysis._mixed.fit import fit_model
from analysis._mixed.model import MixedDesign
from analysis._mixed.path import ALPHA, LOG_DAMAGE, SLOPE, START, Shape
from analysis._mixed.terms import Walk
from analysis._preparing import prepare
from tests.analysis.bent_campaigns import Rubber, measure
from tests.analysis.campaigns import NBR_SCHEDULE, Bench, campaign


@pytest.fixture(params=["whole", "in blocks"], autouse=True)
def storage(request, monkeypatch):
    if request.param == "in blocks":
        monkeypatch.setattr("analysis._mixed.blocks._FEWEST_ENTRIES", 0)


@pytest.fixture(params=["repeated", "destructive", "means", "increments"])
def fit(request):
    rng = np.random.default_rng(4)
    if request.param == "increments":
        series = measure(rng, Rubber(stored_d=2000), NBR_SCHEDULE, 6, {50: 2, 60: -2, 70: -1, 80: 2}, increments=0.08)
        design = MixedDesign(prepare(series, [0.31]), True, True).with_shape(Shape.INCREMENTS)
        fit = fit_model(design, None, None, 1.0)
        assert fit.variance("increments") > 0
        return fit
    bench = Bench(baseline_sd=0.01, inspection_sd=0.004)
    series = campaign(rng, specimens=4, bench=bench, oven_errors_k=[2, -2, -1, 2], design=request.param)
    return fit_model(MixedDesign(prepare(series, [0.31]), True, True), None, None, 1.0)


def dense(fit):
    """The fixed design, the response, and each term's covariance at unit variance."""
    design, path = fit.design, fit.path
    damage = design.power(path)
    matrix = np.empty((len(damage), 4))
    matrix[:, START], matrix[:, LOG_DAMAGE] = 1, -damage
    matrix[:, ALPHA] = -damage * design.age(path)
    matrix[:, SLOPE] = -path.alpha * damage * design.group_scaled_inverse_k[design.group]
    response = design.level - path.start + damage - path.alpha * damage * path.shifts[design.group]
    return matrix, response, np.array([covariance_of(term, damage, design.unit) for term in fit.linear.terms])


def covariance_of(term, damage, unit):
    if isinstance(term, Walk):
        return np.minimum.outer(damage, damage) * (unit[:, None] == unit)
    alike = np.eye(len(damage)) if term.labels is None else term.labels[:, None] == term.labels
    return np.outer(term.loading, term.loading) * alike


def test_effects_and_their_covariance_are_those_of_generalised_least_squares(fit):
    matrix, response, parts = dense(fit)
    weighted = np.linalg.solve(np.tensordot(fit.variances, parts, 1), matrix)
    covariance = np.linalg.inv(matrix.T @ weighted)
    assert fit.linear.covariance[:4, :4] == approx(covariance, rel=1e-6)
    assert np.abs(covariance @ weighted.T @ response / fit.errors[:4]).max() < 0.02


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
