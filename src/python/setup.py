"""Builds a wheel that carries the executable, and is tagged with its platform.

PARAMSWEEP_EXECUTABLE names a ready-made executable. Without it, the .NET SDK publishes one from this checkout,
which PARAMSWEEP_PRECOMPILE=0 makes sooner, though slower to start.
PARAMSWEEP_RID names the platform, as .NET does, if it is not this machine's.
"""

import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

SCRIPTS = Path(__file__).resolve().parent.parent.parent / "scripts"
NOTICES = "NOTICES.txt"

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


def copy_ready_made(executable, folder):
    if executable.suffix == ".dll" or not executable.is_file():
        sys.exit(f"PARAMSWEEP_EXECUTABLE is '{executable}'. Give the full path of what `dotnet publish -r {RID}` made.")
    shutil.copyfile(executable, folder / NAME)
    if executable.with_name(NOTICES).is_file():
        shutil.copyfile(executable.with_name(NOTICES), folder / NOTICES)
    else:
        print(f"warning: No {NOTICES} is beside the executable, so the wheel lacks its licences.", file=sys.stderr)


def publish(folder):
    if shutil.which("dotnet") is None or not SCRIPTS.is_dir():
        sys.exit("Building needs the .NET 10 SDK and the whole checkout, or an executable in PARAMSWEEP_EXECUTABLE.")
    sys.path.insert(0, str(SCRIPTS))
    import archives
    import notices

    archives.publish(RID, folder.resolve(), precompile=os.environ.get("PARAMSWEEP_PRECOMPILE") != "0")
    (folder / NOTICES).write_text(notices.for_published(archives.PROJECT, RID), encoding="utf-8")


class BuildWithExecutable(build_py):
    def run(self):
        super().run()
        folder = Path(self.build_lib, "paramsweep", "bin")
        # An earlier build may have left another platform's executable here.
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        if ready := os.environ.get("PARAMSWEEP_EXECUTABLE"):
            copy_ready_made(Path(ready), folder)
        else:
            publish(folder)
        (folder / NAME).chmod(0o755)


setup(cmdclass={"build_py": BuildWithExecutable}, options={"bdist_wheel": {"plat_name": TAGS[RID]}})
