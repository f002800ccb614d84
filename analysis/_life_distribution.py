"""A distribution of lives that moves with temperature: steps 3 to 5 of the `pseudo-life` method.

L. Wang, Gu and Pan (2019), doi:10.7643/issn.1672-9242.2019.11.016.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import log_ndtr, nctdtrit, stdtrit

from analysis import _cautions
from analysis._arrays import Floats, first_by, label, mean_by, sd_by
from analysis._arrhenius import band_temperatures_c, describe_band, describe_line, inverse_kelvin, temperature_law
from analysis._finding import NoLifeError, PropertyFinding, Survival, survival_scores
from analysis._normality import shapiro_wilk
from analysis._regression import Regression, regress
from analysis._request import EstimateRequest
from analysis._screening import MIN_TEMPERATURES, no_acceleration, scatter_differs
from analysis.estimate import Caution
from analysis.messages import Message, listed

# Days of life and their bound, at one reliability (as a normal score) and several values of 1/T.
Quantile = Callable[[float, Floats], tuple[Floats, Floats]]

_MIN_SPECIMENS = 2
_BOUND_POINTS = 24
_SHAPIRO_SIZES = range(3, 5001)
_OVENS_TRUSTED = Caution.of(
    "ovens-taken-as-exact",
    Message("analysis.ovens-taken-as-exact"),
)


class LifeSample:
    """Lives by temperature, at those temperatures that have enough of them to show scatter."""

    def __init__(self, temperature_c: Floats, life_d: Floats) -> None:
        group = label(temperature_c)
        enough = np.bincount(group)[group] >= _MIN_SPECIMENS
        self.life_d = life_d[enough]
        self.inverse_k = inverse_kelvin(temperature_c[enough])
        self.group = label(temperature_c[enough])
        self.tested_c = temperature_c[enough][first_by(self.group)]
        if len(self.tested_c) < MIN_TEMPERATURES:
            message = Message("analysis.too-few-lives", temperatures=MIN_TEMPERATURES, needed=_MIN_SPECIMENS)
            raise NoLifeError("not-yet", message)
        self.mean_d = mean_by(self.group, self.life_d)
        self.sd_d = sd_by(self.group, self.life_d)
        if not np.all(self.sd_d > 1e-9 * self.mean_d):
            raise NoLifeError("no-scatter", Message("analysis.lives-all-equal"))
        self.log_line = regress(self.inverse_k, np.log(self.life_d))


def find_distribution(temperature_c: Floats, life_d: Floats, request: EstimateRequest) -> PropertyFinding:
    sample = LifeSample(temperature_c, life_d)
    if sample.log_line.slope <= 0:
        raise no_acceleration()
    fit = {"normal": _normal, "lognormal": _lognormal, "weibull": _weibull}[request.distribution]
    quantile, parameters = fit(sample, request.confidence)
    spells = request.spells
    scores = survival_scores(request.score)
    # A logged climate has thousands of temperatures, between which ln(life) is all but straight.
    nodes = np.unique(spells.inverse_k)
    nodes = nodes if len(nodes) <= _BOUND_POINTS else np.linspace(nodes[0], nodes[-1], _BOUND_POINTS)

    def in_storage_d(node_lives_d: Floats) -> float:
        if not np.all(node_lives_d > 0):
            return 0.0
        return spells.life_d(np.exp(np.interp(spells.inverse_k, nodes, np.log(node_lives_d))))

    survival = Survival(scores, *np.array([[*map(in_storage_d, quantile(score, nodes))] for score in scores]).T)
    asked = scores == request.score
    band_c = band_temperatures_c(spells, sample.tested_c)
    median_line = regress(inverse_kelvin(band_c), np.log(quantile(0.0, inverse_kelvin(band_c))[0]))
    groups = _describe_groups(sample, request.distribution)
    parameters |= {
        "distribution": request.distribution,
        **temperature_law(median_line.intercept, median_line.slope),
        "groups": groups,
        "sd_mean_correlation": np.corrcoef(sample.mean_d, sample.sd_d)[0, 1],
        "band": describe_band(band_c, *quantile(request.score, inverse_kelvin(band_c))),
    }
    cautions = [*_check_sample(sample, groups, request), _OVENS_TRUSTED]
    return PropertyFinding(survival.life_d[asked], survival.lower_d[asked], parameters, cautions, survival)


def _moment_lines(sample: LifeSample) -> tuple[Regression, Regression]:
    inverse_k = inverse_kelvin(sample.tested_c)
    return regress(inverse_k, np.log(sample.mean_d)), regress(inverse_k, np.log(sample.sd_d))


def _normal(sample: LifeSample, confidence: float) -> tuple[Quantile, dict[str, Any]]:
    """Fit normal lives. The paper gives no bound, so the lognormal one stands in."""
    mean_line, sd_line = _moment_lines(sample)
    lognormal = _lognormal(sample, confidence)[0]

    def quantile(score: float, inverse_k: Floats) -> tuple[Floats, Floats]:
        life_d = np.maximum(np.exp(mean_line.at(inverse_k)) - score * np.exp(sd_line.at(inverse_k)), 0)
        return life_d, np.minimum(life_d, lognormal(score, inverse_k)[1])

    return quantile, {"ln_mean_line": describe_line(mean_line), "ln_sd_line": describe_line(sd_line)}


def _lognormal(sample: LifeSample, confidence: float) -> tuple[Quantile, dict[str, Any]]:
    line = sample.log_line

    def quantile(score: float, inverse_k: Floats) -> tuple[Floats, Floats]:
        error = np.sqrt(line.leverage(inverse_k))
        factor = nctdtrit(line.dof, score / error, confidence) * error
        return np.exp(line.at(inverse_k) - score * line.sd), np.exp(line.at(inverse_k) - factor * line.sd)

    return quantile, {"ln_life_line": describe_line(line), "ln_life_sd": line.sd}


def _weibull(sample: LifeSample, confidence: float) -> tuple[Quantile, dict[str, Any]]:
    """Fit Weibull lives by maximum likelihood with one shape, and a Wald bound widened by Student's t."""
    line = sample.log_line
    spread = sample.inverse_k.std()
    size = len(sample.life_d)

    def predictors(inverse_k: Floats) -> Floats:
        return np.column_stack([np.ones(len(inverse_k)), (inverse_k - line.centre) / spread])

    # With the Gumbel variate as columns·theta, the log-likelihood is concave in theta.
    columns = np.column_stack([-predictors(sample.inverse_k), line.residuals / line.sd])
    theta = np.array([0.0, 0.0, 1 / np.abs(columns[:, 2]).max()])
    for _ in range(200):
        hazard = np.exp(columns @ theta)
        information = (columns.T * hazard) @ columns + np.diag([0, 0, size / theta[2] ** 2])
        step = np.linalg.solve(information, (1 - hazard) @ columns + [0, 0, size / theta[2]])
        theta = theta + step / max(1, np.abs(columns @ step).max(), -2 * step[2] / theta[2])
        if np.abs(step).max() < 1e-9:
            break
    covariance = np.linalg.inv(information) * size / line.dof

    def quantile(score: float, inverse_k: Floats) -> tuple[Floats, Floats]:
        offset = (predictors(inverse_k) @ theta[:2] + math.log(-log_ndtr(score))) / theta[2]
        gradient = np.column_stack([predictors(inverse_k), -offset]) / theta[2]
        margin = stdtrit(line.dof, confidence) * np.sqrt(np.sum(gradient @ covariance * gradient, axis=1))
        log_life = line.at(inverse_k) + line.sd * offset
        return np.exp(log_life), np.exp(log_life - line.sd * margin)

    return quantile, {"shape": theta[2] / line.sd}


