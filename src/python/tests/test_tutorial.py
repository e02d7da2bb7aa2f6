"""Runs the tutorial's Python on the tutorial's sweep."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[3] / "docs" / "tutorial.md"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_prints_the_table_that_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("lake.toml").write_text(blocks("toml")[0], encoding="utf-8")
    exec(blocks("python")[0], {})
    assert capsys.readouterr().out.split() == blocks("text")[-1].split()
