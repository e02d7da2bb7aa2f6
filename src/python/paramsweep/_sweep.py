"""Writes a call's keywords as a sweep file that builds on the call's model."""

import hashlib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas

from ._toml import quoted, toml
from ._tool import InputError

PathLike = str | os.PathLike[str]

# The keys whose values are files. In [community], any key's may be.
FILE_KEYS = {("sampling", "table"), ("data", "file"), ("forcing", "file")}


class SweepFile:
    """A sweep file in a temporary folder, with the tables that it names."""

    def __init__(
        self, folder: Path, model: PathLike | None, tables: Mapping[str, Any], out: PathLike | None = None,
    ) -> None:
        """`out` is a result that outlasts the folder."""
        if model is not None and not isinstance(model, (str, os.PathLike)):
            raise InputError("The first argument is a model's name or a file.\n  Give tables as keywords.")
        self._folder = folder
        self._out = out
        self._lines: list[tuple[str, str]] = []
        self._frames: dict[str, str] = {}
        self._settings: list[str] = []
        self.points: pandas.DataFrame | None = None
        self._path = folder / f"{Path(model or 'sweep').stem}.toml"
        if model is not None:
            is_name = isinstance(model, str) and re.fullmatch(r"[\w-]+", model) and not os.path.isfile(model)
            self._add(["model"], model if is_name else os.path.abspath(model))
        for name, value in tables.items():
            self._add_table(name, value)
        self._path.write_text("".join(line + "\n" for _, line in self._lines), encoding="utf-8")

    @property
    def words(self) -> list[str]:
        """The arguments that give the sweep to a command."""
        return [str(self._path), *self._settings]

    def reword(self, message: str) -> str:
        """A message with the caller's keywords in place of our files and their lines."""
        message = re.sub(re.escape(str(self._path)) + r"(?::(\d+))?", self._keyword_at, message)
        for path, name in self._frames.items():
            message = re.sub(re.escape(path) + r"(?::(\d+))?", lambda match: _row_at(name, match), message)
        return message.replace(f"{self._folder}{os.sep}", "")

    def _keyword_at(self, match: re.Match[str]) -> str:
        line = int(match[1] or 0)
        return self._lines[line - 1][0] if 0 < line <= len(self._lines) else self._path.stem

    def _add_table(self, name: str, value: Any) -> None:
        if value is None:
            return
        if name == "points":
            is_file = isinstance(value, (str, os.PathLike))
            self.points = None if is_file else _with_index(pandas.DataFrame(value))
            self._add(["sampling", "table"], self._file("points", value if is_file else self.points))
        elif name in ("data", "forcing") and not isinstance(value, Mapping):
            self._add([name, "file"], self._file(name, value))
        elif isinstance(value, (Mapping, pandas.Series)):
            for key, item in value.items():
                self._add_key(name, str(key), item)
        else:
            self._add([name], value)

    def _add_key(self, table: str, key: str, value: Any) -> None:
        if value is None:
            self._settings.append(f"--set={table}.{key}=none")
        elif (table, key) in FILE_KEYS:
            self._add([table, key], self._file(f"{table}.{key}", value))
        elif table == "community" and isinstance(value, (str, os.PathLike)):
            self._add([table, key], os.path.abspath(value))
        elif table == "community" and isinstance(value, (pandas.DataFrame, pandas.Series)):
            self._add([table, key], self._species(f"{table}.{key}", value))
        else:
            self._add([table, key], value)

    def _add(self, keys: list[str], value: object) -> None:
        # Dotted keys, one to a line, keep the order of the axes and let a line name its keyword.
        place = ".".join(keys)
        self._lines.append((place, f"{'.'.join(map(quoted, keys))} = {toml(value, place)}"))

    def _file(self, name: str, table: object) -> str:
        """The full path of a table that is given as a path or a DataFrame."""
        if isinstance(table, (str, os.PathLike)):
            return os.path.abspath(table)
        if not isinstance(table, pandas.DataFrame):
            raise InputError(f"{name}: this is no table.\n  Give a DataFrame or a file's path.")
        frame = _with_index(table)
        frame = frame.astype({heading: _written_as(dtype) for heading, dtype in frame.dtypes.items()})
        # With its row numbers first, no line can be taken for a comment.
        return self._save(name, frame.to_csv(lineterminator="\n"))

    def _species(self, name: str, table: Any) -> object:
        """A vector or matrix of [community]. Species' names need a file, in which the tool matches them up."""
        if all(pandas.api.types.is_integer_dtype(axis) for axis in table.axes):
            return table.to_numpy()
        is_named = [not pandas.api.types.is_integer_dtype(axis) for axis in table.axes] + [False]
        return self._save(name, table.astype(float).to_csv(index=is_named[0], header=is_named[1], lineterminator="\n"))

    def _save(self, name: str, text: str) -> str:
        content = text.encode("utf-8")
        path = self._folder / f"{name}.csv"
        if self._out is not None and name in ("points", "sampling.table"):
            # A result records the path of its points, so a run can go on only if the same points have the same path.
            digest = hashlib.sha256(content).hexdigest()[:8]
            path = Path(f"{os.path.abspath(self._out)}.points-{digest}.csv")
        path.write_bytes(content)
        self._frames[str(path)] = name
        return str(path)


