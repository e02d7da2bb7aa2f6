"""Finds and runs the executable, and turns what it says into progress, warnings and exceptions."""

import inspect
import os
import re
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy

BAD_INPUT = 2
INTERRUPTED = 130

# The tool ends itself within two seconds of being asked to.
GRACE_SECONDS = 5


class ParamSweepError(Exception):
    """The tool could not finish. The message is its own."""


class InputError(ParamSweepError, ValueError):
    """A fault in the sweep or an option. The message gives the place, the cause and the remedy."""


class ParamSweepWarning(UserWarning):
    """A warning from the tool, such as that some rows failed."""


def executable() -> list[str]:
    """The words that start the tool."""
    given = os.environ.get("PARAMSWEEP_EXECUTABLE")
    if given:
        return ["dotnet", given] if given.endswith(".dll") else [given]
    carried = Path(__file__).parent / "bin" / ("paramsweep.exe" if os.name == "nt" else "paramsweep")
    if not carried.is_file():
        raise ParamSweepError("This copy of the package has no executable. Name one in PARAMSWEEP_EXECUTABLE.")
    return [str(carried)]


def options(values: Mapping[str, object]) -> list[str]:
    """Keywords as options. True is a switch, a list repeats its option, and None or False is left out."""
    words = []
    for name, value in values.items():
        option = "--" + name.replace("_", "-")
        for item in value if isinstance(value, (list, tuple)) else [value]:
            if isinstance(item, (bool, numpy.bool_)):
                words += [option] if item else []
            elif item == "":
                words += [option, ""]
            elif item is not None:
                words.append(f"{option}={item}")
    return words


def call(words: list[str], reword: Callable[[str], str] = str, quiet: bool = False) -> None:
    """Runs a command. `reword` puts the caller's names in place of temporary files in its messages."""
    code, text = _run(words, quiet)
    if code == INTERRUPTED:
        raise KeyboardInterrupt

    # A message goes on over the lines that are indented.
    messages = [message for message in re.split(r"\n(?! )", reword(text)) if message]
    errors = [message.removeprefix("error: ") for message in messages if message.startswith("error: ")]
    for message in messages:
        if message.startswith("warning: "):
            warnings.warn(message.removeprefix("warning: "), ParamSweepWarning, stacklevel=_callers_level())
        elif code == 0 and not quiet:
            print(message, file=sys.stderr)
    if code == BAD_INPUT:
        raise InputError("\n".join(errors or messages))
    if code != 0:
        raise ParamSweepError("\n".join(errors or [f"The tool ended with exit code {code}.", *messages]))


def _run(words: list[str], quiet: bool) -> tuple[int, str]:
    """The command's exit code and messages. Its progress is shown as it comes."""
    start = executable()
    try:
        child = subprocess.Popen(
            [*start, *words], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            env={**os.environ, "PARAMSWEEP_EMBEDDED": "1"}, encoding="utf-8", errors="replace")
    except OSError as fault:
        raise ParamSweepError(f"Cannot start '{start[0]}': {fault.strerror}.") from None

    progress = _ProgressLine(is_shown=not quiet and _is_watched())
    lines = []
    assert child.stdin is not None and child.stderr is not None
    try:
        for line in child.stderr:
            if line.startswith("progress: "):
                progress.show(line.removeprefix("progress: ").rstrip())
            else:
                lines.append(line)
        return child.wait(), "".join(lines)
    finally:
        # After an interrupt, closing its input asks the tool to keep its finished rows and stop.
        child.stdin.close()
        try:
            child.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
        child.stderr.close()
        progress.clear()


def _is_watched() -> bool:
    """Whether messages go to a terminal or a notebook, and not to a log."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _callers_level() -> int:
    """The `stacklevel` at which a warning names the user's own line."""
    level, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


class _ProgressLine:
    """One line that is written over and over."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._width = 0

    def show(self, text: str) -> None:
        if self._is_shown:
            # A line that wraps cannot be written over.
            text = text[:shutil.get_terminal_size().columns - 1]
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def clear(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
