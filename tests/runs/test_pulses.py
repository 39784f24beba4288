"""Pulses that are carried by their angular spectrum reach their focus as they were given."""

import re

import numpy as np
import pytest
from results import assert_same_bits, table
from scipy import constants, special
from tolerance import approx

LAMBDA = 2 * np.pi
WAIST = 2.5 * LAMBDA
DECK = """
[constants]
l = "2*pi"

[grid]
geometry = "2d"
cell_size = ["l/12", "l/8"]
length = ["12*l", "24*l"]
origin = [0, "-12*l"]

[time]
end = 290

[output]
scalars_every = 1000

[[laser]]
a0 = 1.5
waist = "2.5*l"
duration = 25
focus = ["10*l", 0]
peak_time = 190
phase = 30
polarization = "z"

[[probe]]
name = "focus"
position = ["10*l", "-5*l"]
to = ["10*l", "5*l"]
points = 21
every = 3
"""
MODES = "grid={geometry='am', modes=4, cell_size=['l/12', 'l/8'], length=['12*l', '12*l']}"
CUBE = [
    "grid={geometry='3d', cell_size=['l/8', 'l/3', 'l/3'], length=['4*l', '18*l', '18*l'], origin=['7*l', '-9*l', '-9*l']}",
    "laser[0].focus=['10*l', 0, 0]",
]
OFF_AXIS = [
    "probe[0].position=['10*l', '-4*l', 'l/2']",
    "probe[0].to=['10*l', '4*l', 'l/2']",
    "probe[0].points=9",
]


def gauss(r):
    return np.exp(-((r / WAIST) ** 2))


def bell(t):
    return np.exp(-2 * np.log(2) * (t / 25) ** 2)


def rise(part):
    return np.sin(np.pi / 2 * np.clip(part, 0, 1)) ** 2


def chirped(t):
    """By a Fourier sum of the pulse, each frequency delayed by gdd times its offset."""
    offsets = np.linspace(-0.6, 0.6, 601)[:, None]
    spectrum = np.exp(-(offsets**2) * 25**2 / (8 * np.log(2)))
    return (spectrum * np.exp(0.5j * 200 * offsets**2 - 1j * offsets * t)).sum(0) / spectrum.sum()


def laguerre(p, m):
    def radial(r):
        return r ** abs(m) * special.eval_genlaguerre(p, abs(m), 2 * (r / WAIST) ** 2) * gauss(r)

    peak = np.abs(radial(np.linspace(0, 5 * WAIST, 5000))).max()
    return lambda y, z: radial(np.hypot(y, z)) / peak * np.exp(1j * m * np.arctan2(z, y))


def hermite(order, y):
    def mode(x):
        return special.eval_hermite(order, np.sqrt(2) * x / WAIST) * gauss(x)

    return mode(y) / np.abs(mode(np.linspace(0, 5 * WAIST, 5000))).max()


def round_spot(y, z):
    return gauss(np.hypot(y, z))


def keys(**values):
    return [f"laser[0].{key}={value}" for key, value in values.items()]


FORMULA = keys(profile="['exp(-(r/(2.5*l))^2)*(1 + y/20)/cosh(t/9)', 0]", phase="30 + t")
PULSES = {
    "continuous": (
        keys(pulse="continuous", duration="", ramp=20),
        round_spot,
        lambda t: rise(1 + t / 20),
    ),
    "flat_top": (
        keys(pulse="flat-top", duration=60, ramp=20),
        round_spot,
        lambda t: rise((30 - np.abs(t)) / 20 + 2 / np.pi * np.arcsin(2**-0.25)),
    ),
    "super_gaussian": (
        keys(
            spot="super-gaussian", spot_order=4, pulse="super-gaussian", pulse_order=4, duration=40
        ),
        lambda y, z: np.exp(-((np.hypot(y, z) / WAIST) ** 4)),
        lambda t: np.sqrt(0.5 ** ((t / 20) ** 4)),
    ),
    "chirp": (keys(gdd=200), round_spot, chirped),
    "hermite": (
        keys(spot="hermite-gauss", spot_order=[2, 0]),
        lambda y, z: hermite(2, y) * gauss(z),
        bell,
    ),
    "formula": (
        FORMULA,
        lambda y, z: round_spot(y, z) * (1 + y / 20),
        lambda t: np.exp(1j * np.radians(t)) / np.cosh(t / 9),
    ),
    "laguerre": (
        keys(spot="laguerre-gauss", spot_order=[1, -1], waist="2.5*l"),
        laguerre(1, -1),
        bell,
    ),
    "hermite_2_1": (
        keys(spot="hermite-gauss", spot_order=[2, 1]),
        lambda y, z: hermite(2, y) * hermite(1, z),
        bell,
    ),
}
FLAT = ["continuous", "flat_top", "super_gaussian", "chirp", "hermite", "formula"]


