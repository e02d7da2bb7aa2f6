"""The package's functions: one for each of the tool's commands."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy
import pandas
from numpy.typing import ArrayLike

from ._columns import read_columns
from ._picture import Picture
from ._sweep import PathLike, SweepFile, restore_carried, settings
from ._tool import InputError, call, options

# The stored result behind each DataFrame from run or read, and its count of rows, by the DataFrame's id.
# DataFrame.attrs would pass to a filtered copy, whose picture would then show rows that it lacks.
_results: dict[int, tuple[str, int]] = {}


def run(
    model: PathLike | None = None, *, out: PathLike | None = None, device: str | None = None,
    threads: int | None = None, force: bool = False, quiet: bool = False, **tables: Any,
) -> pandas.DataFrame:
    """Solves every point of a sweep, and returns a row for each.

    `model` is a built-in model's name, a sweep file or an XPPAUT file, and may be left out. Each other keyword is a
    table of the sweep file, and overrides the model: `parameters={"alpha": [0.5, 1]}`, `time={"end": 100}`,
    `events=[{...}]`. `points`, `data` and `forcing` take a DataFrame or a path.

    `out` keeps the result, as a .parquet, .csv or .tsv file or a folder. A run that was stopped then goes on when it
    is called again, and `force` starts it afresh. `quiet` hides progress and notes.
    """
    home = tempfile.mkdtemp(prefix="paramsweep-")
    result = _full(out) or os.path.join(home, "rows.parquet")
    try:
        with _scratch() as folder:
            sweep = SweepFile(folder, model, tables, out)
            columns = folder / "rows.cols"
            given = dict(out=result, cols=columns, device=device, threads=threads, force=force, quiet=quiet)
            call(["run", *sweep.words, *options(given)], sweep.reword, quiet)
            rows = read_columns(columns)
        if sweep.points is not None:
            restore_carried(rows, sweep.points)
    except BaseException:
        shutil.rmtree(home, ignore_errors=True)
        raise
    weakref.finalize(rows, _remove, home, os.getpid())
    return _remember(rows, result)


def read(result: PathLike) -> pandas.DataFrame:
    """The rows of a stored result, a Parquet file or a folder, as `run` returns them."""
    with _scratch() as folder:
        return _remember(_table(["merge", os.path.abspath(result)], folder), os.path.abspath(result))


def simulate(
    model: PathLike | pandas.DataFrame | None = None, *, row: int | Sequence[int] | None = None,
    times: ArrayLike | None = None, picture: PathLike | None = None, quiet: bool = False, **tables: Any,
) -> pandas.DataFrame:
    """Follows one point through time, and returns `t` and the states at `times`: by default, 1001 of them.

    `model` and the tables are as for `run`, but `model` may also be a result: its path, or the DataFrame from `run`.
    `row` picks a row, or several. `picture` is a file to draw the trajectory in.
    """
    with _scratch() as folder:
        reword: Callable[[str], str] = str
        if _is_result(model):
            words = ["simulate", _path_of(model), *options(dict(set=settings(tables)))]
        else:
            sweep = SweepFile(folder, model, tables)
            words, reword = ["simulate", *sweep.words], sweep.reword
        if row is not None:
            words += options(dict(row=",".join(map(str, numpy.ravel(row)))))
        at: list[str] = []
        if times is not None:
            # A command line is too short for many times.
            numpy.savetxt(folder / "times.txt", numpy.ravel(times), fmt="%.17g")
            at = options(dict(times=f"@{folder / 'times.txt'}"))
        orbit = _table(words + at, folder, reword, quiet)
        if picture is not None:
            call(words + options(dict(out=_full(picture))), quiet=True)
        return orbit


def equilibria(model: PathLike | None = None, *, row: int | None = None, **tables: Any) -> pandas.DataFrame:
    """One parameter set's fixed points, a row for each, with their stability and eigenvalues.

    `model` and the tables are as for `run`. `row` picks a row of a grid.
    """
    with _scratch() as folder:
        sweep = SweepFile(folder, model, tables)
        return _table(["equilibria", *sweep.words, *options(dict(row=row))], folder, sweep.reword)


def fit(
    model: PathLike | None = None, *, picture: PathLike | None = None, device: str | None = None,
    threads: int | None = None, quiet: bool = False, **tables: Any,
) -> pandas.DataFrame:
    """The values within the ranges that best match `data`, as one row with `misfit` and each `<name>_se`.

    `model` and the tables are as for `run`. `picture` is a file to draw the fit in, over the data.
    """
    with _scratch() as folder:
        sweep = SweepFile(folder, model, tables)
        given = dict(plot=_full(picture), device=device, threads=threads)
        return _table(["fit", *sweep.words, *options(given)], folder, sweep.reword, quiet)


def sensitivity(
    model: PathLike | None = None, *, column: str, picture: PathLike | None = None, device: str | None = None,
    threads: int | None = None, quiet: bool = False, **tables: Any,
) -> pandas.DataFrame:
    """The Sobol indices of a column, or of a formula of columns, with a row for each parameter that varies.

    `model` and the tables are as for `run`. `picture` is a file to draw the indices in.
    """
    with _scratch() as folder:
        sweep = SweepFile(folder, model, tables)
        given = dict(column=column, plot=_full(picture), device=device, threads=threads)
        return _table(["sensitivity", *sweep.words, *options(given)], folder, sweep.reword, quiet)


def plot(result: PathLike | pandas.DataFrame, out: PathLike | None = None, **choices: Any) -> Picture:
    """Draws a result: its path, or the DataFrame from `run` or `read`. `out` is a file to save the picture in.

    Each other keyword is an option of `paramsweep plot`: `color="period"`, `log=True`, `where=["K > 3", "m=0.2"]`.
    """
    with _scratch() as folder:
        path = Path(_full(out) or folder / "picture.png")
        call(["plot", _path_of(result), *options(dict(choices, out=path))])
        return Picture(path.read_bytes(), path.suffix[1:].lower(), None if out is None else path)


@contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="paramsweep-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _table(words: list[str], folder: Path, reword: Callable[[str], str] = str, quiet: bool = False) -> pandas.DataFrame:
    """Runs a command, and returns the table that it writes."""
    path = folder / "table.cols"
    call([*words, f"--out={path}"], reword, quiet)
    return read_columns(path)


def _full(path: PathLike | None) -> str | None:
    return None if path is None else os.path.abspath(path)


def _remember(rows: pandas.DataFrame, result: str) -> pandas.DataFrame:
    _results[id(rows)] = (result, len(rows))
    weakref.finalize(rows, _results.pop, id(rows))
    return rows


def _remove(folder: str, owner: int) -> None:
    """Removes a temporary result, but not from a forked process, whose parent may still need it."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _is_result(source: object) -> bool:
    if isinstance(source, (str, os.PathLike)):
        path = Path(source)
        return path.suffix.lower() in (".parquet", ".pq") or any(path.glob("part-*.parquet"))
    return isinstance(source, pandas.DataFrame)


def _path_of(result: Any) -> str:
    if not isinstance(result, pandas.DataFrame):
        return str(os.path.abspath(result))
    path, count = _results.get(id(result), ("", -1))
    if count != len(result):
        raise InputError(
            "This DataFrame is not the whole one that run or read returned.\n"
            "  Give that one, and choose among its rows with where= or row=.")
    return path
