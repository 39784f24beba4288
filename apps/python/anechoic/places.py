"""Where a wheel keeps the program and the examples."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROGRAM = PACKAGE / "bin/anechoic"

# A checkout and a CMake installation have them beside the package's folder.
EXAMPLES = (
    PACKAGE / "share/anechoic/examples" if PROGRAM.exists() else PACKAGE.parents[1] / "examples"
)