def error_at_focus(run, name):
    _, spot, course = PULSES[name]
    probe = table(run, "probe_focus")
    t = probe["time"] - 190
    wanted = 1.5 * spot(probe["y"], probe["z"]) * course(t) * np.exp(1j * (np.radians(30) - t))
    if "Ez" in probe.dtype.names:
        return np.abs(probe["Ez"] - wanted.real).max() / np.abs(wanted).max()
    # E = iω Ã exp(i(x − t)), with the local frequency.
    local = 1 - np.angle(course(t + 0.01) * np.conj(course(t - 0.01))) / 0.02
    found = (
        1j
        * local
        * (probe["A_re"] + 1j * probe["A_im"])
        * np.exp(1j * (probe["x"] - probe["time"]))
    )
    return np.abs(found - wanted).max() / np.abs(wanted).max()


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        *((name, ["maxwell={}"]) for name in FLAT),
        *((name, ["envelope={}"]) for name in ["continuous", "chirp", "formula"]),
        *((name, ["maxwell={}", MODES, *OFF_AXIS]) for name in ["laguerre", "hermite", "flat_top"]),
        ("super_gaussian", ["envelope={}", MODES]),
        ("laguerre", ["maxwell.pml.cells=4", *CUBE, *OFF_AXIS, "time.end=235"]),
        (
            "hermite_2_1",
            [
                "envelope.pml.cells=4",
                *CUBE,
                *OFF_AXIS,
                "probe[0].position[2]='l'",
                "probe[0].to[2]='l'",
                "time.end=235",
            ],
        ),
        ("chirp", ["maxwell.boundaries=silver-muller"]),
    ],
)
def test_a_pulse_matches_its_analytic_focus(anechoic, name, setting):
    run = anechoic.run(DECK, *PULSES[name][0], *setting)
    assert error_at_focus(run, name) < 0.02


@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
def test_a_placed_pulse_finds_its_focus_too(anechoic, solver):
    run = anechoic.run(
        DECK,
        f"{solver}={{}}",
        *PULSES["hermite"][0],
        "grid={geometry='2d', cell_size=['l/16', 'l/8'], length=['44*l', '40*l'], origin=['-32*l', '-20*l']}",
        "laser[0].placed=true",
        "time.end=240",
    )
    assert error_at_focus(run, "hermite") < 0.02


@pytest.mark.parametrize("shape", [[], PULSES["hermite"][0]], ids=["gaussian", "hermite"])
@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
def test_a_beam_comes_in_through_a_corner(anechoic, solver, shape):
    line = "position=['7*l', '13*l'], to=['13*l', '7*l'], points=13"
    run = anechoic.run(
        DECK,
        f"{solver}={{}}",
        "grid={geometry='2d', cell_size=['l/16', 'l/16'], length=['20*l', '20*l']}",
        *shape,
        *keys(angle=45, focus="['10*l', '10*l']", peak_time=230),
        f"probe=[{{name='focus', {line}}}]",
    )
    assert not anechoic.last.stderr
    probe = table(run, "probe_focus")
    found = np.abs(probe["Ez"]) if solver == "maxwell" else np.hypot(probe["A_re"], probe["A_im"])
    across = np.linspace(-3, 3, 13) * np.sqrt(2) * LAMBDA
    wanted = np.abs(hermite(2, across)) if shape else gauss(across)
    assert found.reshape(-1, 13).max(axis=0) == approx(1.5 * wanted, abs=0.03)


