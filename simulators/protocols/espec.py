"""An Espec P300 or SCP-220 controller."""

import math
import re
from collections.abc import Callable
from typing import ClassVar

from simulators.physics.humidity import HumidityModel
from simulators.physics.programmer import EndAction, Run, Step, StoredProfile
from simulators.protocols.chamber import ChamberEmulator

_DECIMAL = r"(-?\d+(?:\.\d)?)"
_STEP = re.compile(
    rf"STEP(\d+),TEMP{_DECIMAL},TRAMP(ON|OFF)(,HUMIOFF)?,TIME(\d+):([0-5]?\d),GRANTY(ON|OFF),PAUSE(ON|OFF),REF(\d)"
)
_ENDS: dict[str, EndAction] = {"CONSTANT": "constant", "HOLD": "last", "STANDBY": "off", "OFF": "off"}
_END_WORDS = {"constant": "CONSTANT", "idle": "CONSTANT", "last": "HOLD", "off": "STANDBY"}


class _NotAccepted(Exception):
    """Makes the emulator answer `NA:`, followed by this text."""


def _timed(profile: StoredProfile) -> list[Step]:
    """Returns the steps as an Espec numbers them: its counter and its end are not steps."""
    return [step for step in profile.steps if step.kind in ("ramp", "hold")]


def _on_off(on: object) -> str:
    return "ON" if on else "OFF"


