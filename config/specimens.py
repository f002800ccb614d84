"""How many specimens there are, what they are called, and when each is measured."""

from functools import lru_cache
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from config.fields import Table, count, one_of
from config.messages import Message

UNAGED = 0  # the batch that is tested at the baseline, for a property whose test destroys a specimen


class Specimens(Table):
    """The number of specimens of each material, and how their values are taken."""

    per_inspection: Annotated[int, count(1, 50)] | None = None  # fresh ones
    per_group: Annotated[int, count(1, 200)] | None = Field(None, validate_default=True)  # the same ones each time
    force_points: Annotated[int, count(0, 32)] = 0
    thickness_points: Annotated[int, count(0, 32)] = 0
    own_spacers: bool = False  # each has a spacer to suit it, which is measured at the baseline
    average: Literal["mean", "median"] = "mean"

    @field_validator("per_group", mode="wrap")
    @classmethod
    def _fresh_or_not(cls, written: object, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> object:
        one_of(info, written, "per_inspection", Message("config.per-group-or-per-inspection"))
        return None if written is None else check(written)

    @property
    def number(self) -> int:
        """How many of each material are measured at an inspection."""
        return self.per_inspection or self.per_group or 0

    def with_number(self, number: int) -> Self:
        return self.model_copy(update={"per_inspection" if self.per_inspection else "per_group": number})


class Specimen(NamedTuple):
    """One test piece."""

    name: str
    group_name: str
    material: str
    batch: int | None  # the one inspection at which a fresh specimen is tested; None if it is measured at each


@lru_cache(maxsize=1024)
def list_specimens(
    group_name: str, materials: tuple[str, ...], number: int, batches: range | None, *, named_by_material: bool
) -> dict[str, Specimen]:
    """Gives a group's specimens by name, batch after batch. The result is shared, so it must not be changed."""
    found = {}
    for batch in batches or [None]:
        for material in materials:
            stem = f"{group_name}-{material}" if named_by_material else group_name
            for place in range(1, number + 1):
                serial = f"U{place}" if batch == UNAGED else ((batch or 1) - 1) * number + place
                found[f"{stem}-{serial}"] = Specimen(f"{stem}-{serial}", group_name, material, batch)
    return found
