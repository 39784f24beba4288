"""Each stencil in a whole run: its layers, lasers, charges, ranks and restarts."""

import numpy as np
import pytest
from decks import EVERYTHING, VARIANTS
from results import assert_same_bits, datasets, field, other_than_echoes, table
from test_echo import ANTENNA, wide
from tolerance import approx

STENCILS = ["ndfx", "ckc", "lehe"]
DEEP = "grid={geometry='3d', cells=[30, 6, 5], cell_size=[0.5, 0.8, 0.9]}"


@pytest.mark.parametrize(("stencil", "bound"), [("ndfx", 1e-7), ("ckc", 1e-6), ("lehe", 1e-6)])
def test_auto_follows_the_stencil(anechoic, stencil, bound):
    chosen = f"maxwell.stencil={stencil}"
    assert anechoic.compare(anechoic.run(ANTENNA, chosen), wide(anechoic, chosen)) < bound


@pytest.mark.parametrize(
    ("overrides", "cuts"),
    [
        *(
            ([*VARIANTS[name], "maxwell.stencil=ndfx"], [[3, 1], [2, 2]])
            for name in ("2d", "am", "walls")
        ),
        ([*VARIANTS["3d"], "maxwell.stencil=ndfx"], [[2, 2, 1]]),
        (["maxwell.stencil=ckc", "maxwell.boundaries={x='pec', y='periodic'}", "laser="], [[2, 2]]),
        ([*VARIANTS["3d"], "maxwell.stencil=lehe"], [[2, 1, 2]]),
    ],
    ids=["2d", "am", "walls", "3d", "ckc", "lehe"],
)
def test_ranks_sweeps_and_restarts_keep_the_bits(anechoic, overrides, cuts):
    overrides = [*overrides, "time.steps=100", "checkpoint.every=1000"]
    reference = anechoic.run(EVERYTHING, *overrides, "parallel.fused_steps=0")
    for cut in cuts:
        run = anechoic.run(EVERYTHING, *overrides, "time.steps=73")
        anechoic.run(
            EVERYTHING,
            *overrides,
            f"parallel.ranks={cut}",
            output=run,
            flags=["--restart", run],
            ranks=int(np.prod(cut)),
        )
        assert_same_bits(run, reference)


PLASMA = """
grid = { geometry = "2d", cells = [16, 8], cell_size = [0.5, 0.8] }
time.steps = 40
maxwell = { pml = { cells = 3, profile = "polynomial" }, clean_divergence = true }
window.start = 6
output = { every = 20, fields = ["E", "B", "rho", "J"] }
checkpoint.every = 20
[[species]]
name = "electrons"
density = 0.1
temperature = 1
momentum = [0.5, 0, 0]
pusher = "vay"
"""


@pytest.mark.parametrize(
    "overrides",
    [
        ["maxwell.stencil=ndfx"],
        ["maxwell.stencil=ndfx", "grid.geometry=am", "grid.modes=2"],
        [
            "maxwell.stencil=ndfx",
            DEEP,
            "maxwell.boundaries={x=['pec', 'pml'], y='periodic', z='pml'}",
        ],
        ["maxwell.stencil=ndfx", "envelope={ponderomotive=true, initial='exp(-(x - t - 4)^2)'}"],
        ["maxwell.stencil=ckc", DEEP],
        ["maxwell.stencil=lehe"],
    ],
    ids=["2d", "am", "3d", "envelope", "ckc", "lehe"],
)
def test_particles_keep_gauss_law_on_any_ranks(anechoic, overrides):
    alone = anechoic.run(PLASMA, *overrides)
    shared = anechoic.run(PLASMA, *overrides, "time.steps=20", ranks=3)
    anechoic.run(PLASMA, *overrides, output=shared, flags=["--restart", shared], ranks=2)
    assert anechoic.compare(shared, alone) < 1e-8
    assert table(shared)["gauss_error"].max() < 1e-12
    resumed = anechoic.run(PLASMA, *overrides, "time.steps=20")
    anechoic.run(PLASMA, *overrides, output=resumed, flags=["--restart", resumed])
    assert_same_bits(resumed, alone)


def test_a_wall_in_front_of_a_window_lets_charge_in_and_is_named(anechoic):
    run = anechoic.run(PLASMA, "maxwell.boundaries={x='pec', y='periodic'}")
    assert "a wall in front of a window" in anechoic.last.stderr
    assert table(run)["gauss_error"][-1] > 0.01


LASER = """
grid = { geometry = "2d", cells = [150, 160], cell_size = [0.4, 0.8], origin = [0, -64] }
time.end = 140
maxwell = {}
output = { scalars_every = 5 }
laser = [{ a0 = 1, waist = 14, duration = 14, focus = [20, 0], polarization = [0, 1, [0, 1]] }]
"""
ROUND = ["grid={geometry='am', modes=2, cells=[150, 80], cell_size=[0.4, 0.8]}"]
BY_WAVES = "laser[0].gdd=1e-3"


