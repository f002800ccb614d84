"""What a method finds for one property, or why it finds nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from analysis._arrays import Floats
from analysis.estimate import Caution
from analysis.messages import Message

if TYPE_CHECKING:
    from analysis._mixed.bound import LifeModel


class NoLifeError(Exception):
    """The data give no life. This is no error: it becomes the warnings of an estimate without one."""

    def __init__(self, code: str, message: Message, *also: Caution, parameters: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.cautions = [Caution.of(code, message), *also]
        self.parameters = parameters or {}


@dataclass(frozen=True)
class Survival:
    """Life and its bound at rising reliabilities, which are given as standard normal scores."""

    scores: Floats
    life_d: Floats
    lower_d: Floats
    guarded_d: Floats | None = None


def survival_scores(asked: float) -> Floats:
    """Return scores fine enough to interpolate between, with the one asked for among them."""
    return np.union1d(np.linspace(-3.5, 6.0, 39), [asked])


@dataclass(frozen=True)
class PropertyFinding:
    """Lives for the limit and then for each level of the table. NaN stands for none."""

    life_d: Sequence[float] | Floats
    lower_d: Sequence[float] | Floats
    parameters: dict[str, Any]
    cautions: list[Caution] = field(default_factory=list)
    survival: Survival | None = None  # None: only one reliability is known
    median_only: bool = False  # the life is a median, whatever reliability was asked for
    widest_bound: float = math.inf  # a life more than this many times its bound is withheld
    models: tuple["LifeModel", ...] = ()  # `mixed` only: the fit behind the life, or one for each humidity law
    guarded_d: Floats = field(default_factory=lambda: np.empty(0))  # `mixed` only: one for each of `life_d`

    def with_more(self, parameters: dict[str, Any], cautions: Sequence[Caution]) -> Self:
        return replace(self, parameters={**parameters, **self.parameters}, cautions=[*self.cautions, *cautions])
