"""Pulses go in from LASY and come back out, and other readers understand the dumps."""

import h5py
import numpy as np
import pytest
from lasy.laser import Laser
from lasy.optical_elements import PolynomialSpectralPhase
from lasy.profiles import FromOpenPMDProfile, GaussianProfile
from lasy.utils.laser_utils import compute_laser_energy, get_duration, get_w0
from openpmd_viewer.addons import LpaDiagnostics
from results import field, table
from scipy import constants
from tolerance import approx

LAMBDA = 2 * np.pi
LENGTH = 0.8e-6 / LAMBDA
TIME = LENGTH / constants.c
FIELD = constants.m_e * constants.c**2 / (constants.e * LENGTH)

DECK = """
grid = { geometry = "am", modes = 2, cells = [1000, 50], cell_size = [0.2, 4], origin = [-100, 0] }
time = { dt = 0.19, steps = 1 }
output.scalars_every = 10000
"""


def gaussian(
    layout, waist=60, tau=25, polarization=(0.6, 0.8j), span=4, points=61, wavelength=0.8e-6
):
    profile = GaussianProfile(
        wavelength, polarization, laser_energy=0.01, w0=waist * LENGTH, tau=tau * TIME, t_peak=0
    )
    reach = [4 * waist * LENGTH] * (len(layout) - 1) + [span * tau * TIME]
    lowest = [0 if axis == "r" else -end for axis, end in zip(layout, reach, strict=True)]
    return Laser(layout, lowest, reach, [61] * (len(layout) - 1) + [points], profile)


def save(anechoic, pulse, name="pulse", potential=False, form="h5"):
    pulse.write_to_file(name, form, str(anechoic.folder), save_as_vector_potential=potential)
    return max(anechoic.folder.glob(f"{name}_*.{form}")).name


def peak(pulse):
    return np.abs(pulse.grid.get_temporal_field()).max() / FIELD


@pytest.mark.parametrize(
    ("layout", "potential", "placed"),
    [("xyt", False, "false"), ("rt", True, "false"), ("rt", False, "true")],
)
def test_a_file_gives_the_pulse_that_keys_do(anechoic, layout, potential, placed):
    pulse = gaussian(layout)
    a0, name = peak(pulse), save(anechoic, pulse, potential=potential)
    steps = 300 if placed == "true" else 1050
    common = ["maxwell={}", "envelope={}", f"time.steps={steps}", f"output.every={steps}"]
    # Half a Rayleigh length from the face, so that diffraction counts.
    where = f"placed={placed}, focus=[900, 0], peak_time={900 if placed == 'true' else 1100}"
    run = anechoic.run(DECK, *common, f"laser=[{{file='{name}', {where}}}]")
    shape = f"a0={a0}, waist=60, duration={25 * np.sqrt(2 * np.log(2))}, polarization=[0, 0.6, [0, 0.8]]"
    reference = anechoic.run(DECK, *common, f"laser=[{{{shape}, {where}}}]")
    for mesh in ["E/r", "E/t", "B/r", "B/t", "laserEnvelope"]:
        # Most of the difference is that the spot of a plain Gaussian depends on the frequency.
        assert np.abs(field(run, mesh)[0] - field(reference, mesh)[0]).max() < 0.02 * a0
    # The dump's envelope, with its polarisation, is that of the dump's E: at θ = 0, Er is Ey.
    with h5py.File(run / f"fields_{steps:06d}.h5") as file:
        polarization = file[f"data/{steps}/meshes/laserEnvelope"].attrs["polarization"]
    assert polarization == approx([0.6, 0.8j])
    envelope, (_, x) = field(run, "laserEnvelope")
    e = (1j * envelope[0, 0] * polarization[0] * np.exp(1j * (x - 0.19 * steps))).real
    assert np.abs(field(run, "E/r")[0][1, 0] - e).max() < 0.15 * a0 < np.abs(e).max()


