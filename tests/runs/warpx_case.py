"""One small run of WarpX, for test_warpx.py. It needs WarpX's own Python.

Usage: warpx_case.py FILE.npz [NAME=VALUE ...]

Lengths are in c/ω0 for a wavelength of 0.95 µm. The file gets E in the middle of the box at every
20th step. A `margin` of so many cells all round makes the wide box, which has no layers.
"""

import ast
import sys

import anechoic.warpx
import numpy as np
import pywarpx
from pywarpx import picmi

CASE = {
    "geometry": "2d",
    "cells": 64,
    "margin": 0,
    "steps": 120,
    "boundary": "none",
    "solver": "Yee",
    "shape": 2,
    "filter": 0,
    "plasma": 0,
    "pulse": 0,  # The square of its radius.
    "bunch": None,  # The angle from z at which two opposite bunches fly apart, in degrees.
    "laser": False,
    "window": 0,
    "box": 1024,
    "checkpoint": 0,
    "inputs": {},
}
# A cell is a power of two in metres, so that WarpX itself keeps its bits when a window restarts.
WAVELENGTH = 2.0**-20
C, UNIT = picmi.constants.c, WAVELENGTH / (2 * np.pi)
CELL = 2 * np.pi / 16
CRITICAL = picmi.constants.m_e / (picmi.constants.mu0 * picmi.constants.q_e**2 * UNIT**2)