@pytest.mark.parametrize("solver", ["maxwell={}", "maxwell.boundaries=buneman", "envelope={}"])
def test_a_converging_beam_comes_in_through_the_outer_radius(anechoic, solver):
    narrow = "grid={geometry='am', modes=2, cell_size=['l/24', 'l/16'], length=['22*l', '3*l'], origin=['-10*l', 0]}"
    axis = "probe=[{name='focus', position=['10*l', 0]}]"
    run = anechoic.run(
        DECK, solver, narrow, axis, *keys(waist="1.5*l", peak_time=230), "time.end=260"
    )
    assert not anechoic.last.stderr
    probe = table(run, "probe_focus")
    found = np.hypot(probe["A_re"], probe["A_im"]) if "env" in solver else np.abs(probe["Ez"])
    assert found.max() == approx(1.5, rel=0.02)


PERIODIC = [
    "maxwell.boundaries={y='periodic'}",
    "grid.length[1]='8*l'",
    "grid.origin[1]='-4*l'",
    "probe[0].position[1]='-4*l'",
    "probe[0].to[1]='4*l'",
    "probe[0].points=17",
    "probe[0].every=1",
]


def peaks(run):
    return np.abs(table(run, "probe_focus")["Ez"]).reshape(-1, 17).max(axis=0)


def test_a_tilt_has_to_fit_the_period(anechoic):
    plane = [*PERIODIC, *keys(waist=""), "grid.cell_size=['l/16', 'l/16']"]
    refused = anechoic("check", *anechoic.deck(DECK, *plane, "laser[0].angle=25"), status=2)
    assert "14.48, 22.02, 30" in refused.stderr
    assert peaks(anechoic.run(DECK, *plane, "laser[0].angle=22.02")) == approx(1.5, rel=0.02)


def test_a_beam_on_a_periodic_seam_is_whole(anechoic):
    narrow = [*PERIODIC, "laser[0].waist='1.5*l'"]
    middle = peaks(anechoic.run(DECK, *narrow))
    on_seam = peaks(anechoic.run(DECK, *narrow, "laser[0].focus[1]='4*l'"))
    assert not anechoic.last.stderr
    assert middle[8] == approx(1.5, rel=0.02)
    assert on_seam[:-1] == approx(np.roll(middle[:-1], 8), abs=1e-3)


def test_a_pulse_placed_on_a_periodic_seam_is_whole(anechoic):
    ring = [
        "maxwell.boundaries={x='periodic'}",
        "time.steps=0",
        *keys(placed="true", peak_time=0, duration=9),
    ]
    energies = [
        table(anechoic.run(DECK, *ring, f"laser[0].focus[0]='{x}*l'"))["energy"][0] for x in (6, 0)
    ]
    assert energies[1] == approx(energies[0], rel=1e-6)


@pytest.mark.parametrize(("cells", "angle"), [(3, 30), (6, 30), (LAMBDA / 4, 45)])
@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
def test_a_tilt_on_long_cells_is_refused(anechoic, solver, cells, angle):
    grid = f"grid={{geometry='2d', cell_size=[0.25, {cells}], cells=[300, 200], origin=[0, {-100 * cells}]}}"
    deck = anechoic.deck(DECK, f"{solver}={{}}", grid, f"laser[0].angle={angle}")
    assert "laser[0].angle: the mesh" in anechoic("check", *deck, status=2).stderr


# The longest waves of a spectrum pass the face by, and are cut off at its rim.
@pytest.mark.parametrize(
    ("shape", "left"), [([], 1e-5), (keys(gdd=1), 1e-4)], ids=["closed_form", "spectrum"]
)
def test_a_single_cycle_leaves_no_static_field(anechoic, shape, left):
    cycle = keys(
        duration="l", waist="1.5*l", polarization="y", focus="['5*l', 0]", peak_time=110, phase=0
    )
    run = anechoic.run(
        DECK, "maxwell={}", *cycle, *shape, "grid.cell_size=['l/16', 'l/16']", "time.end=330"
    )
    assert table(run)["peak_E"][-1] < 1.5 * left


