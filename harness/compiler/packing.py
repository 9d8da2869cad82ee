"""A value as a row of integers, and as the checksum of its text. All but `unpacked` is only ever compiled."""

from collections.abc import Iterator
from typing import Any
from zlib import crc32

from harness.compiler.library import code
from harness.compiler.values import BOOL, INT, SET, STR, TAG_BITS, TUPLE
from harness.objects.values import Set

# A token is a sort with a small number, and four make a word.
_TOKEN_BITS, _OFFSET = 15, 2048
_ALL_ONES = 0xFFFFFFFF
# What a byte adds to a checksum, if it is followed by no, one or two more.
_CRC, _CRC_SECOND, _CRC_THIRD = (
    tuple(crc32(bytes([byte, *[0] * later]), _ALL_ONES) ^ _ALL_ONES for byte in range(256))
    for later in range(3)
)


def _token(sort: int, number: int) -> int:
    if not -_OFFSET <= number < _OFFSET:
        raise OverflowError
    return (number + _OFFSET) * 8 + sort


def _tokens(value: Any) -> Any:
    if isinstance(value, int):
        return (_token(BOOL if type(value) is bool else INT, int(value)),)
    head = _token(STR if isinstance(value, str) else SET if isinstance(value, Set) else TUPLE, len(value))
    if isinstance(value, str):
        return (head, *[_token(INT, code(letter)) for letter in value])
    if all(type(item) is int for item in value):
        return (head, *[_token(INT, int(item)) for item in value])
    return (head, *[token for item in value for token in _tokens(item)])


def packed(value: Any) -> Any:
    """A number is itself. Anything else is None, and then its tokens. No row is the start of another."""
    if isinstance(value, int):
        return (value,)
    tokens = (*_tokens(value), 0, 0, 0)
    words = [
        tokens[i]
        | (tokens[i + 1] | (tokens[i + 2] | tokens[i + 3] << _TOKEN_BITS) << _TOKEN_BITS) << _TOKEN_BITS
        for i in range(0, len(tokens) - 3, 4)
    ]
    return (None, *words)


def unpacked(row: Iterator[int]) -> Any:
    """The next value in the words of a row."""

    def read() -> Any:
        token = next(tokens)
        sort, number = token % 8, token // 8 - _OFFSET
        if sort <= BOOL:
            return bool(number) if sort == BOOL else number
        items = [read() for _ in range(number)]
        return "".join(map(chr, items)) if sort == STR else Set(items) if sort == SET else tuple(items)

    if (first := next(row)) % 8 <= BOOL:
        return bool(first >> TAG_BITS) if first % 8 == BOOL else first >> TAG_BITS
    tokens = (word >> TAG_BITS + i * _TOKEN_BITS & 2**_TOKEN_BITS - 1 for word in row for i in range(4))
    return read()


def _byte(crc: int, byte: int) -> int:
    return _CRC[(crc ^ byte) & 255] ^ crc >> 8


def _opened(crc: int, byte: int, after_comma: bool) -> int:
    """The first byte of an item. With ", " that makes three look-ups, of which none waits for another."""
    if not after_comma:
        return _byte(crc, byte)
    comma, space = _CRC_THIRD[(crc ^ code(",")) & 255], _CRC_SECOND[(crc >> 8 ^ code(" ")) & 255]
    return comma ^ space ^ _CRC[(crc >> 16 ^ byte) & 255] ^ crc >> 24


def _digits(crc: int, number: int, after_comma: bool) -> int:
    if number < 0:
        return int(_digits(_opened(crc, code("-"), after_comma), -number, after_comma=False))
    if number > 9:
        return _byte(int(_digits(crc, number // 10, after_comma)), code("0") + number % 10)
    return _opened(crc, code("0") + number, after_comma)


def _text(crc: int, value: Any, after_comma: bool) -> int:
    if type(value) is int:
        if 0 <= value <= 9:
            return _opened(crc, code("0") + value, after_comma)
        return _digits(crc, int(value), after_comma)
    if type(value) is str:
        crc = _opened(crc, 39, after_comma)
        for letter in value:
            crc = _byte(int(crc), code(letter))
        return _byte(int(crc), 39)
    if type(value) is not tuple:
        raise TypeError
    crc = _opened(crc, code("("), after_comma)
    for i, item in enumerate(value):
        crc = _text(int(crc), item, i > 0)
    return _byte(_byte(int(crc), code(",")) if len(value) == 1 else int(crc), code(")"))


def checksum(x: Any, y: Any) -> int:
    """`crc32(repr((x, y)))`. It defers on a set or a truth value, whose canonical text is another."""
    first = _text(_byte(_ALL_ONES, code("(")), x, after_comma=False)
    return _byte(int(_text(int(first), y, after_comma=True)), code(")")) ^ _ALL_ONES
