"""A Watlow F4 controller."""

from simulators.physics.programmer import EndAction, Step, StepKind, StoredProfile
from simulators.protocols.chamber import ModbusChamberEmulator, clock_part, set_clock_part
from simulators.protocols.modbus import BAD_REGISTER, BAD_VALUE, ModbusError

_EVENT_OUTPUTS = range(2000, 2080, 10)
_NAMES = range(3500, 3900)
_NAME_CHARACTERS = set(b" 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ")
_WINDOW = range(4003, 4063)
_KINDS: dict[int, StepKind] = {1: "ramp", 3: "hold", 4: "jump", 5: "end"}
_TYPES = {kind: code for code, kind in _KINDS.items()}
_END_ACTIONS: list[EndAction] = ["last", "off", "off", "idle"]
_STEP_TIME = {4009: "hours", 4010: "minutes", 4011: "seconds"}
_TIME_LEFT = {4119: "hours", 4120: "minutes", 4121: "seconds"}
_TIMED_FIELDS = {*range(4009, 4038), *range(4044, 4050)}
_FIELDS = {"ramp": _TIMED_FIELDS, "hold": _TIMED_FIELDS, "jump": {4050, 4051, 4052}, "end": {4060, 4061}}
_NO_PROFILE = 255


class WatlowF4Emulator(ModbusChamberEmulator):
    """Serves an F4's registers, including the window through which its profiles are edited."""

    decimals = 1
    serial_number = 3456  # its second register; made up
    # What no manual says.
    forgets_unsaved = True
    soak_has_target = True
    writes_one_register_only = False
    deletes_steps = True

    def read(self, register: int) -> int:
        chamber = self.chamber
        match register:
            case 100:
                return self._counts(chamber.shown_c)
            case 101:
                return int(self.sensor_broken)
            case 200:
                return 2 + chamber.run.paused if chamber.run else 0
            case 300:
                return self._counts(chamber.setpoint_c)
            case 602 | 603:
                return self._counts(self.limits_c[register - 602])
            case 606:
                return self.decimals
            case 901:
                return int(not self.fahrenheit)
            case 1218:
                return 40 - len(chamber.profiles)
            case 4000 | 4001:
                return chamber.selection.get(str(register), 1)
        if register >= 4100:
            return self._read_status(register)
        if register in _WINDOW:
            return self._read_field(register)
        if register in _NAMES:
            slot, place = divmod(register - _NAMES.start, 10)
            profile = chamber.profiles.get(slot + 1)
            return ord(profile.name.ljust(10)[place]) if profile else 0
        if register in _EVENT_OUTPUTS:
            return int(self.event(_EVENT_OUTPUTS.index(register) + 1))
        identity = {0: 5270, 1: 12, 2: self.serial_number, 4: 402}  # made up
        return identity.get(register, 0)  # inactive parameters read 0

    def write_block(self, first: int, values: list[int]) -> None:
        if self.writes_one_register_only and len(values) > 1:
            raise ModbusError(BAD_VALUE)
        super().write_block(first, values)

    def write(self, register: int, value: int) -> None:
        chamber = self.chamber
        if register in (4000, 4001):
            chamber.selection[str(register)] = value
        elif (register, value) == (4002, 5):
            self._step()
            chamber.start_profile(self.read(4000), self.read(4001))
        elif register in (1209, 1210):
            if chamber.run:
                chamber.run.paused = register == 1210
        elif register == 1217:
            chamber.stop_profile()
        elif register == 25:
            chamber.last_saved = None
            self.memory_writes["save"] += 1
        elif register in _EVENT_OUTPUTS:
            self.set_event(_EVENT_OUTPUTS.index(register) + 1, bool(value))
        else:
            if self.forgets_unsaved:
                chamber.begin_unsaved_change()
            self._change(register, value)

    def _change(self, register: int, value: int) -> None:
        if register == 300:
            self.take_setpoint(self._temperature_c(value))
            return
        if register == 4002:
            self._act(value)
        elif register in _WINDOW:
            self._write_field(self._step(), register, value)
        elif register in _NAMES and (profile := self.chamber.profiles.get((register - _NAMES.start) // 10 + 1)):
            if value not in _NAME_CHARACTERS:
                raise ModbusError(BAD_VALUE)
            name = profile.name.ljust(10)
            place = register % 10
            profile.name = (name[:place] + chr(value) + name[place + 1 :]).rstrip()
        else:
            raise ModbusError(BAD_REGISTER)
        self.memory_writes["profile"] += 1

    def _counts(self, celsius: float) -> int:
        return round(self.shown(celsius) * 10.0**self.decimals)

    def _temperature_c(self, counts: int) -> float:
        return self.accepted_c(counts / 10**self.decimals)

    def _selected(self) -> Step | None:
        profile = self.chamber.profiles.get(self.read(4000))
        number = self.read(4001)
        return profile.steps[number - 1] if profile and 1 <= number <= len(profile.steps) else None

    def _step(self) -> Step:
        if step := self._selected():
            return step
        raise ModbusError(BAD_REGISTER)

    def _act(self, action: int) -> None:
        profiles = self.chamber.profiles
        slot = self.read(4000)
        index = self.read(4001) - 1
        if action == 1 and len(profiles) < 40:
            slot = min(set(range(1, 41)) - set(profiles))
            profiles[slot] = StoredProfile(f"PROFILE{slot}", [Step("end")])
            self.chamber.selection = {"4000": slot, "4001": 1}
        elif action == 2 and self._step():
            profiles[slot].steps.insert(index, Step("hold"))
        elif action == 3 and self._step():
            del profiles[slot]
        elif action == 4 and self.deletes_steps and self._step().kind != "end":
            del profiles[slot].steps[index]
        elif action == 256:
            profiles.clear()
        else:
            raise ModbusError(BAD_VALUE)

    def _has_field(self, step: Step, register: int) -> bool:
        return register in _FIELDS[step.kind] and (self.soak_has_target or (step.kind, register) != ("hold", 4044))

    def _read_field(self, register: int) -> int:
        step = self._selected()
        if register == 4003:
            return _TYPES[step.kind] if step else _NO_PROFILE
        if not step or not self._has_field(step, register):
            return 0
        if register in _STEP_TIME:
            return clock_part(step.seconds, _STEP_TIME[register])
        if register in (4044, 4061):
            return self._counts(step.target_c or 0.0)
        known = {4051: step.to_step, 4052: step.repeats, 4060: _END_ACTIONS.index(step.end_action)}
        return known.get(register, step.extras.get(str(register), 0))

    def _write_field(self, step: Step, register: int, value: int) -> None:
        if register == 4003:
            if value not in _KINDS or "end" in (step.kind, _KINDS[value]):
                raise ModbusError(BAD_VALUE)
            step.kind = _KINDS[value]
            if self.run_event and step.kind != "jump":
                step.switched_on = False  # as every event is in a new step
        elif not self._has_field(step, register):
            raise ModbusError(BAD_REGISTER)
        elif register in _STEP_TIME:
            set_clock_part(step, _STEP_TIME[register], value)
        elif register in (4044, 4061):
            step.target_c = self._temperature_c(value)
        elif not 0 <= value <= (3 if register == 4060 else 999):
            raise ModbusError(BAD_VALUE)
        elif register == 4051:
            step.to_step = value
        elif register == 4052:
            step.repeats = value
        elif register == 4060:
            step.end_action = _END_ACTIONS[value]
        else:
            step.extras[str(register)] = value
            if register - 4029 == self.run_event:
                step.switched_on = bool(value)

    def _read_status(self, register: int) -> int:
        run = self.chamber.run
        if not run:
            return 0
        if register in _TIME_LEFT:
            return clock_part(run.left_s, _TIME_LEFT[register])
        if register == 4122:
            return self._counts(run.setpoint_c)
        return {4100: run.slot, 4101: run.index + 1, 4102: _TYPES[run.step.kind]}.get(register, 0)
