"""Watlow F4T over Modbus RTU or Modbus TCP: data map 1, control loop 1.

Register numbers are from Watlow's and TestEquity's F4T manuals, and for profiles from Espec's ChamberConnectLibrary.
"""

from contextlib import suppress
from functools import cached_property

from pydantic import Field

from drivers.chambers._watlow import SLOTS, WatlowCycler, name_words, text_of
from drivers.controller import not_switched, plausible_c, refuse_beyond_limits, same_setpoint, sensor_fault
from drivers.cycling import OUR_NAME, Profile, clock_time
from drivers.errors import BadReply, Refused
from drivers.messages import Message, joined
from drivers.modbus import Modbus, ModbusFraming, from_words
from drivers.roles import ChamberState, DriverOptions, Progress

SERIAL_NUMBER = 12
PART_NUMBER = 16
PART_NUMBER_LENGTH = 15
ALARM_1_STATE = 1356
LIMIT_STATE = 11250  # this and the next two are of a limit module in the first bay
LIMIT_STATUS = 11264
LIMIT_ERROR = 11288
LIMIT_SPACING = 60  # from one bay to the next
CONTROL_MODE = 2730  # as asked for
ACTIVE_MODE = 2814  # as it is
SETPOINT_LIMITS = 2774
SETPOINT = 2782
LIVE_SETPOINT = 2810
PROCESS_VALUE = 2820
ETHERNET_UNITS = 6730
SERIAL_UNITS = 14080
EVENTS = (16594, 16596, 16598, 16600, 16822, 16824, 16826)

START_PROFILE = 16558
START_STEP = 16560
START = 16562
RESUME = 16564
PAUSE_OR_TERMINATE = 16566
PROFILE_STATE = 16568
RUNNING_PROFILE = 16588
TIME_LEFT = 16622
NAMES = 16886
NAME_SPACING = 40
NAME_LENGTH = 20
PROFILE_COUNT = 48000
PROFILE_NUMBERS = 48002

# Of the selected profile, and of its first step.
SELECTED = 18888
EDIT_ACTION = 18890
NAME = 18606
STEP_COUNT = 18920
STEP_TYPE = 19094
HOURS = 19096
MINUTES = 19098
SECONDS = 19100
JUMP_STEP = 19102
JUMP_COUNT = 19104
TARGET = 19114
GUARANTEED_SOAK = 19138
END_MODE = 19170
STEP_EVENTS = (19146, 19148, 19150, 19152, 19162, 19164, 19166, 19168)
STEP_SPACING = 170

_CELSIUS = 15
_AUTO = 10
_MANUAL = 54
_OFF = 62
_ON = 63
_UNCHANGED = 1557
_PAUSE = 146
_RESUME = 147
_TERMINATE = 148
_RUNNING = 149
_START = 1782
_ADD = 1375
_DELETE = 1772
_RAMP = 1928
_SOAK = 87
_JUMP = 116
_END = 27
_USER_SETPOINT = 100
_ALARM_QUIET = (12, 61, 88)
_ERROR = 28
_FAIL = 32
_NONE = 61
_BAYS = range(1, 7)
# The parts of a step that Espec's library reads in one request: first register and count.
_STEP_BLOCKS = ((STEP_TYPE, 1), (HOURS, 6), (JUMP_STEP, 3), (TARGET, 2), (GUARANTEED_SOAK, 32), (END_MODE, 1))

Fields = dict[int, float]  # a step's registers and their values, in the order of writing


class F4TOptions(DriverOptions):
    address: int = Field(1, ge=1, le=247)
    run_event: int | None = Field(None, ge=1, le=7)
    framing: ModbusFraming | None = None


