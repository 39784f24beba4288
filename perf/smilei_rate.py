"""Times a Smilei on one of the benchmark's plasmas, and prints its best rate as JSON."""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STEPS = 10
PATCH_EDGES = (8, 16, 32)
PULSE = """LaserEnvelopeGaussianAM(
    a0=1, focus=[40], waist=40, time_envelope=tgaussian(center=40, fwhm=33),
    Envelope_boundary_conditions=[["reflective"] * 2] * 2)
"""


def namelist(
    geometry: str, cells: list[int], per_cell: int, envelope: bool, edge: int, vectorised: bool
) -> str:
    """The plasma of the benchmark, on patches of about `edge` cells and with no output."""
    main: dict[str, object] = {
        "geometry": {"2d": "2Dcartesian", "3d": "3Dcartesian", "am": "AMcylindrical"}[geometry],
        "interpolation_order": 2,
        "cell_length": [0.5] * len(cells),
        "number_of_cells": cells,
        # It takes powers of two that divide the cells.
        "number_of_patches": [math.gcd(n, 2 ** int(math.log2(max(1, n // edge)))) for n in cells],
        "timestep": 0.2,
        "number_of_timesteps": STEPS,
        "EM_boundary_conditions": [["periodic"]],
        "solve_poisson": False,
    }
    species: dict[str, object] = {
        "name": "electrons",
        "position_initialization": "random",
        "momentum_initialization": "maxwell-juettner",
        "temperature": [0.002],
        "particles_per_cell": per_cell,
        "mass": 1,
        "charge": -1,
        "number_density": 0.01,
        "boundary_conditions": [["periodic"]],
    }
    if geometry == "am":
        main["number_of_AM"] = 1 if envelope else 2
        main["EM_boundary_conditions"] = [["silver-muller"] * 2, ["buneman"] * 2]
        species["boundary_conditions"] = [["remove"] * 2] * 2
    pulse = ""
    if envelope:
        species["pusher"] = "ponderomotive_boris"
        pulse = PULSE
    mode = "on" if vectorised else "off"
    return f"Main(**{main!r})\nSpecies(**{species!r})\nVectorization(mode={mode!r})\n{pulse}"


def seconds_of(program: str, text: str) -> float | None:
    """Of its time loop on one thread; None if it refuses the case."""
    # It must not take itself for a rank of the program that has started it.
    inherited = ("PMI", "ORTE_", "OMPI_APP", "OMPI_MCA_ess", "OMPI_MCA_orte", "OMPI_MCA_pmix")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(inherited)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.py").write_text(text)
        done = subprocess.run(
            [program, "case.py"],
            cwd=folder,
            env=environment | {"OMP_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
    found = re.search(r"Time_in_time_loop\s+([\d.eE+-]+)", done.stdout)
    if found and done.returncode == 0:
        return float(found[1])
    print(*done.stderr.splitlines()[:5], sep="\n", file=sys.stderr)
    return None


def main() -> int:
    problem = json.loads(sys.argv[1])
    program = str(Path(problem.pop("program")).resolve())
    mparticles = 1e-6 * math.prod(problem["cells"]) * problem["per_cell"]
    rates = {}
    for vectorised in (False, True):
        for edge in PATCH_EDGES:
            seconds = seconds_of(program, namelist(**problem, edge=edge, vectorised=vectorised))
            if seconds:
                name = f"{'vectorised' if vectorised else 'scalar'}, patches of {edge}"
                rates[name] = mparticles * STEPS / seconds
    if not rates:
        return 1
    print(json.dumps({"mparticles_per_second": max(rates.values()), "by_mode": rates}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