@pytest.mark.parametrize(
    "shape", [[], PULSES["laguerre"][0], FORMULA], ids=["gauss", "lg", "formula"]
)
def test_the_energy_in_joules_comes_in(anechoic, shape):
    setting = [
        "maxwell={}",
        MODES,
        "grid.cell_size[0]='l/32'",
        *shape,
        "laser[0].energy=0.002",
        "time.end=230",
    ]
    printed = anechoic("check", *anechoic.deck(DECK, *setting)).stdout
    assert "0.002 J" in printed
    assert float(re.search(r"([\d.]+) % gets in", printed)[1]) > 99.5
    length = 0.8e-6 / LAMBDA
    unit = constants.epsilon_0 * (constants.m_e * constants.c**2 / constants.e) ** 2 * length
    entered = -table(anechoic.run(DECK, *setting))["energy_out_x_low"][-1]
    assert entered * unit == approx(0.002, rel=0.02)


@pytest.mark.parametrize(
    ("setting", "words", "lost"),
    [
        ([MODES, "grid.modes=2", *PULSES["laguerre"][0]], "modes above", 50),
        ([MODES, *keys(spot="laguerre-gauss", spot_order=[0, 7])], "modes above", 100),
        (
            [
                MODES,
                "envelope={}",
                *keys(solver="envelope", spot="hermite-gauss", spot_order=[2, 0]),
            ],
            "not symmetric",
            50,
        ),
        (keys(focus="[0, '12*l']"), "passes the box by", 50),
        (keys(placed="true", peak_time="10*l"), "lies outside the box", 50),
        (keys(placed="true", gdd=10), "lies outside the box", 100),
        (keys(peak_time="10*l"), "before t = 0", 50),
        (["time.end='190 - 10*l'"], "when the run ends", 50),
        (["window.start='190 - 10*l'"], "when the window starts", 50),
    ],
)
def test_what_is_lost_is_told_with_its_share(anechoic, setting, words, lost):
    told = anechoic("check", *anechoic.deck(DECK, "maxwell={}", *setting))
    share = re.search(rf"([\d.]+) % of its energy [^\n]*{words}", told.stderr)
    assert share, told.stderr
    assert float(share[1]) == approx(lost, abs=2.5)
    assert float(re.search(r"([\d.]+) % gets in", told.stdout)[1]) == approx(100 - lost, abs=2.5)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (keys(profile="exp(-y^2/100)"), "has no beginning"),
        (keys(profile="(t > 0)*sin(t/10)"), "neither ends nor comes to rest"),
        (keys(profile="0*t"), "is zero"),
        (keys(profile="sqrt(1 - (t/20)^2)"), "not finite"),
        (keys(waist="", energy=1), "give a0"),
        (keys(spot="laguerre-gauss", spot_order=[0, 1]), "2D lacks"),
        (keys(pulse="continuous", duration="", placed="true"), "never ends"),
        (keys(pulse="flat-top", ramp=100), "two ramps"),
        (keys(ramp=10), "needs pulse"),
    ],
)
def test_a_pulse_that_cannot_be_is_refused(anechoic, setting, words):
    assert words in anechoic("check", *anechoic.deck(DECK, "maxwell={}", *setting), status=2).stderr


def test_ranks_and_restarts_do_not_change_a_pulse(anechoic):
    setting = [
        "maxwell={}",
        "envelope={}",
        "grid={geometry='2d', cell_size=['l/12', 'l/12'], length=['4*l', '5*l'], origin=['8*l', '-3*l']}",
        *PULSES["continuous"][0],
        *keys(angle=35, peak_time=70),
        "probe=",
        "output.every=100",
        "checkpoint.every=100",
    ]
    whole = anechoic.run(DECK, *setting, "time.steps=200")
    broken = anechoic.run(DECK, *setting, "time.steps=100", "parallel.ranks=[1, 2]", ranks=2)
    anechoic.run(
        DECK, *setting, "time.steps=200", output=broken, flags=["--restart", broken], ranks=2
    )
    assert_same_bits(broken, whole)
