"""Runs the tool that PARAMSWEEP_EXECUTABLE names. Each call costs a start, so one sweep serves many tests."""

import gc
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
import pandas
import pytest

import paramsweep

pytestmark = pytest.mark.filterwarnings("error::paramsweep.ParamSweepWarning")

# x = exp(-k t)
DECAY = dict(equations={"x": "-k * x"}, initial={"x": 1}, time={"end": 1})
RATES = numpy.array([0.1 + 0.2, 1 / 3, numpy.pi, numpy.nextafter(2, 3)])


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def rows():
    # The rate is not a number where k is pi, so that row fails.
    with pytest.warns(paramsweep.ParamSweepWarning, match="1 row failed") as caught:
        result = paramsweep.run(
            equations={"x": "-k * x + 1e-300 * sqrt(3 - k)"}, parameters={"k": RATES}, initial={"x": numpy.float32(1)},
            time={"end": numpy.int64(1)}, extinction={"threshold": 0.5}, summaries={"spread": numpy.bool_(True)})
    assert caught[0].filename == __file__
    return result


def test_doubles_come_back_exactly(rows):
    assert rows["k"].tolist() == RATES.tolist()
    assert rows["row"].tolist() == [0, 1, 2, 3]
    assert rows["x_final"][[0, 1, 3]].tolist() == pytest.approx(numpy.exp(-RATES[[0, 1, 3]]), rel=1e-6)


def test_nulls_booleans_and_categories_have_their_own_types(rows):
    pandas.testing.assert_extension_array_equal(rows["extinct"].array, pandas.array([False, False, None, True]))
    pandas.testing.assert_extension_array_equal(rows["survivors"].array, pandas.array([1, 1, None, 0]))
    assert rows["extinction_time"].isna().tolist() == [True, True, True, False]
    assert rows["first_extinct"].isna().tolist() == [True, True, True, False]
    assert rows["regime"][2] == "failed"
    assert "periodic" in rows["regime"].cat.categories
    assert "x_sd" in rows


def test_a_result_is_drawn(rows):
    picture = paramsweep.plot(rows, "curve.svg", y="x_final", where=["k < 3"])
    assert picture.path == Path("curve.svg").resolve()
    assert "<svg" in picture._repr_svg_()


def test_a_filtered_result_is_refused_and_not_drawn_whole(rows):
    with pytest.raises(paramsweep.InputError, match="where="):
        paramsweep.plot(rows[rows["k"] < 1])


def test_the_nearest_row_of_a_result_is_followed(rows, capsys):
    times = numpy.linspace(0, 1, 20001)
    orbit = paramsweep.simulate(rows, parameters={"k": 1.9}, times=times)
    assert orbit["t"].tolist() == times.tolist()
    assert orbit["x"].to_numpy() == pytest.approx(numpy.exp(-2 * times), rel=1e-5)
    assert "taking row 3" in capsys.readouterr().err


def test_a_built_in_model_takes_events():
    orbit = paramsweep.simulate(
        "logistic", parameters={"r": 0}, initial={"x": 8}, time={"end": 3}, times=[0.5, 2.5],
        events=[{"at": numpy.array([1, 2]), "set": {"x": "x / 2"}}])
    assert orbit["x"].tolist() == [8, 2]


def test_keywords_override_a_file_and_the_points_come_back_as_they_were():
    Path("my models").mkdir()
    Path("my models/rain.csv").write_text("t,rain\n0,1\n9,1\n")
    Path("my models/pond.toml").write_text(
        "equations.x = 'rain - k * x'\ninitial.x = 0\ntime.end = 1\nsolver.step = 1\nforcing.file = 'rain.csv'")
    points = pandas.DataFrame({
        "site": ["=1+1", '# "é😀",\nx', "-east"], "plot": ["1", "007", None], "regime": pandas.Categorical(list("aba")),
        "wet": [True, False, True], "k": numpy.float32([0.1, 1, 2]), "end_time": [0, 0, 0],
    })
    given = dict(
        points=points, parameters={"x0": {"column": "end_time"}, "a": [0, 0]}, initial={"x": "x0 + a"},
        time={"end": 2}, solver={"step": None}, out="kept.parquet")
    rows = paramsweep.run("my models/pond.toml", **given)

    expected = points.loc[[0, 0, 1, 1, 2, 2]].reset_index(drop=True).astype({"k": float})
    expected = expected.rename(columns={"regime": "regime_table"}).assign(end_time=2.0)
    pandas.testing.assert_frame_equal(rows[expected.columns], expected, check_exact=True)
    assert rows["x_final"].to_numpy() == pytest.approx((1 - numpy.exp(-2 * rows["k"])) / rows["k"], rel=1e-6)

    written = os.stat("kept.parquet").st_mtime_ns
    pandas.testing.assert_frame_equal(paramsweep.run("my models/pond.toml", **given), rows)
    assert os.stat("kept.parquet").st_mtime_ns == written
    assert paramsweep.read("kept.parquet")["site"].tolist() == expected["site"].tolist()


