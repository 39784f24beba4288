"""A pulse from LASY drives a wake in a plasma. Draws output/lasy_pulse.png."""

import anechoic
import numpy as np
from lasy.laser import Laser
from lasy.profiles import GaussianProfile
from numpy.typing import NDArray

DENSITY = 0.004  # critical densities


def ramp(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return DENSITY * np.clip((x - 320) / 200, 0, 1)


def main() -> None:
    # LASY counts in SI.
    profile = GaussianProfile(0.8e-6, (1, 0), laser_energy=0.05, w0=9e-6, tau=18e-15, t_peak=0)
    pulse = Laser("rt", (0, -60e-15), (36e-6, 60e-15), (100, 100), profile)
    deck = {
        "grid": {"geometry": "am", "length": [320, 240], "cell_size": [1.6, 4]},
        "time": {"dt": 1.44, "steps": 600},
        "maxwell": {},
        "envelope": {"ponderomotive": True},
        "window": {},
        "laser": [{"file": pulse, "placed": True, "focus": [600, 0], "peak_time": 380}],
        "species": [{"name": "electrons", "density": ramp, "per_cell": [1, 2, 1], "dump": False}],
        "output": {"every": 200, "fields": ["A", "E", "rho"]},
    }
    with anechoic.Simulation(deck, output="output/lasy_pulse", overwrite=True) as simulation:
        simulation.run()
        envelope, wake = simulation.field("A"), simulation.field("Ex")

    print(f"a0 = {np.abs(envelope).max():.2f}")
    print(f"wake = {np.abs(wake).max() * wake.unit / 1e9:.0f} GV/m")
    anechoic.plot("output/lasy_pulse", field="Ex", output="output/lasy_pulse.png")


if __name__ == "__main__":
    main()
