"""The materials under test: a plan's [seal], or each of its [materials.NAME]."""

from typing import Literal

from pydantic import ValidationInfo, field_validator

from config.fields import Millimetres, Name, Share, Table
from config.limits import Limits
from config.messages import Message

MAX_MATERIALS = 12


class _Specimen(Table):
    """The shape of a material's specimens, and how far they are compressed, if they are."""

    lot: Name | None = None
    shape: Literal["ring", "button", "dumb-bell", "other"] = "ring"
    cord: Millimetres | None = None
    thickness: Millimetres | None = None
    squeeze: Share | None = None
    spacer: Millimetres | None = None

    @field_validator("thickness")
    @classmethod
    def _not_beside_a_cord(cls, thickness: float | None, info: ValidationInfo) -> float | None:
        if thickness and info.data.get("cord"):
            raise ValueError(Message("config.cord-and-thickness"))
        return thickness

    @field_validator("spacer")
    @classmethod
    def _squeezes_the_specimen(cls, spacer: float | None, info: ValidationInfo) -> float | None:
        if spacer and info.data.get("squeeze"):
            raise ValueError(Message("config.spacer-or-squeeze"))
        cord = info.data.get("cord") or info.data.get("thickness")
        if spacer and cord and spacer >= cord:
            raise ValueError(Message("config.spacer-too-thick", spacer_mm=spacer, cord_mm=cord))
        return spacer

    @property
    def cord_mm(self) -> float:
        """The nominal thickness of a new specimen, whatever its shape. It is 0 if the plan gives none."""
        return self.cord or self.thickness or 0.0

    @property
    def is_compressed(self) -> bool:
        return bool(self.spacer or self.squeeze)

    @property
    def spacer_mm(self) -> float:
        """The nominal gap of the clamp."""
        return self.spacer or round(self.cord_mm * (1 - (self.squeeze or 0)), 9)


class Material(_Specimen):
    """One compound, or one lot of it. Materials of the same compound are its lots."""

    compound: Name | None = None  # in a validated plan, the material's own name unless given
    limits: Limits = Limits()  # each replaces the plan's limit on that property


class Seal(_Specimen):
    """The short form for a plan with one material."""

    material: Name = "rubber"

    def as_material(self) -> Material:
        fields = {name: getattr(self, name) for name in _Specimen.model_fields}
        return Material.model_construct(compound=self.material, **fields)