@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
def test_both_ways_to_save_a_chirped_pulse_agree(anechoic, solver):
    pulse = gaussian("rt", tau=5e-15 / TIME, polarization=(1, 0), span=20, points=800)
    pulse.apply_optics(PolynomialSpectralPhase(2 * np.pi * constants.c / 0.8e-6, gdd=60e-30))
    found = []
    for potential in (False, True):
        name = save(anechoic, pulse, f"pulse{potential}", potential)
        run = anechoic.run(
            DECK,
            f"{solver}={{}}",
            "grid.cells[0]=200",
            "time.steps=2600",
            "probe=[{name='p', position=[-80, 0]}]",
            f"laser=[{{file='{name}', focus=[-80, 0], peak_time=250}}]",
        )
        probe = table(run, "probe_p")
        found.append(probe["Ey"] if solver == "maxwell" else probe["A_re"] + 1j * probe["A_im"])
    assert np.abs(found[0] - found[1]).max() < 1e-3 * peak(pulse)
    if solver == "maxwell":
        t, line = probe["time"] - 250, pulse.grid.get_temporal_field()[0, 0] / FIELD
        wanted = (np.interp(t, pulse.grid.axes[-1] / TIME, line) * np.exp(-1j * t)).real
        assert np.abs(found[0] - wanted).max() < 0.02 * peak(pulse)


def test_a_file_may_be_tilted(anechoic):
    pulse = gaussian("xyt", waist=15, tau=20, polarization=(0, 1))
    flat = "grid={geometry='2d', cells=[200, 500], cell_size=[0.3, 0.3], origin=[0, -90]}"
    where = "angle=30, focus=[30, 0], peak_time=130"
    common = ["maxwell={}", flat, "time.steps=700", "output.every=700"]
    run = anechoic.run(DECK, *common, f"laser=[{{file='{save(anechoic, pulse)}', {where}}}]")
    shape = f"a0={peak(pulse)}, waist=15, duration={20 * np.sqrt(2 * np.log(2))}, polarization='z'"
    assert (
        anechoic.compare(run, anechoic.run(DECK, *common, f"laser=[{{{shape}, {where}}}]")) < 0.02
    )


@pytest.mark.parametrize(
    ("solver", "layout"), [("envelope", "rt"), ("maxwell", "rt"), ("envelope", "xyt")]
)
def test_a_pulse_comes_back_out_into_lasy(anechoic, solver, layout):
    pulse = gaussian(
        layout, polarization=(0.6, 0.8) if solver == "maxwell" else (0.6, 0.8j), points=121
    )
    cube = [
        "grid={geometry='3d', cells=[200, 60, 60], cell_size=[1, 6, 6], origin=[-100, -180, -180]}",
        "time.dt=0.665",
        "time.steps=300",
        "output.every=300",
        "envelope.pml.cells=4",
    ]
    run = anechoic.run(
        DECK,
        f"{solver}={{}}",
        f"laser=[{{file='{save(anechoic, pulse)}', focus=[0, 0, 0], peak_time=199.5}}]",
        "output.convention=si",
        *(cube if layout == "xyt" else ["time.steps=1050", "output.every=1050"]),
    )
    mesh = "laserEnvelope" if solver == "envelope" else None
    profile = FromOpenPMDProfile(str(run / "fields_%T.h5"), mesh)
    # LASY's time begins at the last node, a cell short of the box's end.
    cell = 1 if layout == "xyt" else 0.2
    lo, hi = [*pulse.grid.lo[:-1], -cell * TIME], [*pulse.grid.hi[:-1], (200 - cell) * TIME]
    back = Laser(layout, lo, hi, pulse.grid.npoints, profile)
    for measure in (
        compute_laser_energy,
        lambda dim, grid: get_duration(grid, dim),
        lambda dim, grid: get_w0(grid, dim),
    ):
        assert measure(layout, back.grid) == approx(measure(layout, pulse.grid), rel=0.02)
    assert profile.lambda0 == approx(0.8e-6, rel=0.02)
    assert np.abs(profile.pol) == approx([0.6, 0.8], abs=0.02)
    difference = np.abs(back.grid.get_temporal_field()) - np.abs(pulse.grid.get_temporal_field())
    assert np.abs(difference).max() / FIELD < 0.02 * peak(pulse)


