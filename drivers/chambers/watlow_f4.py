"""Watlow F4 (F4S, F4D) over Modbus RTU.

Register numbers are from TestEquity's F4 pages and Espec's ChamberConnectLibrary. Requests keep to the limits of
Watlow's Communications Guide, but for the attempt to write a name in one piece.
"""

from functools import cached_property

from pydantic import Field

from drivers.chambers._watlow import SLOTS, WatlowCycler, name_words, text_of
from drivers.controller import not_switched, plausible_c, refuse_beyond_limits, same_setpoint, sensor_fault
from drivers.cycling import OUR_NAME, Profile, clock_time
from drivers.errors import BadReply, Refused
from drivers.messages import Message
from drivers.modbus import Modbus
from drivers.roles import ChamberState, DriverOptions, Progress

MODEL = 0  # followed by two registers of serial number, and at 4 the software's revision
SAVE = 25
INPUT_VALUE = 100  # followed by the input's error code
MODE = 200
SETPOINT = 300
SETPOINT_LIMITS = 602  # low, then high
DECIMALS = 606
UNITS = 901
RESUME = 1209
PAUSE = 1210
TERMINATE = 1217
FREE_PROFILES = 1218
EVENTS = range(2000, 2080, 10)
NAMES = 3500
NAME_LENGTH = 10

# A window on one step of one profile.
PROFILE = 4000
STEP = 4001
ACTION = 4002
STEP_TYPE = 4003
HOURS = 4009
MINUTES = 4010
SECONDS = 4011
WAIT = 4012
STEP_EVENTS = range(4030, 4038)
TARGET = 4044
PID_SET = 4046
GUARANTEED_SOAK = 4048
JUMP_PROFILE = 4050
JUMP_STEP = 4051
JUMP_REPEATS = 4052
END_ACTION = 4060
IDLE_SETPOINT = 4061

RUNNING_PROFILE = 4100
RUNNING_STEP = 4101
TIME_LEFT = 4119
LIVE_SETPOINT = 4122

_CELSIUS = 1
_RUNNING = 2
_PAUSED = 3
_CREATE = 1
_INSERT_STEP = 2
_DELETE_PROFILE = 3
_DELETE_STEP = 4
_START = 5
_RAMP = 1
_SOAK = 3
_JUMP = 4
_END = 5
_IDLE = 3
_MAX_READ = 32
_MAX_STEPS = 256

Fields = dict[int, int]  # a step's registers and their values, in the order of writing


class F4Options(DriverOptions):
    address: int = Field(1, ge=1, le=247)
    run_event: int | None = Field(None, ge=1, le=8)  # the event output that the chamber's maker wired as its switch


