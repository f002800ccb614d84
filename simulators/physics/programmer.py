"""The part of a controller that stores profiles and steps through one. Each front gives it a maker's numbering."""

from dataclasses import dataclass, field
from typing import Literal

StepKind = Literal["ramp", "hold", "jump", "end"]
# The constant setpoint becomes the end step's target, stays as it was or becomes the last live one; or control stops.
EndAction = Literal["idle", "constant", "last", "off"]


@dataclass
class Step:
    kind: StepKind
    target_c: float | None = None  # a hold without one stays where the last step ended
    seconds: int = 0
    to_step: int = 1
    repeats: int = 0
    end_action: EndAction = "last"
    switched_on: bool | None = None  # what the step does to the chamber's run switch
    extras: dict[str, int] = field(default_factory=dict)  # fields that are stored, but do nothing here


@dataclass
class StoredProfile:
    name: str = ""
    steps: list[Step] = field(default_factory=list)
    extras: dict[str, float] = field(default_factory=dict)


@dataclass
class Run:
    slot: int
    steps: list[Step]
    from_c: float  # the setpoint when this step began
    index: int = 0
    elapsed_s: float = 0.0
    paused: bool = False
    jumps: dict[int, int] = field(default_factory=dict)  # made so far, by the index of the jump step

    @property
    def step(self) -> Step:
        return self.steps[self.index] if self.index < len(self.steps) else Step("end")

    @property
    def left_s(self) -> float:
        return self.step.seconds - self.elapsed_s

    @property
    def target_c(self) -> float:
        return self.from_c if self.step.target_c is None else self.step.target_c

    @property
    def rate_k_per_s(self) -> float:
        return (self.target_c - self.from_c) / self.step.seconds if self.step.kind == "ramp" else 0.0

    @property
    def setpoint_c(self) -> float:
        return self.target_c - self.rate_k_per_s * self.left_s

    def move_on(self, *, repeats_are_extra: bool) -> None:
        """Leaves a step that has had its time, or takes a jump."""
        step = self.step
        if step.kind != "jump":
            self.from_c = self.target_c
            self.elapsed_s = 0.0
            self.index += 1
        elif (made := self.jumps.pop(self.index, 0)) < step.repeats - (0 if repeats_are_extra else 1):
            self.jumps[self.index] = made + 1
            self.index = step.to_step - 1
        else:
            self.index += 1
