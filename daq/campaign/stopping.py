"""Stopping a chamber on its wire."""

import math
from contextlib import suppress
from typing import Any

from config.bench import Chamber as ChamberTable
from daq.store.kinds import Happening
from drivers.errors import InstrumentError
from drivers.roles import Chamber

_BELOW_THE_SENSOR_K = 2


def stop_setpoint_c(table: ChamberTable, doubted_c: float | None) -> float:
    """Standby; or, if a doubted sensor shows no more than that, a setpoint below it, or the heat would stay on."""
    if doubted_c is None or doubted_c >= table.standby_c + _BELOW_THE_SENSOR_K:
        return table.standby_c
    return max(math.floor(doubted_c) - _BELOW_THE_SENSOR_K, table.min_c)


def stop_chamber(chamber: Chamber[Any], table: ChamberTable, doubted_c: float | None = None) -> str | None:
    """Does all that the controller offers to stop the heat. Gives why that is not confirmed, if it is not.

    `doubted_c` is what its sensor shows, if that is not believed.
    """
    setpoint_c = stop_setpoint_c(table, doubted_c)
    try:
        chamber.shut_down(setpoint_c)
        if doubted_c is not None and setpoint_c > doubted_c and chamber.read().constant:
            return f"Its sensor shows {doubted_c:g} °C, and it can be set no lower than that."
    except InstrumentError as error:
        if setpoint_c != table.standby_c:  # its controller may have a limit of its own
            with suppress(InstrumentError):
                chamber.shut_down(table.standby_c)
        return str(error)
    return None


def stop_answer(failure: str | None) -> Happening:
    return Happening.STOP_UNCONFIRMED if failure else Happening.STOP_CONFIRMED
