"""The server's side of Modbus RTU and Modbus TCP."""

import struct
from abc import abstractmethod

from simulators.protocols.emulator import ProtocolEmulator

BAD_FUNCTION = 1
BAD_REGISTER = 2
BAD_VALUE = 3


class ModbusError(Exception):
    """Makes the emulator answer with this Modbus exception code."""

    def __init__(self, code: int) -> None:
        self.code = code


def with_crc(message: bytes) -> bytes:
    remainder = 0xFFFF
    for byte in message:
        remainder ^= byte
        for _ in range(8):
            remainder = remainder >> 1 ^ (0xA001 if remainder & 1 else 0)
    return message + bytes([remainder & 0xFF, remainder >> 8])


def long_words(value: float, *, as_float: bool, low_first: bool) -> list[int]:
    """Encodes a float32 or an int32 as two registers, in wire order."""
    bits = int.from_bytes(struct.pack(">f", value)) if as_float else round(value) & 0xFFFFFFFF
    high, low = divmod(bits, 0x10000)
    return [low, high] if low_first else [high, low]


def float_of(words: list[int], *, low_first: bool) -> float:
    high, low = reversed(words) if low_first else words
    return float(struct.unpack(">f", _word(high) + _word(low))[0])


def _word(value: int) -> bytes:
    return (value & 0xFFFF).to_bytes(2)


class ModbusEmulator(ProtocolEmulator):
    """The base of the instruments that speak Modbus. It handles the framing, and they supply the registers.

    Registers are written as signed 16-bit values, and may be read as signed or not. Functions 03 and 04 agree.
    """

    address = 1
    tcp = False  # Modbus TCP framing in place of RTU

    @abstractmethod
    def read(self, register: int) -> int: ...

    @abstractmethod
    def write(self, register: int, value: int) -> None: ...

    def read_block(self, first: int, count: int) -> list[int]:
        """Reads consecutive registers. Override it where the registers of one request belong together."""
        return [self.read(first + n) for n in range(count)]

    def write_block(self, first: int, values: list[int]) -> None:
        for n, value in enumerate(values):
            self.write(first + n, value)

    def request_length(self, received: bytes) -> int:
        if len(received) < 8:
            return 0
        rtu_length = 9 + received[6] if received[1] == 16 else 8
        length = 6 + int.from_bytes(received[4:6]) if self.tcp else rtu_length
        return length if len(received) >= length else 0

    def answer(self, request: bytes) -> bytes:
        if self.tcp:
            valid = request[2:4] == b"\0\0"
            addressed = request[6:]
        else:
            valid = request == with_crc(request[:-2])
            addressed = request[:-2]
        if not valid or len(addressed) < 2 or addressed[0] != self.address:
            return b""
        try:
            reply = addressed[:2] + self._serve(addressed[1], addressed[2:])
        except ModbusError as error:
            reply = bytes([self.address, addressed[1] | 0x80, error.code])
        return request[:4] + _word(len(reply)) + reply if self.tcp else with_crc(reply)

    def _serve(self, function: int, data: bytes) -> bytes:
        first = int.from_bytes(data[:2])
        count = int.from_bytes(data[2:4])
        if function in (3, 4):
            if not 0 < count <= 125:
                raise ModbusError(BAD_VALUE)
            return bytes([2 * count]) + b"".join(map(_word, self.read_block(first, count)))
        if function not in (6, 16):
            raise ModbusError(BAD_FUNCTION)
        values = data[2:] if function == 6 else data[5:]
        if not values or len(values) != (2 if function == 6 else 2 * count):
            raise ModbusError(BAD_VALUE)
        self.write_block(first, [int.from_bytes(values[n : n + 2], signed=True) for n in range(0, len(values), 2)])
        return data[:4]
