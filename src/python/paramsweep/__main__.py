"""The command `paramsweep`, and `python -m paramsweep`."""

import os
import signal
import subprocess
import sys

from ._tool import ParamSweepError, executable


def main() -> None:
    try:
        words = [*executable(), *sys.argv[1:]]
    except ParamSweepError as fault:
        sys.exit(f"error: {fault}")
    if sys.platform != "win32":
        os.execvp(words[0], words)
    # Windows cannot replace a process. Ctrl+C reaches the tool too, and it is left to end in its own time.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(words))


if __name__ == "__main__":
    main()
