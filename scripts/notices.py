"""Gathers the credits and licences of all that a published executable bundles, from the restored packages."""

import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

LEGAL_FILE = re.compile(r"licen[cs]e|notice|copying", re.IGNORECASE)

# Many packages name a standard licence without carrying its terms. These find the terms in those that do carry them.
BSD_START = r"Redistribution and use in source and binary forms[^.]*met:\s+1\."
BSD_CLAUSES = r"(?:(?!Neither|THIS SOFTWARE).)*"
BSD_DISCLAIMER = r"THIS SOFTWARE IS PROVIDED BY THE COPYRIGHT HOLDERS.*?SUCH\s+DAMAGE\."
STANDARD_TERMS = {
    "MIT": r"Permission is hereby granted, free of charge.*?DEALINGS\s+IN\s+THE\s+SOFTWARE\.",
    "BSD-2-Clause": BSD_START + BSD_CLAUSES + BSD_DISCLAIMER,
    "BSD-3-Clause": BSD_START + BSD_CLAUSES + r"Neither the name of the copyright holder.*?" + BSD_DISCLAIMER,
    "Apache-2.0": r"Apache License\s+Version 2\.0, January 2004.*?END OF TERMS AND CONDITIONS",
}

# The licences of packages that give only a web address for theirs.
UNDECLARED_LICENCES = {"K4os.Compression.LZ4": "MIT"}

# The typeface comes in a package that is downloaded but not referred to. Its fonts state their own licence, in UTF-16.
TYPEFACE_PACKAGE = "Avalonia.Fonts.Inter"
TYPEFACE_NOTICES = [r"Copyright \d+ The Inter Project Authors \(.*?\)", r"This Font Software is licensed.*?/OFL"]

SOBOL_CREDIT = """The direction numbers of Sobol's sequence
    By Stephen Joe and Frances Kuo (SIAM J. Sci. Comput. 30, 2008)
    https://web.maths.unsw.edu.au/~fkuo/sobol/"""


class Package:
    """A restored package, and what its manifest says of it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest = ElementTree.parse(next(folder.glob("*.nuspec")))
        self.name = self.field("id")
        self.licence = self.field("license") or UNDECLARED_LICENCES.get(self.name, "")

    def field(self, name: str) -> str:
        return self.manifest.findtext(f".//{{*}}{name}", "").strip()

    def credit(self) -> str:
        lines = [
            f"{self.name} {self.field('version')}",
            f"By {self.field('authors')}",
            self.field("copyright"),
            f"Licence: {self.licence}",
            self.field("projectUrl"),
        ]
        return "\n    ".join(line for line in lines if line)

    def legal_files(self) -> list[Path]:
        files = [*self.folder.glob("*"), *self.folder.glob("*/*")]
        return sorted(file for file in files if file.is_file() and LEGAL_FILE.search(file.name))


def for_published(project: Path, platform: str) -> str:
    """The notices for a project that has just been published for a platform, in the Release configuration."""
    packages = bundled_packages(project, platform)
    carried = carried_texts(packages)
    sections = {
        "ParamSweep bundles these works": "\n\n".join([*(package.credit() for package in packages), SOBOL_CREDIT]),
        "The Inter typeface": typeface_notice(next(each for each in packages if each.name == TYPEFACE_PACKAGE)),
    }
    for package in packages:
        has_own_terms = package.folder / package.licence in package.legal_files()
        if not has_own_terms:
            title = f"The terms of {package.licence}, for the works that name it above"
            sections[title] = standard_terms(package, "\n".join(carried))
    for text, sources in carried.items():
        sections["\n".join(sources)] = text

    rule = "=" * 80
    return "\n".join(f"{rule}\n{title}\n{rule}\n\n{text}\n" for title, text in sections.items())


def bundled_packages(project: Path, platform: str) -> list[Package]:
    dependencies = json.loads(next(project.glob(f"bin/Release/*/{platform}/{project.name}.deps.json")).read_bytes())
    names = [
        name.removeprefix("runtimepack.")
        for name, library in dependencies["libraries"].items()
        if library["type"] != "project"
    ]
    plots = ElementTree.parse(project.parent / "ParamSweep.Plots" / "ParamSweep.Plots.csproj")
    for download in plots.iter("PackageDownload"):
        names.append(f"{download.attrib['Include']}/{download.attrib['Version'].strip('[]')}")

    caches = json.loads((project / "obj" / "project.assets.json").read_bytes())["packageFolders"]
    folders = [Path(cache, name.lower()) for name in sorted(names, key=str.lower) for cache in caches]
    packages = [Package(folder) for folder in folders if folder.is_dir()]
    if len(packages) < len(names):
        sys.exit("error: A bundled package is not in NuGet's cache. Publish again.")
    return packages


def carried_texts(packages: list[Package]) -> dict[str, list[str]]:
    """Each distinct licence or notice in the packages, with the files that hold it."""
    texts: dict[str, list[str]] = {}
    for package in packages:
        for file in package.legal_files():
            text = file.read_text(encoding="utf-8-sig", errors="replace").strip()
            texts.setdefault(text, []).append(f"{package.name}: {file.name}")
    return texts


def standard_terms(package: Package, carried: str) -> str:
    pattern = STANDARD_TERMS.get(package.licence)
    found = re.search(pattern, carried, re.DOTALL) if pattern else None
    if found is None:
        sys.exit(f"error: No terms were found for {package.name}'s licence, '{package.licence}'. See {__file__}.")
    return found.group()


def typeface_notice(package: Package) -> str:
    library = next(package.folder.glob(f"lib/*/{package.name}.dll")).read_bytes()
    text = library.replace(b"\0", b"").decode("ascii", errors="replace")
    return "\n".join(re.findall(pattern, text)[0] for pattern in TYPEFACE_NOTICES)