class WatlowF4(WatlowCycler[F4Options]):
    """Drives a Watlow F4, at a constant setpoint or through a stored profile."""

    name = "watlow-f4"
    models = Message("drivers.watlow-f4.models")
    evidence = Message("drivers.watlow-f4.evidence")
    Options = F4Options
    tells_serial_number = True

    @cached_property
    def _bus(self) -> Modbus:
        return Modbus(self.link, self.options.address)

    def identify(self) -> str:
        model, serial_1, serial_2, _, revision = self._bus.read(MODEL, 5)
        return f"Watlow model {model}, serial number {serial_1}-{serial_2}, software {revision}"

    def read(self) -> ChamberState:
        scale = self._scale()
        value, input_error = self._bus.read(INPUT_VALUE, 2)
        if input_error:
            raise sensor_fault(Message("drivers.sensor.input-error", number=input_error))
        temperature_c = plausible_c(value / scale)
        if running := self._running():
            progress, live_setpoint = running
            return ChamberState(temperature_c, live_setpoint / scale, constant=False, profile=progress)
        return ChamberState(temperature_c, self._bus.read_one(SETPOINT) / scale, constant=self._is_switched(on=True))

    def _scale(self) -> int:
        """Returns the counts per °C. Units and decimals are read each time, since the panel can change them."""
        if self._bus.read_one(UNITS) != _CELSIUS:
            raise Refused(Message("drivers.watlow-f4.not-celsius"))
        decimals = self._bus.read_one(DECIMALS)
        if decimals not in range(4):
            raise BadReply(Message("drivers.watlow-f4.bad-decimals", decimals=decimals))
        return int(10**decimals)

    def _counts(self, temperatures_c: list[float]) -> list[int]:
        """Converts temperatures to register values, and refuses any that the controller cannot hold."""
        scale = self._scale()
        low, high = self._bus.read(SETPOINT_LIMITS, 2)
        for target_c in temperatures_c:
            if not same_setpoint(round(target_c * scale) / scale, target_c):
                raise Refused(Message("drivers.watlow-f4.whole-degrees", target_c=target_c))
            refuse_beyond_limits(target_c, low / scale, high / scale)
        return [round(target_c * scale) for target_c in temperatures_c]

    def _check_limits(self, temperatures_c: list[float]) -> None:
        self._counts(temperatures_c)

    def _constant_c(self) -> float:
        scale = self._scale()
        return self._bus.read_one(SETPOINT) / scale

    def _store_constant(self, setpoint_c: float) -> None:
        self._bus.write(SETPOINT, *self._counts([setpoint_c]))
        self._save()

    def _save(self) -> None:
        """Saves the changes made so far, so that they outlast a power cut."""
        self._bus.write(SAVE, 0)

    def _is_switched(self, *, on: bool) -> bool:
        return not self.options.run_event or self._bus.read_one(EVENTS[self.options.run_event - 1]) == on

    def _switch(self, *, on: bool) -> None:
        if self.options.run_event and not self._is_switched(on=on):
            self._bus.write(EVENTS[self.options.run_event - 1], int(on))
            self._save()
            self._confirm(lambda: self._is_switched(on=on), not_switched(on=on))

    def _running(self) -> tuple[Progress, int] | None:
        """Returns the running profile's progress and live setpoint, or None if none is running.

        One request gives step and time, so that they belong together.
        """
        mode = self._bus.read_one(MODE)
        if mode not in (_RUNNING, _PAUSED):
            return None
        status = self._read_span(RUNNING_PROFILE, LIVE_SETPOINT)
        slot = status[RUNNING_PROFILE]
        if slot not in SLOTS:
            if self._bus.read_one(MODE) == mode:
                raise BadReply(Message("drivers.watlow-f4.bad-profile-number", slot=slot))
            return None  # it ended between the two requests
        left_s = status[TIME_LEFT] * 3600 + status[TIME_LEFT + 1] * 60 + status[TIME_LEFT + 2]
        return Progress(self._has_our_name(slot), mode == _PAUSED, status[RUNNING_STEP], left_s), status[LIVE_SETPOINT]

    def _progress(self) -> Progress | None:
        running = self._running()
        return running[0] if running else None

    def _start(self, slot: int) -> None:
        self._save()  # an upload may have been cut off just before its own save
        self._act(slot, 1, _START)

    def _pause(self, *, paused: bool) -> None:
        self._bus.write(PAUSE if paused else RESUME, 1)

    def _end_profile(self) -> None:
        self._bus.write(TERMINATE, 1)

    def _read_span(self, first: int, last: int) -> Fields:
        values: list[int] = []
        for start in range(first, last + 1, _MAX_READ):
            values += self._bus.read(start, min(_MAX_READ, last + 1 - start))
        return dict(enumerate(values, first))

    def _select(self, slot: int, step: int) -> int:
        """Points the window at a step, and gives its type. Read back, since an edit lands wherever it points."""
        self._bus.write(PROFILE, slot)
        self._bus.write(STEP, step)
        shown_slot, shown_step, _, step_type = self._bus.read(PROFILE, 4)
        if (shown_slot, shown_step) != (slot, step):
            raise Refused(Message("drivers.watlow.profile-not-selected", slot=slot))
        return step_type

    def _act(self, slot: int, step: int, action: int) -> None:
        self._select(slot, step)
        self._bus.write(ACTION, action)

    def _exists(self, slot: int) -> bool:
        self._bus.write(PROFILE, slot)
        self._bus.write(STEP, 1)
        shown_slot, _, _, step_type = self._bus.read(PROFILE, 4)
        return shown_slot == slot and 0 <= step_type <= _END

    def _used_slots(self) -> set[int]:
        count = len(SLOTS) - self._bus.read_one(FREE_PROFILES)
        used: set[int] = set()
        for slot in SLOTS:
            if len(used) < count and self._exists(slot):
                used.add(slot)
        return used

    def _has_our_name(self, slot: int) -> bool:
        return text_of(self._bus.read(NAMES + NAME_LENGTH * (slot - 1), NAME_LENGTH)) == OUR_NAME

    def _add(self, free_slot: int) -> None:
        self._bus.write(ACTION, _CREATE)

    def _is_empty(self, slot: int) -> bool:
        return self._select(slot, 1) == _END

    def _give_our_name(self, slot: int) -> None:
        first = NAMES + NAME_LENGTH * (slot - 1)
        words = name_words(NAME_LENGTH, " ")
        try:
            self._bus.write_many(first, words)  # in one piece, because half a name proves nothing
        except Refused:
            for register, word in enumerate(words, first):
                self._bus.write(register, word)

    def _erase(self, slot: int) -> None:
        self._act(slot, 1, _DELETE_PROFILE)
        self._save()

    def _steps(self, slot: int, profile: Profile) -> list[Fields]:
        *targets, park = self._counts(profile.temperatures_c)
        # Every step sets every event, so each is given the state that it has now.
        events = {
            in_step: 1 if number == self.options.run_event else self._bus.read_one(static)
            for number, (in_step, static) in enumerate(zip(STEP_EVENTS, EVENTS, strict=True), 1)
        }
        steps = [
            {STEP_TYPE: _RAMP if segment.ramp else _SOAK, WAIT: 0, **events, TARGET: target}
            | dict(zip((HOURS, MINUTES, SECONDS), clock_time(segment.seconds), strict=True))
            | {PID_SET: 0, GUARANTEED_SOAK: 0}
            for segment, target in zip(profile.segments, targets, strict=True)
        ]
        if profile.cycles > 1:
            steps.append({STEP_TYPE: _JUMP, JUMP_PROFILE: slot, JUMP_STEP: 1, JUMP_REPEATS: profile.cycles - 1})
        return [*steps, {STEP_TYPE: _END, END_ACTION: _IDLE, IDLE_SETPOINT: park}]

    def _matches(self, slot: int, profile: Profile) -> bool:
        for number, fields in enumerate(self._steps(slot, profile), 1):
            if self._select(slot, number) != fields[STEP_TYPE]:
                return False
            stored = self._read_span(STEP_TYPE, max(fields))
            if any(stored[key] != value and not _is_soak_target(fields, key) for key, value in fields.items()):
                return False
        return True

    def _rewrite(self, slot: int, profile: Profile) -> None:
        steps = self._steps(slot, profile)
        end = next((step for step in range(1, _MAX_STEPS + 1) if self._select(slot, step) == _END), 1)
        for number in reversed(range(1, end)):
            self._act(slot, number, _DELETE_STEP)
        for number, fields in enumerate(steps, 1):
            if fields[STEP_TYPE] == _END:  # every profile has one, which can only be edited
                self._select(slot, number)
                del fields[STEP_TYPE]
            else:
                self._act(slot, number, _INSERT_STEP)
            for register, value in fields.items():
                try:
                    self._bus.write(register, value)
                except Refused:
                    if not _is_soak_target(fields, register):
                        raise
        self._save()


def _is_soak_target(fields: Fields, register: int) -> bool:
    """Returns whether this field is a soak's target, which the controller may refuse or forget.

    Sources differ on whether a soak has a target.
    """
    return register == TARGET and fields[STEP_TYPE] == _SOAK
