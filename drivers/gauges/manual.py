"""Gauges that cannot be asked: their values are typed, by the operator or by a keyboard wedge."""

from drivers.errors import Refused
from drivers.gauges.units import ForceUnit, LengthUnit
from drivers.messages import Message
from drivers.roles import DriverOptions, ForceGauge, Gauge, Measurement, OptionsT, PropertyGauge, ThicknessGauge


class TypedThicknessOptions(DriverOptions):
    unit: LengthUnit = "mm"


class TypedForceOptions(DriverOptions):
    unit: ForceUnit = "N"


class _Manual(Gauge[OptionsT]):
    """A gauge whose value the operator types."""

    name = "manual"
    models = Message("drivers.manual-gauge.models")
    evidence = Message("drivers.manual-gauge.evidence")
    wired = False

    def read(self) -> Measurement:
        raise Refused(Message("drivers.manual-gauge.no-cable", unit=self.display_unit))


class _Keyboard(Gauge[OptionsT]):
    """A gauge that types its own value, as a keyboard does."""

    name = "keyboard"
    models = Message("drivers.keyboard.models")
    evidence = Message("drivers.keyboard.evidence")
    wired = False

    def read(self) -> Measurement:
        raise Refused(Message("drivers.keyboard.press-button", unit=self.display_unit))


class ManualThickness(_Manual[TypedThicknessOptions], ThicknessGauge[TypedThicknessOptions]):
    """A thickness gauge with no cable."""

    Options = TypedThicknessOptions


class ManualForce(_Manual[TypedForceOptions], ForceGauge[TypedForceOptions]):
    """A force gauge with no cable."""

    Options = TypedForceOptions


class KeyboardThickness(_Keyboard[TypedThicknessOptions], ThicknessGauge[TypedThicknessOptions]):
    """A thickness gauge that types its value."""

    Options = TypedThicknessOptions


class KeyboardForce(_Keyboard[TypedForceOptions], ForceGauge[TypedForceOptions]):
    """A force gauge that types its value."""

    Options = TypedForceOptions


class ManualProperty(_Manual[DriverOptions], PropertyGauge[DriverOptions]):
    """Any other gauge with no cable."""


class KeyboardProperty(_Keyboard[DriverOptions], PropertyGauge[DriverOptions]):
    """Any other gauge that types its value."""
