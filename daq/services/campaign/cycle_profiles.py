"""A plan's cycle as a given controller runs it."""

from config.group import Cycle
from config.messages import Coded, message_of
from daq.text.message import Message
from drivers.catalog import catalog
from drivers.cycling import Cycler, Segment, compile_cycle


def segments_for(driver_name: str, cycle: Cycle) -> tuple[Segment, ...]:
    """Returns the segments of one cycle. Raises ValueError, with the reason, if this controller cannot run it."""
    driver = catalog()["chamber"][driver_name]
    if not issubclass(driver, Cycler):
        able = [name for name, other in catalog()["chamber"].items() if issubclass(other, Cycler)]
        raise ValueError(Message("campaign.driver-cannot-cycle", driver=driver_name, able=able))
    cold_s = cycle.cold_hold.total_seconds()
    period_s = cycle.period.total_seconds()
    return compile_cycle(cycle.low_c, cycle.high_c, cycle.ramp_k_per_min, cold_s, period_s, driver.tick_s)


def why_not_cycle(driver_name: str, cycle: Cycle) -> Coded | None:
    """Returns the reason why this controller cannot run the cycle, or None if it can."""
    try:
        segments_for(driver_name, cycle)
    except ValueError as error:
        return message_of(error)
    except KeyError:
        pass  # an unknown driver, which is reported as an error of its own
    return None
