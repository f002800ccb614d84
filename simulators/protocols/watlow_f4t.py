"""A Watlow F4T controller on Modbus, with data map 1."""

from simulators.physics.programmer import EndAction, Step, StepKind, StoredProfile
from simulators.protocols.chamber import ModbusChamberEmulator, clock_part, set_clock_part
from simulators.protocols.modbus import BAD_REGISTER, BAD_VALUE, ModbusError, float_of, long_words

_AUTO = 10
_MANUAL = 54
_OFF = 62
_ON = 63
_EVENTS = [16594, 16596, 16598, 16600, 16822, 16824, 16826]
_LIMIT = [11250, 11264, 11288]
_NAMES = range(16886, 16886 + 40 * 40)
_SELECTED_NAME = range(18606, 18626)
_STEPS = range(19094, 19094 + 50 * 170)
_STEP_EVENTS = [19146, 19148, 19150, 19152, 19162, 19164, 19166, 19168]
_STEP_TIME = {19096: "hours", 19098: "minutes", 19100: "seconds"}
_TIME_LEFT = {16622: "seconds", 16624: "minutes", 16626: "hours"}
_KINDS: dict[int, StepKind] = {1928: "ramp", 87: "hold", 116: "jump", 27: "end"}
_END_ACTIONS: dict[int, EndAction] = {100: "constant", 62: "off", 47: "last"}
_CODES: dict[str, int] = {word: code for table in (_KINDS, _END_ACTIONS) for code, word in table.items()}


