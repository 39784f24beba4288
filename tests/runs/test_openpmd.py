"""Dumps, as the openPMD tools read them."""

import numpy as np
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from scipy import constants
from tolerance import approx

WAVELENGTH = 1e-6
LENGTH = WAVELENGTH / (2 * np.pi)
E_UNIT = constants.m_e * constants.c**2 / (constants.e * LENGTH)

LINEAR = """
units.wavelength = 1e-6
grid = { geometry = "3d", cells = [5, 6, 7], cell_size = [0.3, 0.5, 0.7], origin = [-1, 2, 30] }
time = { dt = 0.1, steps = 2 }
output.every = 2

[maxwell.initial]
Ex = "1*x + 2*y + 3*z"
Ey = "2*x + 2*y + 3*z"
Ez = "3*x + 2*y + 3*z"
Bx = "4*x + 2*y + 3*z"
By = "5*x + 2*y + 3*z"
Bz = "6*x + 2*y + 3*z"
"""


def series(folder, backend="h5py"):
    for path in folder.glob("fields_*.h5"):
        errors, _ = check_file(str(path), False, False)
        assert errors == 0
    if backend == "openpmd-api":
        # This back end would take summary.json for a dump.
        (folder / "summary.json").unlink()
    return OpenPMDTimeSeries(str(folder), backend=backend)


@pytest.mark.parametrize("backend", ["h5py", "openpmd-api"])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_linear_fields_read_back(anechoic, backend, dimensions):
    flat = [
        "grid={geometry='2d', cells=[5, 6], cell_size=[0.3, 0.5], origin=[-1, 2]}",
        "constants.z=0",
    ]
    dumps = series(anechoic.run(LINEAR, *(flat if dimensions == 2 else []), ranks=2), backend)
    assert dumps.t == approx([0, 0.2 * LENGTH / constants.c], rel=1e-12)
    for slope, (name, axis) in enumerate(
        ((name, axis) for name in "EB" for axis in "xyz"), start=1
    ):
        values, info = dumps.get_field(name, axis, iteration=0)
        x, y, *z = np.meshgrid(
            *(getattr(info, label) / LENGTH for label in "xyz"[:dimensions]), indexing="ij"
        )
        unit = E_UNIT / (constants.c if name == "B" else 1)
        assert values.shape == (5, 6, 7)[:dimensions]
        assert values / unit == approx(slope * x + 2 * y + 3 * sum(z), rel=1e-8, abs=1e-8)
        assert x.min() == approx(-1 + 0.15 * ((name == "E") == (axis == "x")))


@pytest.mark.parametrize("backend", ["h5py", "openpmd-api"])
def test_modes_read_back(anechoic, backend):
    deck = """
    units.wavelength = 1e-6
    grid = { geometry = "am", modes = 3, cells = [5, 6], cell_size = [0.3, 0.5], origin = [7, 0] }
    time.steps = 0
    output.every = 1
    maxwell.initial = [
      { Ex = "x + r^2" },
      { mode = 1, Ex = [0, "r"], Bt = ["2*x", 0] },
      { mode = 2, Ex = ["3*r^2", 0] },
    ]
    """
    dumps = series(anechoic.run(deck, ranks=2), backend)
    theta = 0.7
    values, info = dumps.get_field("E", "z", iteration=0, theta=theta)
    r, x = np.meshgrid(info.r / LENGTH, info.z / LENGTH, indexing="ij")
    assert (x.min(), r.max()) == approx((7.15, 2.5))
    expected = x + r**2 + r * np.sin(theta) + 3 * r**2 * np.cos(2 * theta)
    assert values / E_UNIT == approx(expected, rel=1e-8)
    values, info = dumps.get_field("B", "t", iteration=0, theta=theta)
    r, x = np.meshgrid(info.r / LENGTH, info.z / LENGTH, indexing="ij")
    assert values * constants.c / E_UNIT == approx(2 * x * np.cos(theta) * np.sign(r), rel=1e-8)


@pytest.mark.parametrize("geometry", ["2d", "am"])
def test_the_envelope_reads_back(anechoic, geometry):
    across = "r" if geometry == "am" else "y"
    deck = f"""
    units.wavelength = 1e-6
    grid = {{ geometry = "{geometry}", cells = [5, 6], cell_size = [0.3, 0.5], origin = [7, 0] }}
    time.steps = 0
    output.every = 1
    envelope.initial = ["x", "{across}^2"]
    """
    values, info = series(anechoic.run(deck, ranks=2)).get_field("laserEnvelope", iteration=0)
    expected = (
        np.add.outer(*(info.z / LENGTH, 1j * (info.r / LENGTH) ** 2)).T
        if geometry == "am"
        else np.add.outer(info.x / LENGTH, 1j * (info.y / LENGTH) ** 2)
    )
    assert values == approx(expected)
    assert info.field_attrs["angularFrequency"] == approx(constants.c / LENGTH)
