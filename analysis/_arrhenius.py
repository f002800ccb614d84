"""Temperature: the Arrhenius scale, and how damage adds up in a changing climate."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis._arrays import Floats
from analysis._regression import Regression
from analysis.readings import Climate

ZERO_C_K = 273.15
BOLTZMANN_EV = 8.617333262e-5
KJ_PER_MOL_PER_EV = 96.48533212
DAYS_A_YEAR = 365.0
THERMAL_INDEX_D = 100_000 / 24
_USUAL_SLOPE_K = 10_800.0  # 90 kJ/mol


def inverse_kelvin(temperature_c: ArrayLike) -> Floats:
    return 1 / (np.asarray(temperature_c, dtype=np.float64) + ZERO_C_K)


class StorageSpells:
    """Storage as spells at constant temperatures, repeated for ever."""

    def __init__(self, storage: float | Climate) -> None:
        climate = storage if isinstance(storage, Climate) else Climate([storage], [1.0])
        durations_d = np.asarray(climate.duration_d, dtype=np.float64)
        self.temperature_c = np.asarray(climate.temperature_c, dtype=np.float64)[durations_d > 0]
        self.inverse_k = inverse_kelvin(self.temperature_c)
        self._durations_d = durations_d[durations_d > 0]

    @property
    def effective_c(self) -> float:
        """The constant temperature that ages a usual rubber as fast, to a tenth of a kelvin."""
        return round(1 / self.equivalent(_USUAL_SLOPE_K)[0] - ZERO_C_K, 1)

    def damage_shares(self, slope_k: float) -> Floats:
        """Return each spell's share of the damage, for lives as exp(slope_k/T)."""
        damage = self._durations_d * np.exp(slope_k * (self.inverse_k.min() - self.inverse_k))
        return np.asarray(damage / damage.sum())

    def equivalent(self, slope_k: float) -> tuple[float, float]:
        """Return the constant 1/T that ages as fast, and 1/T averaged by damage, for lives as exp(slope_k/T)."""
        exponents = -slope_k * self.inverse_k
        damage = self._durations_d * np.exp(exponents - exponents.max())
        log_mean_rate = np.log(damage.sum() / self._durations_d.sum()) + exponents.max()
        return float(-log_mean_rate / slope_k), float(np.sum(damage * self.inverse_k) / damage.sum())

    def life_d(self, spell_lives_d: Floats) -> float:
        """Return the days until the damage adds up to one, given the life at each spell's temperature."""
        return float(self.calendar_d(np.ones(1), 1 / spell_lives_d)[0])

    def calendar_d(self, damage: Floats, spell_rates: Floats) -> Floats:
        """Return the days, counted from the first spell, in which each `damage` builds up at the given daily rates."""
        done = np.concatenate([[0.0], np.cumsum(spell_rates * self._durations_d)])
        days = np.concatenate([[0.0], np.cumsum(self._durations_d)])
        rounds, rest = np.divmod(damage, done[-1])
        return np.asarray(rounds * days[-1] + np.interp(rest, done, days))


def temperature_law(log_life_intercept: float, slope_k: float) -> dict[str, Any]:
    """Return the parameters of ln(median life in days) = intercept + slope_k/T."""
    headroom = np.log(THERMAL_INDEX_D) - log_life_intercept
    return {
        "activation_energy_of": "life",
        "activation_energy_ev": slope_k * BOLTZMANN_EV,
        "activation_energy_kj_mol": slope_k * BOLTZMANN_EV * KJ_PER_MOL_PER_EV,
        "thermal_index_c": slope_k / headroom - ZERO_C_K if headroom > 0 and slope_k > 0 else None,
    }


def describe_line(line: Regression) -> dict[str, float]:
    return {"intercept": line.intercept, "slope_k": line.slope, "r": line.r}


def band_temperatures_c(spells: StorageSpells, tested_c: Floats) -> Floats:
    """Return the temperatures at which an Arrhenius plot is drawn: from storage to the ovens."""
    both = np.concatenate([spells.temperature_c, tested_c])
    return np.linspace(both.min(), both.max(), 12)


def describe_band(temperature_c: Floats, life_d: Floats, lower_d: Floats) -> dict[str, Floats]:
    return {"temperature_c": temperature_c, "life_years": life_d / DAYS_A_YEAR, "lower_years": lower_d / DAYS_A_YEAR}