class WatlowF4TEmulator(ModbusChamberEmulator):
    """Emulates an F4T on its serial port."""

    part_number = "F4T1L5EAA2C1AAA"  # made up, but for the profile option (E) and one loop (1)
    low_word_first = True
    serial_number = 123456  # made up
    limit_bay: int | None = None  # None without a limit module
    limit_registers = (_OFF, 1667, 61)  # state, status and error; these are a quiet one's
    # What no manual says.
    add_honours_slot = True
    edits_stored_profiles = True  # otherwise only the one added last

    def read(self, register: int) -> int:
        first = register & ~1
        value = self._float_at(first)
        if value is not None:
            return long_words(self.shown(value), as_float=True, low_first=self.low_word_first)[register & 1]
        if first == 12:
            return long_words(self.serial_number, as_float=False, low_first=self.low_word_first)[register & 1]
        if register in range(16, 31):
            return ord(self.part_number[register - 16])
        if register in _NAMES:
            slot, place = divmod(register - _NAMES.start, 40)
            return self._name_character(slot + 1, place)
        if register in _SELECTED_NAME:
            return self._name_character(self._selected, register - _SELECTED_NAME.start)
        if register & 1:
            return 0
        if register in _STEPS:
            return self._read_field(register)
        if register in _EVENTS:
            return _OFF + self.event(_EVENTS.index(register) + 1)
        if register >= 48000:
            listing = [len(self.chamber.profiles), *sorted(self.chamber.profiles)]
            return dict(enumerate(listing)).get((register - 48000) // 2, 0)
        return self._read_state(register)

    def write_block(self, first: int, values: list[int]) -> None:
        if self._float_at(first) is None:
            super().write_block(first, values)
            return
        if len(values) != 2 or (first != 2782 and first not in _STEPS):
            raise ModbusError(BAD_REGISTER)
        celsius = self.accepted_c(float_of(values, low_first=self.low_word_first))
        if first == 2782:
            self.take_setpoint(celsius)
        else:
            self._step_to_edit(first).target_c = celsius

    def write(self, register: int, value: int) -> None:
        chamber = self.chamber
        match register, value:
            case ((16558 | 16560 | 18888), _):
                chamber.selection[str(register)] = value
            case 16562, 1782 if chamber.selection.get("16558") in chamber.profiles:
                chamber.start_profile(chamber.selection["16558"], chamber.selection.get("16560", 1))
            case (16566, 146) | (16564, 147):
                if chamber.run:
                    chamber.run.paused = value == 146
            case 16566, 148:
                chamber.stop_profile()
            case 2730, (10 | 62):
                chamber.controlling = value == _AUTO
                self.memory_writes["mode"] += 1
            case 18890, 1375:
                self._add()
            case 18890, 1772 if self._selected in chamber.profiles:
                del chamber.profiles[self._selected]
                self.memory_writes["profile"] += 1
            case _ if register in _EVENTS:
                self.set_event(_EVENTS.index(register) + 1, value == _ON)
            case _ if register in _SELECTED_NAME:
                profile = self._profile_to_edit()
                place = register - _SELECTED_NAME.start
                name = profile.name.ljust(20, "\0")
                profile.name = (name[:place] + chr(value & 0x7F) + name[place + 1 :]).rstrip("\0")
            case _ if register in _STEPS:
                self._write_field(register, value)
            case _:
                raise ModbusError(BAD_REGISTER)

    @property
    def _selected(self) -> int:
        return self.chamber.selection.get("18888", 1)

    def _name_character(self, slot: int, place: int) -> int:
        name = self.chamber.profiles[slot].name if slot in self.chamber.profiles else ""
        return ord(name[place]) if place < len(name) else 0

    def _float_at(self, register: int) -> float | None:
        if register in _STEPS:
            if _field(register) != 19114:
                return None
            step = self._step_at(register)
            return (step and step.target_c) or 0.0
        match register:
            case 2774 | 2776:
                return self.limits_c[register == 2776]
            case 2782:
                return self.chamber.setpoint_c
            case 2810:
                return self.chamber.live_setpoint_c
            case 2820 | 27586:
                return self.chamber.shown_c
        return None

    def _read_state(self, register: int) -> int:
        chamber = self.chamber
        run = self.chamber.run
        mode = _AUTO if chamber.controlling else _OFF
        match register:
            case 1356:
                return 37 if self.alarm else 61
            case 2730:
                return mode
            case 2814:
                return _MANUAL if self.sensor_broken else mode
            case 6730 | 14080:  # each port has its own units, and the other's stay as delivered
                return 15 if (register == 6730) == self.tcp and not self.fahrenheit else 30
            case _ if self.limit_bay and (in_first_bay := register - 60 * (self.limit_bay - 1)) in _LIMIT:
                return self.limit_registers[_LIMIT.index(in_first_bay)]
            case 16568:
                if not run:
                    return _OFF
                return 146 if run.paused else 149
            case 16588:
                return run.slot if run else 0
            case 16590:
                return run.index + 1 if run else 0
            case 16622 | 16624 | 16626:
                return clock_part(run.left_s if run else 0, _TIME_LEFT[register])
            case 18888:
                return self._selected
            case 18920:
                return len(chamber.profiles.get(self._selected, StoredProfile()).steps)
        raise ModbusError(BAD_REGISTER)

    def _add(self) -> None:
        free = [slot for slot in range(1, 41) if slot not in self.chamber.profiles]
        if not free:
            raise ModbusError(BAD_VALUE)
        slot = self._selected if self.add_honours_slot and self._selected in free else free[0]
        self.chamber.profiles[slot] = StoredProfile()
        self.chamber.selection |= {"18888": slot, "added": slot}
        self.memory_writes["profile"] += 1

    def _profile_to_edit(self) -> StoredProfile:
        editable = self.edits_stored_profiles or self.chamber.selection.get("added") == self._selected
        if self._selected not in self.chamber.profiles or not editable:
            raise ModbusError(BAD_REGISTER)
        self.memory_writes["profile"] += 1
        return self.chamber.profiles[self._selected]

    def _step_at(self, register: int) -> Step | None:
        profile = self.chamber.profiles.get(self._selected)
        index = (register - _STEPS.start) // 170
        return profile.steps[index] if profile and index < len(profile.steps) else None

    def _step_to_edit(self, register: int) -> Step:
        steps = self._profile_to_edit().steps
        if register == _STEPS.start + 170 * len(steps):  # giving the next step a type makes it
            steps.append(Step("end"))
        if step := self._step_at(register):
            return step
        raise ModbusError(BAD_REGISTER)

    def _read_field(self, register: int) -> int:
        step = self._step_at(register)
        field = _field(register)
        if not step:
            return 0
        if field in _STEP_TIME:
            return clock_part(step.seconds, _STEP_TIME[field])
        known = {19094: _CODES[step.kind], 19102: step.to_step, 19104: step.repeats, 19170: _CODES[step.end_action]}
        return known.get(field, step.extras.get(str(field), 0))

    def _write_field(self, register: int, value: int) -> None:
        step = self._step_to_edit(register)
        field = _field(register)
        if field in _STEP_TIME:
            set_clock_part(step, _STEP_TIME[field], value)
        elif field == 19094 and value in _KINDS:
            step.kind = _KINDS[value]
            step.target_c = None
        elif field == 19170 and value in _END_ACTIONS:
            step.end_action = _END_ACTIONS[value]
        elif field in (19094, 19170):
            raise ModbusError(BAD_VALUE)
        elif field == 19102:
            step.to_step = value
        elif field == 19104:
            step.repeats = value
        else:
            step.extras[str(field)] = value
            if self.run_event and field == _STEP_EVENTS[self.run_event - 1]:
                step.switched_on = {_ON: True, _OFF: False}.get(value)


class WatlowF4TTcpEmulator(WatlowF4TEmulator):
    """Emulates an F4T on its Ethernet port."""

    tcp = True


def _field(register: int) -> int:
    """Returns the register that holds the same field in the first step."""
    return _STEPS.start + (register - _STEPS.start) % 170
