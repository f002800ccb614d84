"""A plan's cycle as a given controller runs it."""

from config.group import Cycle
from drivers.catalog import catalog
from drivers.cycling import Cycler, Segment, compile_cycle


def segments_for(driver_name: str, cycle: Cycle) -> tuple[Segment, ...]:
    """A ValueError says why this controller cannot run the cycle."""
    driver = catalog()["chamber"][driver_name]
    if not issubclass(driver, Cycler):
        able = [name for name, other in catalog()["chamber"].items() if issubclass(other, Cycler)]
        raise ValueError(f'the driver "{driver_name}" holds a constant temperature only; use {", ".join(able)}')
    seconds = cycle.cold_hold.total_seconds(), cycle.period.total_seconds()
    return compile_cycle(cycle.low_c, cycle.high_c, cycle.ramp_k_per_min, *seconds, driver.tick_s)


def why_not_cycle(driver_name: str, cycle: Cycle) -> str | None:
    try:
        segments_for(driver_name, cycle)
    except ValueError as error:
        return str(error)
    except KeyError:
        pass  # an unknown driver, which is a fault of its own
    return None