class EspecEmulator(ChamberEmulator):
    """Emulates a P300. Its alarm limits start 10 K beyond the chamber's range."""

    terminator = b"\r\n"
    address: int | None = None  # on RS-485
    has_details = True
    slots = 40
    protected = False

    @property
    def humidity(self) -> bool:
        """Whether the chamber has a wet bulb."""
        return self.chamber.humidity is not None

    @humidity.setter
    def humidity(self, fitted: bool) -> None:
        self.chamber.humidity = HumidityModel() if fitted else None

    def respond(self, request: bytes) -> bytes:
        sent = request.decode("latin-1").strip()
        command = sent
        if self.address is not None:
            address, _, command = sent.partition(",")
            if address.lstrip("0") != str(self.address):
                return b""
        try:
            reply = self._execute(command.replace(" ", "")) or f"OK:{sent}"
        except _NotAccepted as reason:
            reply = f"NA:{reason}"
        return f"{reply}\r\n".encode("latin-1")

    def _execute(self, command: str) -> str | None:
        if command.endswith(",DETAIL") and not self.has_details:
            raise _NotAccepted("PARA ERR")
        if self.protected and "?" not in command:
            raise _NotAccepted("PROTECT ON")
        for pattern, handler in self._HANDLERS.items():
            if match := re.fullmatch(pattern, command, re.ASCII):
                return handler(self, *match.groups())
        raise _NotAccepted("CMD ERR")

    @property
    def _alarm_limits_c(self) -> tuple[float, float]:
        settings = self.chamber.settings
        return settings.get("low alarm", self.limits_c[0] - 10), settings.get("high alarm", self.limits_c[1] + 10)

    @property
    def _sensed(self) -> str:
        return "---" if self.sensor_broken else f"{self.chamber.shown_c:z.1f}"  # the real sign is not known

    def _mode(self, detail: str | None = None) -> str:
        if run := self.chamber.run:
            return "RUN PAUSE" if run.paused and detail else "RUN"
        return "CONSTANT" if self.chamber.controlling else "STANDBY"

    def _monitor(self, detail: str | None) -> str:
        percent = f"{self.chamber.humidity.sensor_percent:.0f}" if self.chamber.humidity else ""
        return f"{self._sensed},{percent},{self._mode(detail)},{int(self.alarm)}"

    def _wet_bulb(self) -> HumidityModel:
        if self.chamber.humidity is None:
            raise _NotAccepted("CONT NOT READY-1")
        return self.chamber.humidity

    def _humidities(self) -> str:
        loop = self._wet_bulb()
        setpoint = "OFF" if loop.setpoint_percent is None else f"{loop.setpoint_percent:.0f}"
        return f"{loop.sensor_percent:.0f},{setpoint},{self.chamber.settings.get('high humidity', 100):.0f},0"

    def _set_humidity(self, setpoint: str | None) -> None:
        loop = self._wet_bulb()
        if setpoint and not 0 <= float(setpoint) <= self.chamber.settings.get("high humidity", 100):
            raise _NotAccepted("DATA OUT OF RANGE")
        self.memory_writes["humidity"] += 1
        if not self.ignores_setpoints:
            loop.setpoint_percent = float(setpoint) if setpoint else None

    def _temperatures(self) -> str:
        low_c, high_c = self._alarm_limits_c
        return f"{self._sensed},{self.chamber.live_setpoint_c:z.1f},{high_c:.1f},{low_c:.1f}"

    def _set_temperatures(self, setpoint: str | None, high: str | None, low: str | None) -> None:
        low_c, high_c = self._alarm_limits_c
        low_c = float(low or low_c)
        high_c = float(high or high_c)
        setpoint_c = float(setpoint or self.chamber.setpoint_c)
        if not (self.allows(setpoint_c) and low_c <= setpoint_c <= high_c):
            raise _NotAccepted("DATA OUT OF RANGE")
        self.take_setpoint(setpoint_c)
        if high or low:
            self.chamber.settings |= {"low alarm": low_c, "high alarm": high_c}

    def _set_mode(self, mode: str) -> None:
        self.chamber.run = None
        self.chamber.controlling = mode.startswith("CONST")
        self.memory_writes["mode"] += 1

    def _run(self) -> Run:
        if not self.chamber.run:
            raise _NotAccepted("CONT NOT READY-2")
        return self.chamber.run

    def _stored(self, slot: str | int) -> StoredProfile:
        if int(slot) not in self.chamber.profiles:
            raise _NotAccepted("DATA NOT READY")
        return self.chamber.profiles[int(slot)]

    def _start(self, slot: str, step: str) -> None:
        if not 1 <= int(step) <= len(_timed(self._stored(slot))):
            raise _NotAccepted("DATA OUT OF RANGE")
        self.chamber.controlling = True
        self.chamber.start_profile(int(slot), int(step))

    def _pause(self, word: str) -> None:
        run = self._run()
        paused = word == "PAUSE"
        if run.paused == paused:
            raise _NotAccepted("CHB NOT READY")
        run.paused = paused

    def _end(self, mode: str) -> None:
        self._run()
        self._set_mode(mode)

    def _position(self) -> str:
        run = self._run()
        number = sum(step.kind != "jump" for step in run.steps[: run.index + 1])
        hours, minutes = divmod(math.ceil(round(run.left_s) / 60), 60)
        left = sum(step.repeats for step in run.steps) - sum(run.jumps.values())
        return f"{number},{run.setpoint_c:z.1f},{'OFF,' if self.humidity else ''}{hours}:{minutes:02},{left},0"

    def _running_program(self) -> str:
        run = self._run()
        return f"RAM:{run.slot},{self._stored(run.slot).name},END({_END_WORDS[run.steps[-1].end_action]})"

    def _used(self) -> str:
        return ",".join(map(str, [len(self.chamber.profiles), *sorted(self.chamber.profiles)]))

    def _head(self, slot: str) -> str:
        profile = self._stored(slot)
        loops = [f"{s.to_step}.{last}.{s.repeats}" for last, s in enumerate(profile.steps) if s.kind == "jump"]
        return (
            f"{len(_timed(profile))},<{profile.name}>,COUNT,A({loops[0] if loops else '0.0.0'}),B(0.0.0),"
            f"END({_END_WORDS[profile.steps[-1].end_action]})"
        )

    def _details(self, slot: str) -> str:
        extras = self._stored(slot).extras
        high_c = extras.get("HTEMP", self.limits_c[1] + 10)
        low_c = extras.get("LTEMP", self.limits_c[0] - 10)
        return f"{high_c:.1f},{low_c:.1f},{'100,0,TEMPOFF,HUMIOFF' if self.humidity else 'TEMPOFF'}"

    def _step(self, slot: str, number: str) -> str:
        steps = _timed(self._stored(slot))
        if not 1 <= int(number) <= len(steps):
            raise _NotAccepted("DATA NOT READY")
        step = steps[int(number) - 1]
        humidity_target = " OFF" if step.extras.get("dry") else "50"
        humidity = f"HUMI{humidity_target},HUMI RAMP OFF," if self.humidity else ""
        return (
            f"{number},TEMP{step.target_c or 0:.1f},TEMP RAMP {_on_off(step.kind == 'ramp')},{humidity}"
            f"TIME{step.seconds // 3600}:{step.seconds // 60 % 60:02},GRANTY {_on_off(step.extras.get('granty'))},"
            f"REF{step.extras.get('ref', 9)},PAUSE {_on_off(step.extras.get('pause'))}"
        )

    def _erase(self, slot: str) -> None:
        self._stored(slot)
        self._refuse_running(int(slot))
        del self.chamber.profiles[int(slot)]
        self.memory_writes["profile"] += 1

    def _refuse_running(self, slot: int) -> None:
        if self.chamber.run and self.chamber.run.slot == slot:
            raise _NotAccepted("PRGM WRITE ERR-10")

    def _write(self, slot_text: str, line: str) -> None:
        chamber = self.chamber
        slot = int(slot_text)
        if not 1 <= slot <= self.slots:
            raise _NotAccepted("PRGM WRITE ERR-1")
        if chamber.draft and chamber.selection["editing"] != slot:
            raise _NotAccepted("PRGM WRITE ERR-7")
        if line == "EDITSTART":
            if chamber.draft:
                raise _NotAccepted("PRGM WRITE ERR-4")
            self._refuse_running(slot)
            chamber.draft = StoredProfile(steps=[Step("end", end_action="off")])
            chamber.selection["editing"] = slot
        elif not chamber.draft:
            raise _NotAccepted("PRGM WRITE ERR-2")
        elif line == "EDITCANCEL":
            chamber.draft = None
        elif line == "EDITEND":
            chamber.profiles[slot] = chamber.draft
            chamber.draft = None
            self.memory_writes["profile"] += 1
        else:
            self._write_line(chamber.draft, line)

    def _write_line(self, draft: StoredProfile, line: str) -> None:
        key, _, value = line.partition(",")
        if step := _STEP.fullmatch(line):
            self._write_step(draft, step)
        elif counter := re.fullmatch(r"COUNT,A\((\d+)\.(\d+)\.(\d+)\)", line):
            first, last, repeats = map(int, counter.groups())
            if not 1 <= first <= last <= len(_timed(draft)):
                raise _NotAccepted("PRGM WRITE ERR-9")
            draft.steps = [step for step in draft.steps if step.kind != "jump"]
            draft.steps.insert(last, Step("jump", to_step=first, repeats=repeats))
        elif key == "NAME":
            draft.name = value
        elif key == "END" and value in _ENDS:
            draft.steps[-1].end_action = _ENDS[value]
        elif key in ("HTEMP", "LTEMP") and self.has_details and re.fullmatch(_DECIMAL, value):
            draft.extras[key] = float(value)
        else:
            raise _NotAccepted("PARA ERR")

    def _write_step(self, draft: StoredProfile, fields: re.Match[str]) -> None:
        number, target, ramp, dry, hours, minutes, granty, pause, ref = fields.groups()
        if int(number) != len(_timed(draft)) + 1:
            raise _NotAccepted("PRGM WRITE ERR-8")
        if ramp == granty == "ON":
            raise _NotAccepted("PRGM WRITE ERR-14")
        if dry and not self.humidity:
            raise _NotAccepted("CONT NOT READY-1")
        if not self.allows(float(target)):
            raise _NotAccepted("DATA OUT OF RANGE")
        extras = {"dry": int(bool(dry)), "granty": int(granty == "ON"), "pause": int(pause == "ON"), "ref": int(ref)}
        seconds = int(hours) * 3600 + int(minutes) * 60
        draft.steps.insert(-1, Step("ramp" if ramp == "ON" else "hold", float(target), seconds, extras=extras))

    # Without their blanks, which the controller ignores.
    _HANDLERS: ClassVar[dict[str, Callable[..., str | None]]] = {
        r"MON\?(,DETAIL)?": _monitor,
        r"PRGMMON\?": _position,
        r"PRGMSET\?": _running_program,
        r"TEMP\?": _temperatures,
        r"HUMI\?": _humidities,
        rf"HUMI,S(?:{_DECIMAL}|OFF)": _set_humidity,
        r"MODE\?(,DETAIL)?": _mode,
        r"CONSTANTSET\?,TEMP": lambda self: f"{self.chamber.setpoint_c:z.1f},ON",
        r"ALARM\?": lambda self: "1,7" if self.alarm else "0",
        r"ROM\?": lambda self: "SIMULATED 1.00",
        r"TYPE\?": lambda self: f"T,{'T,' if self.humidity else ''}S2,{self.limits_c[1]:.1f}",
        rf"TEMP,(?:S{_DECIMAL})?(?:H{_DECIMAL})?(?:L{_DECIMAL})?": _set_temperatures,
        r"MODE,(CONSTANT|STANDBY|OFF)": _set_mode,
        r"PRGM,RUN,RAM:(\d+),STEP(\d+)": _start,
        r"PRGM,(PAUSE|CONTINUE)": _pause,
        r"PRGM,END,(STANDBY|CONST|OFF)": _end,
        r"PRGMUSE\?,RAM": _used,
        r"PRGMDATA\?,RAM:(\d+)": _head,
        r"PRGMDATA\?,RAM:(\d+),DETAIL": _details,
        r"PRGMDATA\?,RAM:(\d+),STEP(\d+)": _step,
        r"PRGMERASE,RAM:(\d+)": _erase,
        r"PRGMDATAWRITE,PGM(\d+),(.*)": _write,
    }


class EspecScp220Emulator(EspecEmulator):
    """Emulates an SCP-220, which has 20 slots and no DETAIL queries."""

    has_details = False
    slots = 20
