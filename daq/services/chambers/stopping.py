"""Stopping a chamber on its wire."""

import math
from contextlib import suppress
from typing import Any

from config.bench import Chamber as ChamberTable
from daq.store.kinds import EventType
from daq.text.message import Message
from drivers.errors import InstrumentError
from drivers.roles import SETPOINT_SLACK_K, Chamber, ChamberState

_BELOW_THE_SENSOR_K = 2
_DROOP_K = 0.5


def stop_setpoint_c(table: ChamberTable, found: ChamberState | None, doubted_c: float | None) -> float:
    """Gives the setpoint for a stop: standby at most, and below what the sensor shows if that may be stuck.

    Any higher setpoint would then keep the heat on. A constant setpoint is never raised.
    `doubted_c` is what the sensor shows, if that is not believed.
    """
    highest_c = min(table.standby_c, found.setpoint_c) if found and found.constant else table.standby_c
    shown_c = doubted_c
    if shown_c is None and found and _may_be_stuck(table, found):
        shown_c = found.temperature_c
    if shown_c is not None:
        highest_c = min(highest_c, math.floor(shown_c) - _BELOW_THE_SENSOR_K)
    return max(highest_c, table.min_c)


def _may_be_stuck(table: ChamberTable, found: ChamberState) -> bool:
    if found.temperature_c < 0 and (not found.constant or found.holds(table.standby_c)):
        return False  # a cycling chamber is to be brought back to standby, not kept in the cold
    is_stopped = found.constant and found.setpoint_c <= table.standby_c + SETPOINT_SLACK_K
    # One that holds its setpoint is left so, or each stop would take a chamber with a cooler further down.
    return not is_stopped or found.temperature_c < found.setpoint_c - _DROOP_K


def stop_chamber(
    chamber: Chamber[Any], table: ChamberTable, found: ChamberState | None = None, doubted_c: float | None = None
) -> Message | None:
    """Does all that the controller offers to stop the heat. Gives why that is not confirmed, if it is not."""
    setpoint_c = stop_setpoint_c(table, found, doubted_c)
    try:
        chamber.shut_down(setpoint_c)
        if doubted_c is not None and setpoint_c > doubted_c and chamber.read().constant:
            return Message("stop-failure.lowest-setpoint", celsius=doubted_c)
    except InstrumentError as error:
        if setpoint_c != table.standby_c:  # its controller may have a limit of its own
            with suppress(InstrumentError):
                chamber.shut_down(table.standby_c)
                if doubted_c is None and not (found and found.temperature_c < table.standby_c):
                    return None
        return Message.of(error.message)
    return None


def stop_answer(failure: Message | None) -> EventType:
    """Gives the type of event that records a chamber's answer to a stop."""
    return EventType.STOP_UNCONFIRMED if failure else EventType.STOP_CONFIRMED
