"""The ageing test behind a table: ovens, schedules, and how much each specimen had lost."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

DAYS_IN = {"h": 1 / 24, "d": 1, "weeks": 7, "months": 365.25 / 12}
ROOM_C = 23

_OVENS = [
    (70, 85, 100), (70, 90, 110), (80, 100, 120), (100, 125, 150), (60, 70, 80), (150, 175, 200),
    (90, 100, 110, 120), (55, 70, 85, 100), (80, 95, 110, 125),
]  # fmt: skip
_INSPECTIONS = {
    "h": [(24, 48, 72, 96, 168, 240, 336, 504, 672, 1008, 1344), (22, 46, 70, 166, 250, 500, 750, 1000, 1500, 2000)],
    "d": [(1, 2, 3, 7, 10, 14, 21, 28, 42, 56, 84), (2, 4, 8, 12, 16, 24, 32, 40, 48, 56, 64)],
    "weeks": [(1, 2, 3, 4, 6, 8, 12, 16, 20, 26)],
    "months": [(1, 2, 3, 4, 5, 6, 9, 12, 18, 24)],
}
_SEALS_MM = [(2.5, 1.85), (3.53, 2.65), (6.3, 4.72), (12.5, 9.38)]  # thickness and spacer
# How fast the second material or test ages, against the first.
_RATE_RATIOS = {"lot": (1.1, 1.4), "recovery": (0.75, 0.9), "squeeze": (1.15, 1.5)}
_BEHIND_A_MEAN = 3


@dataclass(frozen=True)
class Experiment:
    schedules: dict  # the times of each oven, in the table's unit
    losses: dict  # by (factor, °C, time): the fraction that each specimen had lost
    thickness_mm: float
    spacer_mm: float
    start: date


def run_experiment(choices, random):
    ovens = random.choice(_OVENS)
    inspections, count = random.choice(_INSPECTIONS[choices.time_unit]), random.randint(4, 7)
    schedules = {}
    for rank, celsius in enumerate(reversed(ovens)):  # cooler ovens are opened later
        first = rank if choices.schedules == "own" else 2
        schedules[celsius] = inspections[first : first + count]
    exponent, activation_k = random.uniform(0.45, 0.8), random.uniform(6000, 10000)
    last_damage, last_time = random.uniform(0.35, 1.0), schedules[ovens[-1]][-1]
    ratios = [1] if choices.factor == "none" else [1, random.uniform(*_RATE_RATIOS.get(choices.factor, (1.3, 2.2)))]
    between, within = random.uniform(0.015, 0.06), random.uniform(0.001, 0.005)
    specimens = _BEHIND_A_MEAN if choices.specimens == 1 else choices.specimens
    losses = {}
    for factor, ratio in enumerate(ratios):
        for celsius in ovens:
            speed = math.exp(activation_k * (1 / (ovens[-1] + 273.15) - 1 / (celsius + 273.15)))
            rates = []
            for time in schedules[celsius]:
                if not rates or choices.sampling == "fresh":
                    rates = [ratio * random.lognormvariate(0, between) for _ in range(specimens)]
                damage = last_damage * (speed * time / last_time) ** exponent
                losses[factor, celsius, time] = [
                    max(0.005, 1 - math.exp(-rate * damage) + random.gauss(0, within)) for rate in rates
                ]
    start = date(2023, 1, 2) + timedelta(days=random.randrange(700))
    return Experiment(schedules, losses, *random.choice(_SEALS_MM), start)
