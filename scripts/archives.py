#!/usr/bin/env python3
"""Packs the executable for each platform, with its credits and licences, and lists the archives' checksums."""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import notices

ROOT = Path(__file__).resolve().parent.parent
PROJECT = ROOT / "src" / "ParamSweep.Cli"
PLATFORMS = [f"{system}-{processor}" for system in ("linux", "win", "osx") for processor in ("x64", "arm64")]
WITHOUT_PRECOMPILING = "-p:PublishReadyToRun=false"


def publish(platform: str, folder: Path, precompile: bool) -> None:
    """Makes the executable. If the precompiler cannot be downloaded, it is made without."""
    command = ["dotnet", "publish", str(PROJECT), "-c", "Release", "-r", platform, "-o", str(folder)]
    if not precompile:
        command.append(WITHOUT_PRECOMPILING)
    outcome = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    if outcome.returncode == 0:
        return

    lacks_precompiler = any("error NU1" in line and "Crossgen2" in line for line in outcome.stdout.splitlines())
    if not (precompile and lacks_precompiler):
        sys.exit(f"{outcome.stdout}\nerror: Publishing for {platform} failed.")
    print(f"warning: The precompiler cannot be downloaded, so {platform} will start more slowly.", file=sys.stderr)
    publish(platform, folder, precompile=False)


def pack(platform: str, output: Path, precompile: bool) -> Path:
    """Makes one platform's archive, which holds one folder of the same name."""
    version = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
    name = f"paramsweep-{version}-{platform}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        publish(platform, folder, precompile)
        (folder / "NOTICES.txt").write_text(notices.for_published(PROJECT, platform), encoding="utf-8")
        kind = "zip" if platform.startswith("win") else "gztar"
        return Path(shutil.make_archive(str(output / name), kind, scratch, name))


def write_checksums(output: Path) -> None:
    """Lists every archive in the folder, as sha256sum does, since they may have been packed one at a time."""
    archives = sorted([*output.glob("paramsweep-*.tar.gz"), *output.glob("paramsweep-*.zip")])
    lines = [f"{hashlib.sha256(archive.read_bytes()).hexdigest()}  {archive.name}\n" for archive in archives]
    (output / "SHA256SUMS").write_bytes("".join(lines).encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=f"by default {', '.join(PLATFORMS)}")
    parser.add_argument("--out", type=Path, default=ROOT / "packages", help="where the archives go (packages)")
    parser.add_argument("--no-precompile", action="store_true", help="pack sooner, for an executable slower to start")
    arguments = parser.parse_args()
    for platform in arguments.platforms:
        if platform not in PLATFORMS:
            parser.error(f"'{platform}' is not one of {', '.join(PLATFORMS)}.")

    output = arguments.out.resolve()
    output.mkdir(parents=True, exist_ok=True)
    for platform in arguments.platforms or PLATFORMS:
        print(pack(platform, output, precompile=not arguments.no_precompile), flush=True)
        write_checksums(output)


if __name__ == "__main__":
    main()