class WatlowF4T(WatlowCycler[F4TOptions]):
    """Drives a Watlow F4T over Modbus, at a constant setpoint or through a stored profile."""

    name = "watlow-f4t"
    models = Message("drivers.watlow-f4t.models")
    evidence = Message("drivers.watlow-f4t.evidence")
    Options = F4TOptions
    tells_serial_number = True

    @cached_property
    def _bus(self) -> Modbus:
        return Modbus(self.link, self.options.address, self.options.framing)

    def identify(self) -> str:
        serial_number = self._bus.read_number(SERIAL_NUMBER, "int32", "low-first")
        return f"Watlow {self._read_part_number()}, serial number {serial_number}"

    def read(self) -> ChamberState:
        self._limits_c()
        temperature_c = plausible_c(self._read_float(PROCESS_VALUE))
        mode = self._bus.read_one(ACTIVE_MODE)
        if mode == _MANUAL and self._bus.read_one(CONTROL_MODE) == _AUTO:
            raise sensor_fault(Message("drivers.sensor.loop-dropped-to-manual"))
        progress = self._progress()
        setpoint_c = self._read_float(LIVE_SETPOINT if progress else SETPOINT)
        constant = not progress and mode == _AUTO and self._run_event_is(_ON)
        return ChamberState(temperature_c, setpoint_c, constant, progress, self._alarm())

    def _read_part_number(self) -> str:
        return text_of(self._bus.read(PART_NUMBER, PART_NUMBER_LENGTH))

    @cached_property
    def _part_number(self) -> str:
        part = self._read_part_number()
        if not part.startswith("F4T"):
            raise Refused(Message("drivers.watlow-f4t.other-model", part=repr(part)))
        if part[11:12] not in ("1", "2", "3", "4"):
            raise Refused(Message("drivers.watlow-f4t.unsupported-loop", part=part))
        return part

    @property
    def _has_profiles(self) -> bool:
        return self._part_number[6] in "DEF"

    def _limits_c(self) -> tuple[float, float]:
        """Reads the setpoint limits, and thereby checks the model, the units and the word order.

        It is called before any temperature is trusted.
        """
        # How it is built is asked once and cached.
        _ = self._part_number  # refuses another model or data map
        _ = self._limit_bays
        if self._bus.read_one(ETHERNET_UNITS if self._bus.tcp else SERIAL_UNITS) != _CELSIUS:
            raise Refused(Message("drivers.watlow-f4t.not-celsius"))
        words = self._bus.read(SETPOINT_LIMITS, 4)
        low_c = from_words(words[:2], "float32", "low-first")
        high_c = from_words(words[2:], "float32", "low-first")
        # With its words swapped, a float is next to nothing or enormous.
        if high_c - low_c < 1 or not all(limit == 0 or 0.01 < abs(limit) < 1e6 for limit in (low_c, high_c)):
            raise Refused(Message("drivers.watlow-f4t.wrong-word-order"))
        return low_c, high_c

    def _read_float(self, register: int) -> float:
        return self._bus.read_number(register, "float32", "low-first")

    def _write_float(self, register: int, value: float) -> None:
        self._bus.write_number(register, value, "float32", "low-first")

    def _alarm(self) -> Message | None:
        alarms = (
            [] if self._bus.read_one(ALARM_1_STATE) in _ALARM_QUIET else [Message("drivers.alarm.numbered", number=1)]
        )
        alarms += [
            Message("drivers.alarm.limit-tripped", bay=bay) for bay in self._limit_bays if self._limit_tripped(bay)
        ]
        return joined(alarms)

    @cached_property
    def _limit_bays(self) -> list[int]:
        """The bays that hold a limit module. Any bay may, though Espec's library expects the fifth."""
        return [bay for bay in _BAYS if self._read_limit(LIMIT_STATE, bay)]

    def _limit_tripped(self, bay: int) -> bool:
        return (
            self._read_limit(LIMIT_STATUS, bay) == _FAIL
            or self._read_limit(LIMIT_STATE, bay) == _ERROR
            or self._read_limit(LIMIT_ERROR, bay) not in (_NONE, 0)
        )

    def _read_limit(self, register: int, bay: int) -> int:
        """Reads a register of the limit module in a bay. Returns 0 if the bay has none."""
        with suppress(Refused):
            return self._bus.read_one(register + LIMIT_SPACING * (bay - 1))
        return 0

    def _constant_c(self) -> float:
        self._limits_c()
        return self._read_float(SETPOINT)

    def _store_constant(self, setpoint_c: float) -> None:
        refuse_beyond_limits(setpoint_c, *self._limits_c())
        self._write_float(SETPOINT, setpoint_c)

    def _run_event_is(self, state: int) -> bool:
        return not self.options.run_event or self._bus.read_one(EVENTS[self.options.run_event - 1]) == state

    def _switch(self, *, on: bool) -> None:
        try:
            self._set(CONTROL_MODE, _AUTO if on else _OFF)
        finally:
            if self.options.run_event:
                self._set(EVENTS[self.options.run_event - 1], _ON if on else _OFF)

    def _set(self, register: int, value: int) -> None:
        if self._bus.read_one(register) != value:
            self._bus.write(register, value)
            self._confirm(lambda: self._bus.read_one(register) == value, not_switched(on=value != _OFF))

    def _progress(self) -> Progress | None:
        state = self._bus.read_one(PROFILE_STATE) if self._has_profiles else None
        if state not in (_RUNNING, _PAUSE):
            return None
        for _ in range(3):
            position = self._bus.read(RUNNING_PROFILE, 3)
            slot, _, step = position
            seconds, _, minutes, _, hours = self._bus.read(TIME_LEFT, 5)
            if self._bus.read(RUNNING_PROFILE, 3) == position:  # else the time may be the next step's
                break
        if slot not in SLOTS:
            if self._bus.read_one(PROFILE_STATE) == state:
                raise BadReply(Message("drivers.watlow-f4t.bad-profile-number", slot=slot))
            return None  # it ended meanwhile
        return Progress(self._has_our_name(slot), state == _PAUSE, step, hours * 3600 + minutes * 60 + seconds)

    def _start(self, slot: int) -> None:
        self._bus.write(START_PROFILE, slot)
        self._bus.write(START_STEP, 1)
        self._bus.write(START, _START)

    def _pause(self, *, paused: bool) -> None:
        if paused:
            self._bus.write(PAUSE_OR_TERMINATE, _PAUSE)
        else:
            self._bus.write(RESUME, _RESUME)

    def _end_profile(self) -> None:
        self._bus.write(PAUSE_OR_TERMINATE, _TERMINATE)

    def _check_limits(self, temperatures_c: list[float]) -> None:
        if not self._has_profiles:
            raise Refused(Message("drivers.watlow-f4t.no-profiles", part=self._part_number))
        limits_c = self._limits_c()
        for target_c in temperatures_c:
            refuse_beyond_limits(target_c, *limits_c)

    def _used_slots(self) -> set[int]:
        count = self._bus.read_one(PROFILE_COUNT)
        used = {self._bus.read_one(PROFILE_NUMBERS + 2 * n) for n in range(min(count, len(SLOTS)))}
        if len(used) != count or not used.issubset(SLOTS):
            raise BadReply(Message("drivers.watlow-f4t.bad-profile-list"))
        return used

    def _has_our_name(self, slot: int) -> bool:
        return text_of(self._bus.read(NAMES + NAME_SPACING * (slot - 1), NAME_LENGTH)) == OUR_NAME

    def _select(self, slot: int) -> None:
        """Selects a profile and reads the selection back, since an edit lands in whichever is selected."""
        self._bus.write(SELECTED, slot)
        if self._bus.read_one(SELECTED) != slot:
            raise Refused(Message("drivers.watlow.profile-not-selected", slot=slot))

    def _add(self, free_slot: int) -> None:
        self._bus.write(SELECTED, free_slot)
        self._bus.write(EDIT_ACTION, _ADD)

    def _is_empty(self, slot: int) -> bool:
        self._select(slot)
        return self._bus.read_one(STEP_COUNT) <= 1

    def _give_our_name(self, slot: int) -> None:
        self._select(slot)
        self._bus.write_many(NAME, name_words(NAME_LENGTH, "\0"))

    def _erase(self, slot: int) -> None:
        self._select(slot)
        self._bus.write(EDIT_ACTION, _DELETE)

    def _steps(self, profile: Profile) -> list[Fields]:
        events = {
            register: _ON if number == self.options.run_event else _UNCHANGED
            for number, register in enumerate(STEP_EVENTS, 1)
        }
        steps: list[Fields] = []
        for segment in profile.segments:
            hours, minutes, seconds = clock_time(segment.seconds)
            target = {TARGET: segment.target_c} if segment.ramp else {}
            time = {SECONDS: seconds, MINUTES: minutes, HOURS: hours}
            steps.append(
                {STEP_TYPE: _RAMP if segment.ramp else _SOAK, **events, **target, GUARANTEED_SOAK: _OFF, **time}
            )
        if profile.cycles > 1:
            steps.append({STEP_TYPE: _JUMP, **events, JUMP_STEP: 1, JUMP_COUNT: profile.cycles - 1})
        return [*steps, {STEP_TYPE: _END, **events, END_MODE: _USER_SETPOINT}]

    def _matches(self, slot: int, profile: Profile) -> bool:
        steps = self._steps(profile)
        self._select(slot)
        # Steps left after the end are never reached.
        return self._bus.read_one(STEP_COUNT) >= len(steps) and all(
            self._step_matches(index * STEP_SPACING, fields) for index, fields in enumerate(steps)
        )

    def _step_matches(self, offset: int, fields: Fields) -> bool:
        for first, count in _STEP_BLOCKS:
            wanted = {register: value for register, value in fields.items() if first <= register < first + count}
            if TARGET in wanted:
                if not same_setpoint(self._read_float(TARGET + offset), wanted[TARGET]):
                    return False
            elif wanted:
                stored = self._bus.read(first + offset, count)
                if any(stored[register - first] != value for register, value in wanted.items()):
                    return False
        return True

    def _rewrite(self, slot: int, profile: Profile) -> None:
        for index, fields in enumerate(self._steps(profile)):
            self._select(slot)
            for register, value in fields.items():
                if register == TARGET:
                    self._write_float(register + index * STEP_SPACING, value)
                else:
                    self._bus.write(register + index * STEP_SPACING, int(value))
