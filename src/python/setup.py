"""Builds a wheel that carries the executable, and is tagged with its platform.

PARAMSWEEP_EXECUTABLE names a ready-made executable. Without it, the .NET SDK publishes one from this checkout.
PARAMSWEEP_RID names the platform, as .NET does, if it is not this machine's.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

PROJECT = Path(__file__).resolve().parent.parent / "ParamSweep.Cli"

# The oldest systems that .NET 10 supports.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "linux-musl-x64": "musllinux_1_2_x86_64",
    "linux-musl-arm64": "musllinux_1_2_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}


def this_platform():
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        system += "-musl"
    # Windows on Arm may run a Python for x64, which takes only wheels for x64.
    machine = sysconfig.get_platform().removeprefix("win-") if system == "win" else platform.machine()
    return system + "-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)


RID = os.environ.get("PARAMSWEEP_RID") or this_platform()
NAME = "paramsweep.exe" if RID.startswith("win-") else "paramsweep"
if RID not in TAGS:
    sys.exit(f"ParamSweep is not built for {RID}. Set PARAMSWEEP_RID to one of {', '.join(TAGS)}.")


def executable(scratch):
    """The ready-made executable, or else one that is published into the folder `scratch`."""
    ready = os.environ.get("PARAMSWEEP_EXECUTABLE")
    if ready:
        if ready.endswith(".dll") or not os.path.isfile(ready):
            sys.exit(f"PARAMSWEEP_EXECUTABLE is '{ready}'. Give the full path of what `dotnet publish -r {RID}` made.")
        return ready
    if shutil.which("dotnet") is None or not PROJECT.is_dir():
        sys.exit("Building needs the .NET 10 SDK and the whole checkout, or an executable in PARAMSWEEP_EXECUTABLE.")
    subprocess.run(["dotnet", "publish", PROJECT, "-c", "Release", "-r", RID, "-o", scratch], check=True)
    return Path(scratch, NAME)


class BuildWithExecutable(build_py):
    def run(self):
        super().run()
        folder = Path(self.build_lib, "paramsweep", "bin")
        # An earlier build may have left another platform's executable here.
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copyfile(executable(scratch), folder / NAME)
        (folder / NAME).chmod(0o755)


setup(cmdclass={"build_py": BuildWithExecutable}, options={"bdist_wheel": {"plat_name": TAGS[RID]}})
