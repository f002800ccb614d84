"""Which instrument is at the end of each cable, if any. Instruments go by their headings in the bench."""

from dataclasses import dataclass, field

from simulators.wire import Wire


@dataclass
class Cabling:
    """Which cables are unplugged or swapped. This is saved with the simulation."""

    unplugged: list[str] = field(default_factory=list)
    swapped: dict[str, str] = field(default_factory=dict)  # each pair both ways


class Cables:
    """Unplugs, swaps and restores cables, by connecting each wire to the emulator that is now at its far end."""

    def __init__(self, wires: dict[str, Wire], cabling: Cabling) -> None:
        self._wires = wires
        self._cabling = cabling
        self._emulators = {heading: wire.emulator for heading, wire in wires.items()}
        self._connect()

    def __contains__(self, heading: str) -> bool:
        return heading in self._wires

    def unplug(self, heading: str) -> None:
        if heading not in self._cabling.unplugged:
            self._cabling.unplugged.append(heading)
        self._connect()

    def swap(self, one: str, other: str) -> None:
        """Swaps the cables of two instruments. Any earlier swap of either is undone first."""
        self._unswap(one)
        self._unswap(other)
        self._cabling.swapped |= {one: other, other: one}
        self._connect()

    def restore(self, heading: str) -> None:
        """Plugs an instrument in again, and undoes any swap of its cable."""
        if heading in self._cabling.unplugged:
            self._cabling.unplugged.remove(heading)
        self._unswap(heading)
        self._connect()

    def _unswap(self, heading: str) -> None:
        if other := self._cabling.swapped.pop(heading, None):
            del self._cabling.swapped[other]

    def _connect(self) -> None:
        for heading, wire in self._wires.items():
            far_end = self._cabling.swapped.get(heading, heading)
            wire.emulator = self._emulators[far_end]
            wire.plugged_in = far_end not in self._cabling.unplugged
