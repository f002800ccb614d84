"""Espec P300 and SCP-220, in the command set of Espec's own ChamberConnectLibrary."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from drivers.chambers._lines import NUMBER, ask_line
from drivers.controller import FOREIGN_PROFILE, not_switched, plausible_c, same_setpoint, sensor_fault
from drivers.cycling import OUR_NAME, Cycler, Profile, Segment, clock_time
from drivers.errors import InstrumentError, Refused
from drivers.humidity import ClimateChamber, HumidityState
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import ChamberState, DriverOptions, Progress

_TEXT = "[ -~]*"
# What a broken sensor shows is not known. Text without any digit cannot be a number corrupted on the line.
_NO_NUMBER = r"[ -+\--/:-~]+"
_MONITOR = (
    rf"(?:(?P<temperature>{NUMBER})|(?P<no_number>{_NO_NUMBER})),(?:{NUMBER})?,"
    r"(?P<mode>OFF|STANDBY|CONSTANT|(?:RMT )?RUN(?: PAUSE| END HOLD)?),(?P<alarms>[0-9]+)"
)
_TEMPERATURES = rf"[ -+\--~]*,(?P<setpoint>{NUMBER}),(?P<high>{NUMBER}),(?P<low>{NUMBER})"
_HUMIDITIES = rf"(?P<percent>[ -+\--~]*),(?:(?P<setpoint>{NUMBER})|OFF),(?P<high>{NUMBER}),(?P<low>{NUMBER})"
_POSITION = (
    rf"(?P<step>[0-9]+),(?P<setpoint>{NUMBER}),(?:[ -+.0-9A-Z]*,)?(?P<h>[0-9]+):(?P<min>[0-5]?[0-9]),[0-9]+,[0-9]+"
)
_HEAD = (
    rf"(?P<steps>[0-9]+),<(?P<name>[^\r\n]*)>,COUNT,A\((?P<a>[0-9. ]+)\),B\((?P<b>[0-9. ]+)\),END\((?P<end>{_TEXT})\)"
)
_RUNNING_PROGRAM = rf"R[AO]M:[0-9]+,(?P<name>[^\r\n]*),END\({_TEXT}\)"
_STEP = (
    rf"(?P<step>[0-9]+),TEMP(?P<target>{NUMBER}),TEMP RAMP (?P<ramp>ON|OFF)(?P<humidity>{_TEXT}),"
    rf"TIME(?P<h>[0-9]+):(?P<min>[0-9]+),GRANTY (?P<granty>ON|OFF),(?P<rest>REF{_TEXT})"
)
_ADVICE = {
    "PROTECT ON": Message("drivers.espec.advice-protection"),
    "ADDR ERR": Message("drivers.espec.advice-address"),
}


class _NotAccepted(Refused):
    """The controller answered `NA:`, followed by `reason`."""

    reason = ""


def _not_accepted(command: str, reason: str) -> _NotAccepted:
    if reason in _ADVICE:
        advice = _ADVICE[reason]
    elif "HUMI" in command and reason == "CONT NOT READY-1":
        advice = Message("drivers.espec.advice-no-humidity")
    elif "DETAIL" in command:
        advice = Message("drivers.espec.advice-model")
    else:
        advice = Message("drivers.espec.advice-panel")
    error = _NotAccepted(Message("drivers.espec.refused", command=repr(command), reason=reason, advice=advice))
    error.reason = reason
    return error


@dataclass(frozen=True)
class _Position:
    """Where a running program stands."""

    step: int
    left_s: int
    setpoint_c: float


class EspecOptions(DriverOptions):
    model: Literal["p300", "scp-220"] = "p300"
    address: int | None = Field(None, ge=1, le=99)  # on RS-485 only


class Espec(Cycler[EspecOptions], ClimateChamber[EspecOptions]):
    """Drives an Espec P300 or SCP-220, at a constant temperature and humidity or through a stored program."""

    name = "espec"
    models = Message("drivers.espec.models")
    evidence = Message("drivers.espec.evidence")
    Options = EspecOptions
    line = Line(baud=19200, timeout_s=3.0, pause_s=0.3)
    tick_s = 60

    # An SCP-220 does not tell that it is paused. It is taken to be, for as long as it stays where we paused it.
    _paused_at: _Position | None = None

    def identify(self) -> str:
        return f"Espec {self._query('ROM?', f'(?P<text>{_TEXT})')['text']}"

    def read(self) -> ChamberState:
        monitor = self._monitor()
        if monitor["no_number"]:
            raise sensor_fault(Message("drivers.sensor.shows-text", shown=repr(monitor["no_number"][:20])))
        temperature_c = plausible_c(float(monitor["temperature"]))
        mode = monitor["mode"]
        progress, setpoint_c = self._running(mode)
        if progress is None and "RUN" in mode:  # it ended between two requests
            mode = self._monitor()["mode"]
        if setpoint_c is None:
            setpoint_c = float(self._query("TEMP?", _TEMPERATURES)["setpoint"])
        alarm = self._alarm() if int(monitor["alarms"]) else None
        return ChamberState(temperature_c, setpoint_c, mode == "CONSTANT", progress, alarm)

    def read_humidity(self) -> HumidityState:
        reply = self._query("HUMI?", _HUMIDITIES)
        if not (re.fullmatch(NUMBER, reply["percent"]) and 0 <= float(reply["percent"]) <= 100):
            raise Refused(Message("drivers.humidity.no-value", shown=repr(reply["percent"][:20])))
        return HumidityState(float(reply["percent"]), float(reply["setpoint"]) if reply["setpoint"] else None)

    def _write_humidity(self, setpoint_percent: float | None) -> None:
        if setpoint_percent is None:
            self._set("HUMI,SOFF")
            return
        limits = self._query("HUMI?", _HUMIDITIES)
        low = float(limits["low"])
        high = float(limits["high"])
        if not low <= setpoint_percent <= high:
            raise Refused(Message("drivers.espec.beyond-humidity-limits", percent=setpoint_percent, low=low, high=high))
        self._set(f"HUMI, S{round(setpoint_percent):.1f}")

    def resume(self) -> None:
        if self._is_p300 or self._our_progress().paused:
            super().resume()
        else:
            with suppress(_NotAccepted):  # it may have been paused before a restart, or not at all
                self._pause(paused=False)

    @property
    def _is_p300(self) -> bool:
        return self.options.model == "p300"

    def _exchange(self, command: str, form: str, *, tries: int, pause_s: float) -> re.Match[str]:
        prefix = f"{self.options.address}," if self.options.address else ""
        form = f"NA:(?P<refusal>{_TEXT})|{form}"
        reply = ask_line(self.link, f"{prefix}{command}\r\n", form, tries=tries, pause_after_s=pause_s)
        reason = reply["refusal"]
        if reason is not None:
            raise _not_accepted(command, reason)
        return reply

    def _query(self, command: str, form: str) -> re.Match[str]:
        return self._exchange(command, form, tries=2, pause_s=0.5 if command.startswith("PRGM") else 0.0)

    def _set(self, command: str) -> None:
        self._exchange(command, f"OK{_TEXT}", tries=1, pause_s=1.0 if command.startswith("PRGM") else 0.5)

    def _monitor(self) -> re.Match[str]:
        return self._query("MON?,DETAIL" if self._is_p300 else "MON?", _MONITOR)

    def _mode(self) -> str:
        """Reads the mode without the temperature, whose form after a sensor break is not known."""
        return self._query("MODE?", "(?P<mode>OFF|STANDBY|CONSTANT|RUN)")["mode"]

    def _alarm(self) -> Message | None:
        _, *codes = self._query("ALARM?", "(?P<list>[0-9]+(?:,[0-9]+)*)")["list"].split(",")
        return Message("drivers.alarm.codes", codes=", ".join(codes)) if codes else None

    def _alarm_limits_c(self) -> tuple[float, float]:
        reply = self._query("TEMP?", _TEMPERATURES)
        return float(reply["low"]), float(reply["high"])

    def _check_limits(self, temperatures_c: list[float]) -> None:
        """Refuses a temperature outside the alarm limits. They guard chamber and load, so they are never moved."""
        low_c, high_c = self._alarm_limits_c()
        for target_c in temperatures_c:
            if not low_c < target_c < high_c:
                raise Refused(
                    Message("drivers.espec.beyond-alarm-limits", target_c=target_c, low_c=low_c, high_c=high_c)
                )

    def _constant_c(self) -> float:
        return float(self._query("CONSTANT SET?,TEMP", f"(?P<setpoint>{NUMBER}),(?:ON|OFF)")["setpoint"])

    def _store_constant(self, setpoint_c: float) -> None:
        self._check_limits([setpoint_c])
        self._set(f"TEMP, S{setpoint_c:z.1f}")

    def _switch(self, *, on: bool) -> None:
        modes = ["CONSTANT"] if on else ["STANDBY", "OFF"]
        if self._mode() not in modes:
            self._set(f"MODE,{modes[0]}")
            self._confirm(lambda: self._mode() in modes, not_switched(on=on))

    def _profile_running(self) -> bool:
        return self._mode() == "RUN"

    def _position(self) -> _Position:
        reply = self._query("PRGM MON?", _POSITION)
        return _Position(int(reply["step"]), _seconds(reply), float(reply["setpoint"]))

    def _running(self, mode: str) -> tuple[Progress | None, float | None]:
        """Returns the running program's progress and live setpoint. Only a stored program gives a setpoint."""
        if "RUN" not in mode:
            return None, None
        if mode.startswith("RMT"):
            return FOREIGN_PROFILE, None
        try:
            ours = self._names_ours("PRGM SET?", _RUNNING_PROGRAM)
            position = self._position()
        except _NotAccepted:
            if self._profile_running():
                raise
            return None, None
        paused = mode.endswith("PAUSE") if self._is_p300 else position == self._paused_at
        return Progress(ours, paused, position.step, position.left_s), position.setpoint_c

    def _progress(self) -> Progress | None:
        return self._running(self._monitor()["mode"])[0]

    def _start(self, slot: int) -> None:
        self._paused_at = None
        self._set(f"PRGM,RUN,RAM:{slot},STEP1")

    def _pause(self, *, paused: bool) -> None:
        self._set("PRGM,PAUSE" if paused else "PRGM,CONTINUE")
        self._paused_at = self._position() if paused and not self._is_p300 else None

    def _end_profile(self) -> None:
        self._set("PRGM,END,STANDBY")

    @property
    def _slots(self) -> range:
        return range(1, 41 if self._is_p300 else 21)

    def _used_slots(self) -> list[int]:
        _, *slots = self._query("PRGM USE?,RAM", "(?P<list>[0-9]+(?:,[0-9]+)*)")["list"].split(",")
        return sorted(slot for slot in map(int, slots) if slot in self._slots)

    def _head(self, slot: int) -> re.Match[str]:
        return self._query(f"PRGM DATA?,RAM:{slot}", _HEAD)

    def _names_ours(self, command: str, form: str) -> bool:
        """Asks for a program's name, and returns whether it is ours.

        Any name is well formed, so one that could be ours with a character corrupted or lost is asked for twice.
        """
        name = self._query(command, form)["name"].strip()
        if name != OUR_NAME and len(OUR_NAME) - len(name) in (0, 1):
            name = self._query(command, form)["name"].strip()
        return name == OUR_NAME

    def _is_free(self, slot: int) -> bool:
        with suppress(_NotAccepted):
            self._head(slot)
            return False
        return True

    def _our_slots(self) -> list[int]:
        return [slot for slot in self._used_slots() if self._names_ours(f"PRGM DATA?,RAM:{slot}", _HEAD)]

    def _erase(self, slot: int) -> None:
        self._set(f"PRGM ERASE,RAM:{slot}")

    def _matches(self, slot: int, profile: Profile) -> bool:
        head = self._head(slot)
        count = len(profile.segments)
        counters = [[int(part) for part in re.findall("[0-9]+", head[counter])] for counter in "ab"]
        looping = [counter for counter in counters if counter[2:] != [0]]
        return (
            int(head["steps"]) == count
            and looping == ([[1, count, profile.cycles - 1]] if profile.cycles > 1 else [])
            and head["end"] in ("CONSTANT", "CONST")  # Espec's library spells it both ways
            and all(self._step_matches(slot, number, segment) for number, segment in enumerate(profile.segments, 1))
            and (not self._is_p300 or self._program_limits_c(slot) == self._alarm_limits_c())
        )

    def _step_matches(self, slot: int, number: int, segment: Segment) -> bool:
        step = self._query(f"PRGM DATA?,RAM:{slot},STEP{number}", _STEP)
        return (
            (int(step["step"]), step["ramp"] == "ON", _seconds(step)) == (number, segment.ramp, segment.seconds)
            and same_setpoint(float(step["target"]), segment.target_c)
            and step["granty"] == "OFF"
            and not re.search("HUMI ?[0-9]", step["humidity"])
            and step["rest"].split(",")[0] == "REF9"
            and "PAUSE ON" not in step["rest"]
        )

    def _program_limits_c(self, slot: int) -> tuple[float, float]:
        reply = self._query(f"PRGM DATA?,RAM:{slot},DETAIL", f"(?P<high>{NUMBER}),(?P<low>{NUMBER}),{_TEXT}")
        return float(reply["low"]), float(reply["high"])

    def _rewrite(self, slot: int, profile: Profile) -> None:
        raise Refused(Message("drivers.espec.cannot-edit"))

    def _create(self, profile: Profile) -> int:
        used = self._used_slots()
        lines = self._program(profile)
        # From the top, since people fill the slots from the bottom.
        free = [slot for slot in reversed(self._slots) if slot not in used]
        # Asked singly too: the list has no check sum, and an upload overwrites whatever is there.
        slot = next(filter(self._is_free, free), None)
        if slot is None:
            raise Refused(Message("drivers.espec.no-room"))
        try:
            self._edit(slot, "EDIT START")
        except _NotAccepted as refusal:
            # An upload that was cut off leaves its edit open, on a slot that still counts as free.
            if "WRITE ERR" not in refusal.reason:
                raise
            cancelled = self._cancel_open_edit(free)
            if not cancelled:
                raise
            self._edit(slot, "EDIT START")
        try:
            for line in (*lines, "EDIT END"):
                self._edit(slot, line)
        except InstrumentError:
            with suppress(InstrumentError):
                self._cancel_open_edit([slot])
            raise
        return slot

    def _edit(self, slot: int, line: str) -> None:
        self._set(f"PRGM DATA WRITE,PGM{slot},{line}")

    def _cancel_open_edit(self, slots: list[int]) -> bool:
        """Tries each slot until the controller cancels an edit, and returns whether it did."""
        for slot in slots:
            with suppress(_NotAccepted):
                self._edit(slot, "EDIT CANCEL")
                return True
        return False

    def _program(self, profile: Profile) -> list[str]:
        has_wet_bulb = self._query("TYPE?", f"(?P<parts>{_TEXT},{NUMBER})")["parts"].count(",") == 3
        lines = []
        for number, segment in enumerate(profile.segments, 1):
            hours, minutes, _ = clock_time(segment.seconds)
            lines.append(
                f"STEP{number},TEMP{segment.target_c:z.1f},TRAMP{'ON' if segment.ramp else 'OFF'},"
                f"{'HUMIOFF,' if has_wet_bulb else ''}TIME{hours}:{minutes},GRANTY OFF,PAUSE OFF,REF9"
            )
        if profile.cycles > 1:
            lines.append(f"COUNT,A(1.{len(profile.segments)}.{profile.cycles - 1})")
        lines += [f"NAME,{OUR_NAME}", "END,CONSTANT"]
        if self._is_p300:  # its programs have alarm limits of their own, which must be no wider than the lab's
            low_c, high_c = self._alarm_limits_c()
            lines += [f"HTEMP,{high_c:.1f}", f"LTEMP,{low_c:.1f}"]
        return lines


def _seconds(reply: re.Match[str]) -> int:
    return int(reply["h"]) * 3600 + int(reply["min"]) * 60