@pytest.mark.parametrize(
    "grid",
    [
        "geometry='2d', cells=[640, 60], cell_size=['pi/10', 3], origin=['-32*pi', -90]",
        "geometry='3d', cells=[640, 50, 40], cell_size=['pi/10', 4, 5], origin=['-32*pi', -100, -100]",
        "geometry='am', modes=2, cells=[640, 30], cell_size=['pi/10', 3], origin=['-32*pi', 0]",
    ],
    ids=["2d", "3d", "am"],
)
def test_the_viewer_measures_a_laser_in_si(anechoic, grid):
    run = anechoic.run(
        DECK,
        "maxwell={}",
        f"grid={{{grid}}}",
        "time.steps=0",
        "laser=[{a0=2, waist=30, duration=30, placed=true}]",
        "output.every=1",
        "dump=[{name='si', every=1, convention='si'}]",
    )
    # With the viewer's own choice of back end, since this folder holds nothing else.
    series = LpaDiagnostics(str(run / "dumps/si"))
    assert series.get_a0(iteration=0, pol="x") == approx(2, rel=0.02)
    assert series.get_laser_waist(iteration=0, pol="x") == approx(30 * LENGTH, rel=0.02)
    ctau = 30 / np.sqrt(2 * np.log(2)) * LENGTH
    assert series.get_ctau(iteration=0, pol="x") == approx(ctau, rel=0.02)
    assert anechoic.compare(run / "dumps/si", run / "dumps/si") == 0
    assert "conventions" in anechoic("compare", run, run / "dumps/si", status=2).stderr


def test_a_restart_refuses_another_file(anechoic):
    setting = [
        "envelope={}",
        "grid.cells[0]=50",
        "checkpoint.every=1",
        "laser=[{file='pulse_00000.h5'}]",
    ]
    save(anechoic, gaussian("rt"))
    run = anechoic.run(DECK, *setting)
    for attribute, value, words in [
        ("polarization", [0.8, 0.6j], "polarization"),
        ("angularFrequency", 1.01 / TIME, "frequency"),
    ]:
        save(anechoic, gaussian("rt"))
        with h5py.File(anechoic.folder / "pulse_00000.h5", "r+") as file:
            file["data/0/meshes/laserEnvelope"].attrs[attribute] = value
        deck = anechoic.deck(DECK, *setting, "time.steps=2")
        assert (
            f"laser[0].contents.{words}"
            in anechoic("run", *deck, "--restart", run, status=2).stderr
        )


def test_awkward_files_are_read_or_explained(anechoic):
    def check(name, *more, status=2):
        deck = anechoic.deck(DECK, "envelope={}", f"laser=[{{file='{name}'}}]", *more)
        return anechoic("check", *deck, status=status).stderr

    assert "ADIOS" in check(save(anechoic, gaussian("rt"), form="bp"))
    name = save(anechoic, gaussian("rt"))
    with h5py.File(anechoic.folder / name, "r+", locking=True) as file:
        assert "it is locked" in check(name)
        meshes = file["data/0/meshes"]
        meshes.move("laserEnvelope", "a_mod")
    check(name, status=0)
    with h5py.File(anechoic.folder / name, "r+") as file:
        meshes = file["data/0/meshes"]
        packed = meshes.create_dataset("packed", data=meshes["a_mod"][...], compression="lzf")
        packed.attrs.update(meshes["a_mod"].attrs)
    assert "a_mod, packed; choose one" in check(name)
    assert "filter 32000 (lzf)" in check(name, "laser[0].mesh=packed")
    check(name, "laser[0].mesh=a_mod", status=0)