def make_grid(case):
    count = case["cells"] + 2 * case["margin"]
    half, axes = count / 2 * WAVELENGTH / 16, 3 if case["geometry"] == "3d" else 2
    rz = case["geometry"] == "rz"
    walls, open_faces = [case["boundary"]] * axes, ["absorbing"] * axes
    kind = {"2d": picmi.Cartesian2DGrid, "3d": picmi.Cartesian3DGrid, "rz": picmi.CylindricalGrid}
    return kind[case["geometry"]](
        number_of_cells=[count // 2, count] if rz else [count] * axes,
        lower_bound=[0, -half] if rz else [-half] * axes,
        upper_bound=[half] * axes,
        lower_boundary_conditions=["none", walls[1]] if rz else walls,
        upper_boundary_conditions=walls,
        lower_boundary_conditions_particles=["none", "absorbing"] if rz else open_faces,
        upper_boundary_conditions_particles=open_faces,
        moving_window_velocity=[0] * (axes - 1) + [case["window"] * C] if case["window"] else None,
        warpx_max_grid_size=case["box"],
        warpx_blocking_factor=4,
        **({"n_azimuthal_modes": 2} if rz else {}),
    )


def add_bunches(sim, case):
    line = np.arange(-3.4, 3.6, 0.25 if case["geometry"] == "2d" else 0.5)
    x, y, z = (
        a.ravel() for a in np.meshgrid(line, [0] if case["geometry"] == "2d" else line, line)
    )
    weight = np.exp(-(x**2 + y**2 + z**2) / 2) * (1e3 if case["geometry"] == "2d" else 1e-3)
    angle = np.radians(case["bunch"])
    for kind, u in (("electron", 2 * C), ("positron", -2 * C)):
        ux, uy, uz = ([part] * len(x) for part in (u * np.sin(angle), 0, u * np.cos(angle)))
        x_m, y_m, z_m = (list(UNIT * part) for part in (x, y, z))
        given = picmi.ParticleListDistribution(x_m, y_m, z_m, ux, uy, uz, list(weight))
        sim.add_species(
            picmi.Species(particle_type=kind, name=kind, initial_distribution=given), None
        )


def make_simulation(case):
    grid, rz = make_grid(case), case["geometry"] == "rz"
    axes = len(grid.number_of_cells)
    passes = [0, case["filter"]] if rz else [case["filter"]] * axes
    smoother = picmi.BinomialSmoother(n_pass=passes) if case["filter"] else None
    solver = picmi.ElectromagneticSolver(
        grid=grid, method=case["solver"], cfl=0.95, source_smoother=smoother
    )
    sim = picmi.Simulation(
        solver=solver,
        max_steps=case["steps"],
        verbose=0,
        particle_shape=case["shape"],
        warpx_use_filter=bool(case["filter"]),
    )
    if case["plasma"]:
        uniform = picmi.UniformDistribution(density=case["plasma"] * CRITICAL, fill_in=True)
        sim.add_species(
            picmi.Species(
                particle_type="electron",
                name="e",
                initial_distribution=uniform,
                warpx_random_theta=False if rz else None,
            ),
            picmi.GriddedLayout(
                grid=grid, n_macroparticle_per_cell=[2, 4, 2] if rz else [2] * axes
            ),
        )
    if case["bunch"] is not None:
        add_bunches(sim, case)
    if case["laser"]:
        along = {"propagation_direction": [0, 0, 1], "polarization_direction": [1, 0, 0]}
        laser = picmi.GaussianLaser(
            WAVELENGTH,
            1e-6,
            3e-15,
            a0=1,
            focal_position=[0, 0, 0],
            centroid_position=[0, 0, -1e-6],
            **along,
        )
        sim.add_laser(laser, picmi.LaserAntenna(position=[0, 0, 0.5e-6], normal_vector=[0, 0, 1]))
    if case["checkpoint"]:
        sim.add_diagnostic(
            picmi.Checkpoint(
                name="chk", period=case["checkpoint"], write_dir=".", warpx_file_prefix="chk"
            )
        )
    sim.initialize_inputs()
    for laser in sim.lasers:
        laser.laser.do_continuous_injection = 0
    for name, value in ({"tiny_profiler.enabled": 0} | case["inputs"]).items():
        group, key = name.split(".")
        setattr(
            pywarpx.warpx
            if group == "warpx"
            else getattr(pywarpx, group, None) or pywarpx.warpx.get_bucket(group),
            key,
            value,
        )
    sim.initialize_warpx()
    return sim


def fabs(sim, name, direction):
    """For each box: its first index, its array (axes and then planes), its own points and their stagger."""
    multifab = sim.fields.get(name, dir=direction, level=0)
    found = []
    for mfi in multifab:
        array = multifab.array(mfi).to_numpy(copy=False, order="F")
        first, own = np.array(tuple(mfi.fabbox().small_end)), mfi.validbox()
        found.append(
            (
                first,
                array if len(first) == 3 else array[:, :, 0],
                np.array(tuple(own.small_end)),
                np.array(tuple(own.big_end)) + 1,
                np.array(tuple(own.type)),
            )
        )
    return found


def put_pulse(sim, case):
    """Each field is a curl on the mesh, or lies across the plane, so that it has no divergence."""
    count, rz = case["cells"] + 2 * case["margin"], case["geometry"] == "rz"

    def pulse(*x):
        squared = sum(part**2 for part in x)
        return 1e7 * np.exp(-np.minimum(squared / case["pulse"], 40)) * np.cos(np.sqrt(squared))

    def slope(f, axis):
        def at(x, by):
            return f(*(part + by * (a == axis) for a, part in enumerate(x)))

        return lambda *x: (at(x, CELL / 2) - at(x, -CELL / 2)) / CELL

    parts = {
        "2d": [("E", "y", 0, 1, pulse), ("B", "y", 0, 1 / C, pulse)],
        "3d": [("E", "x", 0, 1, slope(pulse, 1)), ("E", "y", 0, -1, slope(pulse, 0))],
        "rz": [
            ("E", "theta", 0, 1, slope(pulse, 0)),
            ("E", "r", 2, -1 / 4, pulse),
            ("E", "theta", 1, -1 / 4, slope(lambda r, z: r * pulse(r, z), 0)),
        ],
    }
    for field, direction, plane, factor, formula in parts[case["geometry"]]:
        for first, array, _, _, nodal in fabs(sim, f"{field}field_fp", direction):
            start = first + (1 - nodal) / 2 - ([0, count / 2] if rz else count / 2)
            x = np.meshgrid(
                *(CELL * (s + np.arange(n)) for s, n in zip(start, array.shape, strict=False)),
                indexing="ij",
                sparse=True,
            )
            array[..., plane] = factor * formula(*x)


def middle(sim, case):
    rz, margin, cells = case["geometry"] == "rz", case["margin"], case["cells"]
    components = []
    for direction in ("r", "theta", "z") if rz else "xyz":
        boxes = fabs(sim, "Efield_fp", direction)
        whole = np.zeros([*np.max([end for *_, end, _ in boxes], axis=0), boxes[0][1].shape[-1]])
        for first, array, begin, end, _ in boxes:
            whole[tuple(map(slice, begin, end))] = array[
                tuple(map(slice, begin - first, end - first))
            ]
        inner = [slice(margin, margin + cells)] * (whole.ndim - 1)
        components.append(whole[(slice(cells // 2), inner[1]) if rz else tuple(inner)])
    return components


def main():
    case = CASE | {
        name: ast.literal_eval(value)
        for name, _, value in (word.partition("=") for word in sys.argv[2:])
    }
    sim = make_simulation(case)
    step = sim.extension.warpx.getistep(0)
    if case["pulse"] and step == 0:
        put_pulse(sim, case)
    if case["boundary"] == "none" and not case["margin"]:
        anechoic.warpx.attach(sim)
    seen = [middle(sim, case)]
    for _ in range(step, case["steps"], 20):
        sim.step(20)
        seen.append(middle(sim, case))
    np.savez(sys.argv[1], e=seen)


if __name__ == "__main__":
    main()
