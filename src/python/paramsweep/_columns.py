"""Reads the .cols files that the tool writes. kernels-docs/storage.md gives their format."""

import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy
import pandas
from numpy.typing import NDArray

from ._tool import ParamSweepError

SIGNATURE = "paramsweep columns 1"


def read_columns(path: Path) -> pandas.DataFrame:
    with path.open("rb") as file:
        if _strings(file) != [SIGNATURE]:
            raise ParamSweepError("The executable is of another version than this package. Install them together.")
        names, kinds = _strings(file), _strings(file)
        labels = [_strings(file) if kind == "label" else [] for kind in kinds]
        pieces: list[list[NDArray[Any]]] = [[] for _ in names]
        while head := file.read(4):
            count = int.from_bytes(head, "little")
            for column, kind in zip(pieces, kinds):
                column.append(_values(file, kind, count))

    columns = {}
    for name, kind, categories, column in zip(names, kinds, labels, pieces):
        columns[name] = _typed(numpy.concatenate(column), kind, categories)
        column.clear()
    return pandas.DataFrame(columns)


def _strings(file: BinaryIO) -> list[str]:
    count, length = struct.unpack("<ii", file.read(8))
    return file.read(length).decode("utf-8").split("\0")[:count]


def _values(file: BinaryIO, kind: str, count: int) -> NDArray[Any]:
    if kind == "text":
        return numpy.array([text or None for text in _strings(file)], dtype=object)
    return numpy.frombuffer(file.read(8 * count), "<i8" if kind == "row" else "<f8", count)


def _typed(values: NDArray[Any], kind: str, categories: list[str]) -> Any:
    if kind in ("row", "number"):
        return values
    if kind == "text":
        return pandas.array(values, dtype="string")
    is_null = numpy.isnan(values)
    whole = numpy.where(is_null, -1, values).astype(numpy.int64)
    if kind == "label":
        return pandas.Categorical.from_codes(whole, categories)
    if kind == "flag":
        return pandas.arrays.BooleanArray(whole == 1, is_null)
    return pandas.arrays.IntegerArray(whole, is_null)
