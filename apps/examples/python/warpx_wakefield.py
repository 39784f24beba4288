"""A laser wakefield in WarpX, in RZ and in a box much narrower than the diffracting laser.

Usage: python warpx_wakefield.py [FOLDER]

It runs with Anechoic's layers, with WarpX's Silver-Müller wall and in a box three times as wide,
and draws the three. It needs WarpX's Python package and matplotlib, and takes some minutes.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import anechoic.warpx
import numpy as np

UM = 1e-6
DR, DZ, CELLS_ALONG_Z = 0.25 * UM, 0.05 * UM, 400
STEPS = 2400
# The field boundary, and the cells along r.
CASES = {
    "layers": ("none", 36),
    "silver-muller": ("absorbing_silver_mueller", 36),
    "wide": ("none", 108),
}


def simulate(boundary: str, radial_cells: int) -> dict[str, Any]:
    from pywarpx import picmi

    grid = picmi.CylindricalGrid(
        number_of_cells=[radial_cells, CELLS_ALONG_Z],
        n_azimuthal_modes=2,
        lower_bound=[0, -CELLS_ALONG_Z * DZ],
        upper_bound=[radial_cells * DR, 0],
        lower_boundary_conditions=["none", boundary],
        upper_boundary_conditions=[boundary, boundary],
        lower_boundary_conditions_particles=["none", "absorbing"],
        upper_boundary_conditions_particles=["absorbing", "absorbing"],
        moving_window_velocity=[0, picmi.constants.c],
        warpx_blocking_factor=4,
        warpx_max_grid_size=CELLS_ALONG_Z,
    )
    solver = picmi.ElectromagneticSolver(grid=grid, method="Yee", cfl=0.999)
    sim = picmi.Simulation(solver=solver, max_steps=STEPS, particle_shape=2, verbose=0)
    plasma = picmi.AnalyticDistribution(
        "2e25 * min(z / 10e-6, 1)", lower_bound=[None, None, 0], fill_in=True
    )
    sim.add_species(
        picmi.Species(
            particle_type="electron",
            name="electrons",
            initial_distribution=plasma,
            warpx_random_theta=False,
        ),
        picmi.GriddedLayout(grid=grid, n_macroparticle_per_cell=[1, 4, 1]),
    )
    laser = picmi.GaussianLaser(
        wavelength=0.8 * UM,
        a0=1.5,
        waist=3.5 * UM,
        duration=7e-15,
        focal_position=[0, 0, 0],
        centroid_position=[0, 0, -7 * UM],
        propagation_direction=[0, 0, 1],
        polarization_direction=[1, 0, 0],
    )
    sim.add_laser(laser, picmi.LaserAntenna(position=[0, 0, -0.5 * UM], normal_vector=[0, 0, 1]))

    if boundary == "none":
        anechoic.warpx.attach(sim)

    sim.step(STEPS)
    # Er of mode 1 is the laser in the plane of its polarisation, and Ez of mode 0 is the wake.
    er, ez = (sim.fields.get("Efield_fp", dir=name, level=0)[...] for name in ("r", "z"))
    return {"laser": er[:, :CELLS_ALONG_Z, 1], "wake": ez[:radial_cells, :, 0]}


def draw(folder: Path) -> None:
    import matplotlib.pyplot as plt

    rows = CASES["layers"][1]
    runs = {
        name: {field: values[:rows] for field, values in np.load(folder / f"{name}.npz").items()}
        for name in CASES
    }
    peak = np.abs(runs["wide"]["laser"]).max()
    panels = [
        ("The laser, with layers", runs["layers"]["laser"] / 1e12, "$E_r$ (TV/m)"),
        ("Its wake", runs["layers"]["wake"] / 1e9, "$E_z$ (GV/m)"),
    ]
    for name, title in (("silver-muller", "Silver-Müller"), ("layers", "Layers")):
        error = 100 * (runs[name]["laser"] - runs["wide"]["laser"]) / peak
        print(f"{name}: the laser is within {np.abs(error).max():.2g} % of the wide box's")
        panels.append((f"{title}, less the wide box", error, "% of the laser's peak"))
    figure, axes = plt.subplots(
        2, 2, figsize=(10, 5.5), sharex=True, sharey=True, layout="constrained"
    )
    extent = (-CELLS_ALONG_Z * DZ / UM, 0, 0, rows * DR / UM)
    for axis, (title, values, label) in zip(axes.flat, panels, strict=True):
        most = np.abs(values).max()
        image = axis.imshow(
            values, "RdBu_r", vmin=-most, vmax=most, origin="lower", extent=extent, aspect="auto"
        )
        axis.set(title=title, xlabel="z − ct (µm)", ylabel="r (µm)", xticks=range(-20, 1, 5))
        axis.label_outer()
        figure.colorbar(image, label=label)
    figure.savefig(folder / "warpx_wakefield.png", dpi=100)
    print(f"See {folder / 'warpx_wakefield.png'}")


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "output/warpx_wakefield").absolute()
    folder.mkdir(parents=True, exist_ok=True)
    if len(sys.argv) > 2:
        os.chdir(folder)
        np.savez(sys.argv[2], **simulate(*CASES[sys.argv[2]]))
        return
    # Some of WarpX's settings outlive a simulation, so each gets a process of its own.
    for name in CASES:
        with (folder / f"{name}.log").open("w") as log:
            subprocess.run([sys.executable, __file__, folder, name], stdout=log, check=True)
    draw(folder)


if __name__ == "__main__":
    main()