@pytest.mark.parametrize(
    ("overrides", "bound"),
    [
        # The closed form of so narrow a Gaussian leaks 2e-4 on any mesh.
        *(([f"maxwell.stencil={stencil}"], 4e-4) for stencil in STENCILS),
        *(([f"maxwell.stencil={stencil}", BY_WAVES], 2e-5) for stencil in STENCILS),
        (["maxwell.stencil=ndfx", BY_WAVES, *ROUND], 2e-5),
        (["maxwell.stencil=lehe", "time.cfl=0.6", BY_WAVES], 2e-5),
    ],
)
def test_an_injected_laser_leaks_next_to_nothing_backwards(anechoic, overrides, bound):
    across = "r" if ROUND[0] in overrides else "y"
    # A long layer that absorbs nothing keeps what leaks backwards in view.
    empty = f"maxwell.pml={{profile='expression', sigma='0', cells={{x=[250, 400], {across}=10}}}}"
    run = anechoic.run(LASER, *overrides, empty, "time.end=90", "checkpoint.every=1000")
    assert leaked(run) < bound


def leaked(run, stored="maxwell_E", peak="peak_E"):
    """The largest field behind the face x- at the end, over the pulse's peak."""
    path = max((run / "checkpoints").glob("*.h5"))
    arrays = [values for name, values in datasets(path).items() if stored in name]
    return max(np.abs(values[:249]).max() for values in arrays) / table(run)[peak].max()


@pytest.mark.parametrize("shape", [[], ROUND], ids=["2d", "am"])
@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
def test_the_faces_account_for_the_energy_with_ndfx(anechoic, solver, shape):
    narrow = ["laser[0].waist=10", "laser[0].polarization=y", "time.end=260"]
    radius = (
        "grid.cells=[300, 30]"
        if shape
        else "grid={geometry='2d', cells=[300, 60], cell_size=[0.4, 0.8], origin=[0, -24]}"
    )
    chosen = ["maxwell=", f"{solver}={{stencil='ndfx'}}"]
    rows = table(anechoic.run(LASER, *shape, *narrow, radius, *chosen))
    energy = rows["energy" if solver == "maxwell" else "envelope_energy"]
    out = {name: rows[name] for name in rows.dtype.names if "energy_out" in name}
    through_sides = sum(flux[-1] for name, flux in out.items() if "_x_" not in name)
    assert through_sides > 0.02 * energy.max()
    assert np.abs(energy + sum(out.values())).max() < 0.02 * through_sides


def test_a_static_field_stays_with_ndfx(anechoic):
    deck = """
    grid = { geometry = "2d", cells = [40, 24], cell_size = [0.5, 0.8] }
    time.steps = 60
    output.every = 60
    [maxwell]
    stencil = "ndfx"
    boundaries = { x = "pec", y = "pml" }
    initial.rho = "exp(-(x - 8)^2 - (y - 9)^2)"
    """
    run = anechoic.run(deck)
    assert field(run, "E/y", 60)[0] == approx(field(run, "E/y", 0)[0], abs=1e-9)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["maxwell.stencil=ckc", *ROUND], "ckc is for 2D and 3D"),
        (["maxwell.stencil=lehe", "maxwell.boundaries=silver-muller"], "silver-muller wall"),
        (["envelope.stencil=ndfx", "laser[0].face=x+"], "for light along +x"),
        (["maxwell.stencil=ndfx", "time.dt=0.401"], "stability limit 0.4"),
    ],
)
def test_what_a_stencil_cannot_do_is_refused_by_name(anechoic, overrides, words):
    assert words in anechoic("check", *anechoic.deck(LASER, *overrides), status=2).stderr


def test_a_restart_may_name_the_default_stencil_but_not_change_it(anechoic):
    run = anechoic.run(PLASMA, "time.steps=20")
    again = {"output": run, "flags": ["--restart", run]}
    anechoic.run(PLASMA, "maxwell.stencil=ndfx", "time.cfl=0.95", status=2, **again)
    assert "maxwell.stencil" in anechoic.last.stderr
    anechoic.run(PLASMA, "maxwell.stencil=yee", **again)


def test_a_slow_window_is_warned_of_at_the_limit_and_quiet_below_it(anechoic):
    noise = """
    grid = { geometry = "2d", cells = [16, 10], cell_size = [0.4, 0.9] }
    time.steps = 3000
    window.velocity = 0.5
    maxwell = { stencil = "ndfx", initial = { Ez = "sin(99*x*x*y)", Bz = "sin(77*x*y*y)" } }
    """
    assert "time.dt = 0.36" in anechoic("check", *anechoic.deck(noise)).stderr
    energy = table(anechoic.run(noise, "time.dt=0.36"))["energy"]
    assert not other_than_echoes(anechoic.last.stderr)
    assert abs(energy[-1]) < 1e-3 * energy[0]


def test_an_injected_envelope_leaks_about_as_little_as_with_centred_differences(anechoic):
    def leak(stencil):
        empty = "{profile='expression', sigma='0', cells={x=[250, 400], y=10}}"
        chosen = ["maxwell=", f"envelope={{stencil='{stencil}', pml={empty}}}", BY_WAVES]
        run = anechoic.run(LASER, *chosen, "time.end=90", "checkpoint.every=1000")
        return leaked(run, "envelope_A", "peak_A")

    assert leak("ndfx") < 2 * leak("centred") < 1e-4
