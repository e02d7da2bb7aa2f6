"""Writes Python's and NumPy's values as TOML."""

import numbers
import os
from collections.abc import Iterable, Mapping

import numpy

from ._tool import InputError

# A double holds every whole number up to this one.
EXACT_INTEGERS = 2 ** 53


def toml(value: object, place: str) -> str:
    """A value on one line. `place` names it in a message."""
    if isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (bool, numpy.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) <= EXACT_INTEGERS:
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return quoted(os.fspath(value))
    if isinstance(value, Mapping):
        pairs = (f"{quoted(str(key))} = {toml(item, place)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    # A set has no order, and to go through a DataFrame gives its headings.
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)) and not hasattr(value, "columns"):
        return "[" + ", ".join(toml(item, place) for item in value) + "]"
    raise InputError(
        f"{place}: a sweep cannot hold a value of type {type(value).__name__}.\n"
        "  Give a number, a formula as text, a list, an array or a dict.")


def quoted(text: str) -> str:
    return '"' + "".join(_escaped(character) for character in text) + '"'


def _escaped(character: str) -> str:
    if character.isprintable() and character not in '"\\':
        return character
    return f"\\U{ord(character):08X}"