def _describe_groups(sample: LifeSample, distribution: str) -> list[dict[str, Any]]:
    groups = []
    for index, celsius in enumerate(sample.tested_c):
        lives_d = sample.life_d[sample.group == index]
        test = (math.nan, math.nan)
        if len(lives_d) in _SHAPIRO_SIZES:
            scaled = lives_d / sample.mean_d[index]
            test = shapiro_wilk(np.log(scaled) if distribution == "lognormal" else scaled)
        groups.append(
            {
                "temperature_c": celsius,
                "lives_d": lives_d,
                "mean_d": sample.mean_d[index],
                "sd_d": sample.sd_d[index],
                "shapiro_w": test[0],
                "shapiro_p": test[1],
            }
        )
    return groups


def _check_sample(sample: LifeSample, groups: list[dict[str, Any]], request: EstimateRequest) -> list[Caution]:
    mean_line, sd_line = _moment_lines(sample)
    cautions = _cautions.check_line(mean_line)
    measured = sample.sd_d / sample.mean_d
    least = measured.min() * 100
    most = measured.max() * 100
    if request.distribution == "normal":
        warmest = request.spells.inverse_k.min()
        stored = float(np.exp(sd_line.at(warmest) - mean_line.at(warmest))[0])
        if not measured.min() / 2 <= stored <= measured.max() * 2:
            message = Message("analysis.scatter-extrapolated", stored=stored * 100, least=least, most=most)
            cautions.append(Caution.of("scatter-extrapolated", message))
    dof = np.bincount(sample.group).astype(np.float64) - 1
    if scatter_differs(sd_by(sample.group, np.log(sample.life_d)), dof, 0.01):
        message = Message("analysis.scatter-differs", least=least, most=most)
        cautions.append(Caution.of("scatter-differs", message))
    rejected = [f"{group['temperature_c']:g} °C" for group in groups if group["shapiro_p"] < 0.05]
    if rejected and request.distribution != "weibull":
        message = Message(
            "analysis.distribution-rejected", temperatures=listed(rejected), distribution=request.distribution
        )
        cautions.append(Caution.of("distribution-rejected", message))
    return cautions