def settings(tables: Mapping[str, Any]) -> list[str]:
    """Keywords as the texts of --set, which is how a stored result takes changes."""
    texts = []
    for name, table in tables.items():
        if table is None:
            continue
        if not isinstance(table, Mapping):
            raise InputError(f"{name}: a result's row cannot be given this.\n  Simulate the model instead.")
        for key, value in table.items():
            text = "none" if value is None else value
            texts.append(f"{name}.{key}={text if isinstance(text, str) else toml(text, f'{name}.{key}')}")
    return texts


def restore_carried(rows: pandas.DataFrame, points: pandas.DataFrame) -> None:
    """Puts back the points' own text, categories, booleans and dates, which a CSV file does not keep as they are."""
    # Every point has as many rows, one after another.
    positions = rows["row"].to_numpy() // (len(rows) // len(points))
    for heading, column in points.items():
        name = _carried_as(str(heading), rows, points)
        if name in rows and column.dtype.kind != "f" and rows[name].dtype != "category":
            own = column.iloc[positions].reset_index(drop=True)
            # A heading that set a parameter was not carried, and a column of that name is then another one.
            if rows[name].dtype == "string" or _numbers(rows[name]).equals(_numbers(own)):
                rows[name] = own


def _carried_as(heading: str, rows: pandas.DataFrame, points: pandas.DataFrame) -> str | None:
    """The name of a heading's column in the rows, or None if it could be taken for another heading's."""
    renamed, stem = f"{heading}_table", heading.removesuffix("_table")
    if renamed in points or (stem != heading and stem in points):
        return None
    return renamed if renamed in rows else heading


def _numbers(column: pandas.Series) -> pandas.Series:
    return pandas.to_numeric(column.astype(object).where(column.notna()), errors="coerce").astype(float)


def _with_index(frame: pandas.DataFrame) -> pandas.DataFrame:
    """The table, with an index that has a name or holds dates as a column."""
    if isinstance(frame.index, pandas.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    is_new = [name is not None and name not in frame.columns for name in frame.index.names]
    if frame.columns.has_duplicates:
        raise InputError(f"Two columns are named '{frame.columns[frame.columns.duplicated()][0]}'.\n  Rename one.")
    return frame.reset_index(drop=not all(is_new))


def _written_as(dtype: Any) -> Any:
    """Booleans are written as 1 and 0, and short floats with all the digits of a double."""
    return {"b": "Int64", "f": "float64"}.get(dtype.kind, dtype)


def _row_at(name: str, match: re.Match[str]) -> str:
    """The place in a DataFrame of a line of its file, whose first line is the header."""
    line = int(match[1] or 0)
    return f"{name}.iloc[{line - 2}]" if line > 1 and not name.startswith("community") else name
