"""The package as pip builds it, in a fresh environment that knows no checkout."""

import shutil
import sys
from functools import partial

from building import call, git_copy
from conftest import needs_plain_build

pytestmark = needs_plain_build


def test_a_wheel_from_a_git_url_runs_and_plots(tmp_path):
    run = partial(call, cwd=tmp_path, python=None)
    url = git_copy(tmp_path / "source")
    run(sys.executable, "-m", "venv", "venv")
    pip, python, program = (tmp_path / "venv/bin" / name for name in ("pip", "python", "anechoic"))
    quick = "--config-settings=cmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0 -DKOKKOS_IMPL_FORCEINLINE_FUNCTION=inline"
    run(pip, "wheel", "--no-deps", "--no-cache-dir", quick, f"git+{url}")
    shutil.rmtree(tmp_path / "source")
    run(pip, "install", "--no-compile", *tmp_path.glob("anechoic-*.whl"))

    examples = run(python, "-c", "import anechoic; print(anechoic.EXAMPLES)").strip()
    deck = f"{examples}/antenna.toml"
    run(
        program,
        "run",
        deck,
        "--set",
        "time={steps=20}",
        "--set",
        "output.every=20",
        "--output",
        "program",
    )
    run(program, "plot", "program")
    script = f"""if True:
        import anechoic
        simulation = anechoic.Simulation({deck!r}, output="script")
        simulation.step(20)
        ez = anechoic.open("program").field("Ez")
        assert ez.any() and (simulation.field("Ez") == ez).all()
        import numpy as np
        from anechoic import attached
        e, b = np.ones((2, 3, 10, 10))
        attached.Maxwell((8, 8), (1, 1), 0.5, attached.Box(e, b))
        assert not e[:, 0].any()
        anechoic.plot("script", output="script/plot.png")
        """
    run(python, "-c", script)
    for folder in ("program", "script"):
        assert (tmp_path / folder / "plot.png").stat().st_size > 10000
    for stub in ("py.typed", "_engine.pyi"):
        assert list(tmp_path.glob(f"venv/lib/*/site-packages/anechoic/{stub}"))
