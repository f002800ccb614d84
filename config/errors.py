"""The one exception for input that a user can correct."""

from config.messages import Coded, message_of


class InputError(Exception):
    """Bad input. The message names the file, the place and what to do, and is shown as it stands."""

    def __init__(self, message: Coded | str) -> None:
        super().__init__(message)

    @property
    def message(self) -> Coded:
        """The message as a code with parameters. A plain string has the code `config.plain`."""
        return message_of(self)
