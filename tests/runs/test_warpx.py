"""anechoic.warpx in conda-forge's WarpX, which micromamba installs into the build's folder."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import needs_c_library, needs_plain_build

pytestmark = [needs_c_library, needs_plain_build]
HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def warpx_python():
    prefix = (
        Path(os.environ.get("ANECHOIC", HERE.parents[1] / "build/bin/anechoic")).parents[1]
        / "warpx"
    )
    if not list(prefix.glob("conda-meta/warpx-*.json")):
        if not shutil.which("micromamba"):
            pytest.skip("WarpX comes with micromamba, which is not installed")
        command = [
            "micromamba",
            "create",
            "-y",
            "-q",
            "-p",
            prefix,
            "-c",
            "conda-forge",
            "warpx=26.10",
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode != 0:
            pytest.skip(f"micromamba could not install WarpX: {done.stderr[-300:]}")
    return prefix / "bin/python"


@pytest.fixture
def warpx(warpx_python, tmp_path):
    def run(fails=False, **case):
        done = subprocess.run(
            [
                warpx_python,
                "-B",
                HERE / "warpx_case.py",
                "e.npz",
                *(f"{k}={v!r}" for k, v in case.items()),
            ],
            cwd=tmp_path,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
        )
        assert (done.returncode != 0) == fails, done.stderr
        run.warnings = done.stderr
        return done.stderr if fails else np.load(tmp_path / "e.npz")["e"]

    return run


def difference(ours, reference):
    return np.abs(ours - reference).max() / np.abs(reference).max()


@pytest.mark.parametrize(
    ("case", "margin", "bound"),
    [
        ({"pulse": 50, "cells": 160, "steps": 300, "box": 64}, 100, 3e-7),
        ({"pulse": 50, "cells": 160, "steps": 240, "solver": "CKC"}, 112, 1e-5),
        ({"pulse": 50, "cells": 160, "steps": 300, "geometry": "rz"}, 100, 1e-5),
        (
            {"pulse": 50, "cells": 112, "steps": 120, "plasma": 0.05, "shape": 3, "filter": 1},
            36,
            5e-4,
        ),
        ({"bunch": 20, "steps": 140, "shape": 3, "filter": 1, "box": 32}, 48, 2e-2),
        ({"bunch": 20, "steps": 140, "geometry": "rz"}, 48, 2e-2),
    ],
    ids=["vacuum", "ckc", "rz", "plasma", "bunch", "bunch_rz"],
)
def test_a_box_with_layers_is_as_a_wide_one(warpx, case, margin, bound):
    assert difference(warpx(**case), warpx(**case, margin=margin)) < bound


WAKEFIELD = {"cells": 32, "steps": 60, "laser": True, "window": 1}


@pytest.mark.parametrize("plasma", [0, 0.02])
def test_a_window_is_the_same_on_other_boxes(warpx, plasma):
    case = WAKEFIELD | {"plasma": plasma}
    assert difference(warpx(**case, box=8), warpx(**case)) < 1e-10


@pytest.mark.parametrize("geometry", ["2d", "rz"])
def test_a_restart_keeps_its_bits(warpx, tmp_path, geometry):
    case = WAKEFIELD | {"geometry": geometry, "plasma": 0.02, "bunch": 70}
    whole = warpx(**case, checkpoint=40)
    assert np.array_equal(warpx(**case, inputs={"amr.restart": "chk000040"})[-1], whole[-1])
    (tmp_path / "chk000040/anechoic_0.npz").unlink()
    assert "resume=False" in warpx(fails=True, **case, inputs={"amr.restart": "chk000040"})


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"warpx.grid_type": "collocated"}, "a collocated or hybrid grid (warpx.grid_type"),
        ({"warpx.do_dive_cleaning": 1}, "cleaning of div E"),
        ({"boundary.field_hi": ["pml", "none"]}, "the boundary pml"),
        ({"boundary.field_lo": ["pec"] * 2, "boundary.field_hi": ["pec"] * 2}, "no face is free"),
    ],
)
def test_what_the_layers_cannot_serve_is_refused_by_name(warpx, inputs, words):
    assert words in warpx(fails=True, cells=16, inputs=inputs)


def test_a_field_that_is_cut_off_and_a_mirrored_plasma_get_warnings(warpx):
    warpx(
        cells=16,
        steps=0,
        pulse=50,
        plasma=0.05,
        inputs={"boundary.particle_hi": ["reflecting"] * 2},
    )
    assert "cut it off" in warpx.warnings
    assert "mirrors the current" in warpx.warnings
