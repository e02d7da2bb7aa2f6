"""Builds a wheel around a small file in place of the executable, since publishing one takes a minute."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent


def test_a_wheel_carries_the_executable_and_has_its_platform_and_the_tools_version(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "python", ignore=shutil.ignore_patterns("build", "dist", ".*", "*.egg-info"))
    (tmp_path / "ready").write_text("the executable")
    (tmp_path / "NOTICES.txt").write_text("its licences")
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, tmp_path / "python"],
        env={**os.environ, "PARAMSWEEP_EXECUTABLE": str(tmp_path / "ready"), "PARAMSWEEP_RID": "linux-arm64"},
        check=True)

    version = re.search("<Version>(.*)</Version>", (PACKAGE / "../../Directory.Build.props").read_text())[1]
    with zipfile.ZipFile(tmp_path / f"paramsweep-{version}-py3-none-manylinux_2_27_aarch64.whl") as wheel:
        assert wheel.read("paramsweep/bin/paramsweep") == b"the executable"
        assert wheel.read("paramsweep/bin/NOTICES.txt") == b"its licences"
        assert os.name == "nt" or wheel.getinfo("paramsweep/bin/paramsweep").external_attr >> 16 & 0o111 == 0o111
        assert "paramsweep/py.typed" in wheel.namelist()
