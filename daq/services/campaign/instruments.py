"""From a bench's tables to drivers. No port is opened until a driver first uses it."""

from dataclasses import replace
from typing import Any

from config.bench import Bench, Instrument
from config.errors import InputError
from config.messages import message_of
from config.properties import FORCE, Property
from config.setup import thermometer_drivers
from daq.text.message import Message
from drivers.catalog import catalog
from drivers.identity import with_identity_checked
from drivers.links.link import Link
from drivers.links.routes import Route, Tap, link_to, untapped
from drivers.links.tcp_socket import host_and_port
from drivers.links.transport import Line
from drivers.roles import Chamber, Gauge
from drivers.thermometer import Thermometer


class Instruments:
    """One program's drivers. Those on one line, as on RS-485, share one link and so take turns."""

    def __init__(self, bench: Bench, tap: Tap = untapped) -> None:
        self._bench = bench
        self._tap = tap
        self._links: dict[str, Link] = {}

    def chamber(self, name: str) -> Chamber[Any]:
        table = self._bench.chambers[name]
        driver = catalog()["chamber"][table.driver]
        assert issubclass(driver, Chamber)
        options = driver.Options.model_validate(table.options)
        link = self._link(table, driver.line)
        return driver(link, options, min_c=table.min_c, max_c=table.max_c)  # its identity is on record

    def hand_gauge(self, measured: Property) -> Gauge[Any]:
        return self._gauge(self._bench.gauge_for(measured), measured.gauge_kind)

    def load_cell(self, specimen: str) -> Gauge[Any]:
        return self._gauge(self._bench.load_cells[specimen], FORCE)

    def thermometer(self) -> Thermometer:
        table = self._bench.room.thermometer
        assert table
        driver = thermometer_drivers(catalog())[table.driver]
        return Thermometer(driver, self._link(table, driver.line), driver.Options.model_validate(table.options))

    def close(self) -> None:
        for link in self._links.values():
            link.close()

    def _gauge(self, table: Instrument, kind: str) -> Gauge[Any]:
        driver = catalog()[kind][table.driver]
        assert issubclass(driver, Gauge)
        options = driver.Options.model_validate(table.options)
        return with_identity_checked(driver(self._link(table, driver.line), options))

    def _link(self, table: Instrument, usual: Line) -> Link:
        address = table.address or ""
        line = self._line(table, usual)
        link = self._links.get(address.lower())
        if link is None or not address:
            link = link_to(_route(table), address, line, self._tap)
            self._links[address.lower()] = link
        elif not link.networked and link.line.settings != line.settings:
            raise InputError(
                Message("campaign.line-settings-differ", address=address, one=link.line.settings, other=line.settings)
            )
        else:  # a shared line goes at the pace of its slowest instrument
            link.line = replace(
                link.line,
                timeout_s=max(link.line.timeout_s, line.timeout_s),
                pause_s=max(link.line.pause_s, line.pause_s),
                skip_pauses=link.line.skip_pauses and line.skip_pauses,
            )
        return link

    def _line(self, table: Instrument, usual: Line) -> Line:
        given = table.line_settings
        if table.timeout is not None:
            given["timeout_s"] = table.timeout.total_seconds()
        if table.pause is not None:
            given |= {"pause_s": table.pause.total_seconds(), "skip_pauses": not table.pause}
        if self._bench.simulation:
            given["latency_s"] = 0.0  # no adapter holds back a simulator's bytes
        return replace(usual, **given)


def _route(table: Instrument) -> Route:
    if not table.tcp:
        return "visa" if table.visa else "port"
    try:
        host_and_port(table.tcp)
    except ValueError as error:
        raise InputError(Message("campaign.bad-tcp-address", cause=message_of(error))) from None
    return "tcp"
