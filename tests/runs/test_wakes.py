"""A weak pulse's wake against linear theory."""

import numpy as np
import pytest
from results import field

WAKE = """
grid = { geometry = "am", modes = 2, cells = [640, 40], cell_size = [0.2, 2] }
time = { dt = 0.19, steps = 1100 }
maxwell.pml.cells = 4
window = {}
laser = [{ a0 = 0.05, waist = 36, duration = 20, placed = true, focus = [235, 0], peak_time = 160 }]
species = [{ name = "electrons", density = "0.005*(x > 120)", per_cell = [1, 1, 4], dump = false }]
output = { every = 1100, fields = ["E"], scalars_every = 1100, face_energies = false }
"""
FLAT = [
    "grid={geometry='2d', cells=[640, 80], cell_size=[0.2, 2], origin=[0, -80]}",
    "species[0].per_cell=[1, 1]",
    "laser[0].polarization=z",
]


@pytest.mark.parametrize("shape", [[], FLAT], ids=["am", "2d"])
def test_a_weak_pulse_drives_the_linear_wake(anechoic, shape):
    run = anechoic.run(WAKE, *shape, ranks=2)
    values, axes = field(run, "E/x" if shape else "E/z")
    line, x = (values[:, 40], axes[0]) if shape else (values[0, 0], axes[1])
    # Behind a = a0 exp(−ξ²/τ²), the wake is √(π/2) a0² k² τ exp(−k²τ²/8) cos(kξ)/4.
    k, tau = np.sqrt(0.005), 20 / np.sqrt(2 * np.log(2))
    height = np.sqrt(np.pi / 2) * 0.05**2 * k**2 * tau * np.exp(-((k * tau) ** 2) / 8) / 4
    behind = (x > 215) & (x < 245)
    # The pulse lags behind light in the plasma, and on the mesh.
    lag = 0.005 / 2 * (x - 120) + (0.2**2 - 0.19**2) / 8 * (x - 75)
    phase = k * (x - 75 - 209 + lag)[behind]
    (cosine, sine), *_ = np.linalg.lstsq(
        np.stack([np.cos(phase), np.sin(phase)], 1), line[behind] / height
    )
    assert np.hypot(cosine - 1, sine) < 0.03
