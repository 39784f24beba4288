"""The `anechoic` command of a wheel."""

import os
import signal
import sys
from pathlib import Path

from .places import PROGRAM


def main() -> None:
    # So that `plot` finds this interpreter first, whether or not its environment is active.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(PROGRAM, ["anechoic", *sys.argv[1:]], os.environ | {"PATH": path})
