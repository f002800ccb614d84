"""What the Watlow F4 and F4T have in common: Modbus, and profiles that are made first and named afterwards."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from drivers.cycling import OUR_NAME, Cycler, Profile
from drivers.errors import BadReply, NoReply, Refused
from drivers.messages import Message
from drivers.roles import OptionsT

SLOTS = range(1, 41)

_MAX_UNCLAIMED_PROFILES = 2


def text_of(words: Sequence[int]) -> str:
    """Decodes text that is stored one character to a register."""
    return "".join(chr(word) if 0 <= word < 127 else "?" for word in words).partition("\0")[0].rstrip()


def name_words(length: int, padding: str) -> list[int]:
    """Encodes our profile's name, one character to a register."""
    return [ord(character) for character in OUR_NAME.ljust(length, padding)]


class WatlowCycler(Cycler[OptionsT]):
    """The base of the F4 and F4T drivers. It adds an empty profile, names it, and then fills it."""

    # Kept from the moment that a profile is known to be added until it has our name. Nothing else proves it ours.
    _used_before_adding: set[int] | None = None
    _unclaimed_profiles = 0  # times that adding left a profile which could not be proved ours

    @abstractmethod
    def _used_slots(self) -> set[int]: ...

    @abstractmethod
    def _add(self, free_slot: int) -> None:
        """Asks for an empty profile. The controller may choose another slot."""

    @abstractmethod
    def _is_empty(self, slot: int) -> bool: ...

    @abstractmethod
    def _give_our_name(self, slot: int) -> None: ...

    @abstractmethod
    def _has_our_name(self, slot: int) -> bool: ...

    def _our_slots(self) -> list[int]:
        return [slot for slot in sorted(self._used_slots()) if self._has_our_name(slot)]

    def _create(self, profile: Profile) -> int:
        slot = self._empty_profile()
        self._give_our_name(slot)
        self._confirm(partial(self._has_our_name, slot), Message("drivers.controller.did-not-name-profile", slot=slot))
        self._used_before_adding = None
        self._rewrite(slot, profile)
        return slot

    def _empty_profile(self) -> int:
        if self._used_before_adding is not None:
            slot = self._added_since(self._used_before_adding)
            if slot:
                return slot
        self._used_before_adding = None
        used = self._used_slots()
        free = [slot for slot in SLOTS if slot not in used]
        if not free:
            raise Refused(Message("drivers.watlow.no-room"))
        if self._unclaimed_profiles >= _MAX_UNCLAIMED_PROFILES:  # or a try each minute would fill the controller
            raise Refused(Message("drivers.watlow.new-profiles-not-empty"))
        with suppress(NoReply, BadReply):  # not repeated: the slots tell whether it was carried out
            self._add(free[-1])
            self._used_before_adding = used
        slot = self._added_since(used)
        if not slot:
            if self._used_slots() != used:
                self._unclaimed_profiles += 1
            raise Refused(Message("drivers.watlow.no-empty-profile"))
        self._used_before_adding = used
        return slot

    def _added_since(self, used: set[int]) -> int | None:
        """Returns the slot of the only new profile if that is empty, and None otherwise."""
        new = sorted(self._used_slots() - used)
        return new[0] if len(new) == 1 and self._is_empty(new[0]) else None