def test_forcing_is_a_frame_of_dates_and_a_temporary_result_goes_with_its_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    rain = pandas.DataFrame({"rain": [0.0, 2, 4]}, index=pandas.date_range("2020-01-01", periods=3))
    rows = paramsweep.run(
        equations={"π_x": "rain"}, initial={"π_x": 0}, time={"end": 2}, forcing=rain, noise={"π_x": "0"},
        solver={"step": 0.001}, description="\"quoted\"\n\\ \u2028")
    assert rows["π_x_final"][0] == pytest.approx(4, rel=1e-3)
    del rows
    gc.collect()
    assert list(tmp_path.iterdir()) == []


def test_equilibria_of_a_community_whose_species_are_matched_by_name():
    species = ["oak", "ash"]
    points = paramsweep.equilibria(time={"end": 1}, community={
        "r": numpy.array([1, 2]), "K": pandas.Series({"ash": 3, "oak": 7}), "start": [1, 1], "names": True,
        "A": pandas.DataFrame(numpy.eye(2), species, species),
    })
    assert len(points) == 4
    stable = points.loc[points["stability"] == "stable", ["oak", "ash", "eigenvalue_1_real", "eigenvalue_2_real"]]
    assert stable.to_numpy() == pytest.approx(numpy.array([[7, 3, -1, -2]]))


def test_fit_finds_the_rate_behind_the_data():
    times = numpy.linspace(0, 1, 6)
    data = pandas.DataFrame({"day": times, "count": numpy.exp(-0.7 * times)})
    data.loc[2, "count"] = None
    best = paramsweep.fit(
        **DECAY, parameters={"k": {"from": 0.1, "to": 2}}, sampling={"design": "sobol", "count": 16},
        data={"file": data, "time": "day", "columns": {"x": "count"}})
    assert best["k"][0] == pytest.approx(0.7, rel=1e-5)


def test_sensitivity_shares_out_a_sum():
    # x ends at a + 2 b, so b has four fifths of its variance.
    indices = paramsweep.sensitivity(
        equations={"x": "a + 2 * b"}, initial={"x": 0}, time={"end": 1}, column="x_final", sampling={"count": 1024},
        parameters={"a": {"from": 0, "to": 1}, "b": {"from": 0, "to": 1}})
    assert indices["parameter"].tolist() == ["a", "b"]
    assert indices["total"].tolist() == pytest.approx([0.2, 0.8], abs=0.02)


@pytest.mark.parametrize("model, tables, message", [
    ("logistic", dict(time={"end": 1, "ned": 2}), r"^time\.ned: 'ned' is not a key.*\n  Did you mean 'end'"),
    ("logistik", {}, r"^model: 'logistik' is neither.*\n.*Did you mean 'logistic'"),
    ("logistic", dict(points=pandas.DataFrame({"r": [1, None]})), r"^points\.iloc\[1\]: The cell for r is empty"),
    ("logistic", dict(parameters={"r": {1, 2}}), r"^parameters\.r: a sweep cannot hold a value of type set"),
    ("logistic", dict(equations={"x": lambda x: x}), "formula as text"),
])
def test_a_fault_names_its_keyword(model, tables, message):
    with pytest.raises(paramsweep.InputError, match=message):
        paramsweep.run(model, **tables)


def test_a_missing_executable_is_named(monkeypatch):
    monkeypatch.setenv("PARAMSWEEP_EXECUTABLE", "absent")
    with pytest.raises(paramsweep.ParamSweepError, match="Cannot start 'absent'"):
        paramsweep.run("logistic")


def test_progress_is_shown_and_an_interrupt_stops_the_tool(monkeypatch):
    class Screen:
        """A terminal whose user interrupts Python alone, as a notebook does, on seeing progress."""
        text = ""

        def isatty(self):
            return True

        def write(self, text):
            self.text += text
            if "%" in text:
                signal.raise_signal(signal.SIGINT)

        def flush(self):
            pass

    def start(*arguments, **keywords):
        children.append(popen(*arguments, **keywords))
        return children[-1]

    children, popen, screen = [], subprocess.Popen, Screen()
    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(sys, "stderr", screen)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            paramsweep.run(
                **DECAY, parameters={"k": {"from": 0, "to": 1, "count": 10 ** 8}}, solver={"step": 0.001},
                out="long.parquet", device="cpu", threads=1)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert "of 100,000,000 rows" in screen.text
    assert children[0].returncode == 130
    assert Path("long.parquet.unfinished").exists()
