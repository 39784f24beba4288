import os
import shlex
import subprocess
import tempfile
from pathlib import Path

import pytest

# Open MPI: any user, more ranks than cores, and no spinning while they share them.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMP_NUM_THREADS": "1",
}

# tests/CMakeLists.txt says what kind of build this is.
needs_python_module = pytest.mark.skipif(
    os.environ.get("ANECHOIC_PYTHON_MODULE") == "0", reason="the Python module was not built"
)
needs_c_library = pytest.mark.skipif(
    os.environ.get("ANECHOIC_C") == "0", reason="the C library was not built"
)
needs_plain_build = pytest.mark.skipif(
    os.environ.get("ANECHOIC_PLAIN_BUILD") == "0",
    reason="it builds other projects, with the system's Kokkos and plain flags",
)
needs_device_shape = pytest.mark.skipif(
    os.environ.get("ANECHOIC_DEVICE_SHAPE") != "1",
    reason="a CPU launches its sweeps, and neither merges kernels nor minds waiting",
)


@pytest.fixture(scope="session", autouse=True)
def _own_temporary_folder():
    """Keeps the session folders of our launchers apart from those of a pytest that runs beside."""
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", folder)
        yield


def launcher(ranks):
    alone = shlex.split(os.environ.get("ANECHOIC_LAUNCHER", ""))
    if ranks == 1:
        return alone
    named = shlex.split(os.environ.get("ANECHOIC_MPI_LAUNCHER", ""))
    words = named or [os.environ.get("MPIEXEC", "mpiexec"), "-n", "{ranks}", *alone]
    return [word.replace("{ranks}", str(ranks)) for word in words]


class Program:
    """Runs anechoic in a test's own folder."""

    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def start(self, *arguments, ranks=1, environment=None, **options):
        program = os.environ.get("ANECHOIC", Path(__file__).parents[2] / "build/bin/anechoic")
        # All ranks are on this host, so the search for network hardware is skipped.
        quick = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMP_PROC_BIND": "false"}
        return subprocess.Popen(
            [*launcher(ranks), program, *map(str, arguments)],
            cwd=self.folder,
            env=quick | os.environ | (MPI_ENVIRONMENT if ranks > 1 else {}) | (environment or {}),
            text=True,
            **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            | options,
        )

    def __call__(self, *arguments, status=0, **options):
        with self.start(*arguments, **options) as process:
            try:
                out, err = process.communicate(timeout=600)
            finally:
                process.kill()
        assert process.returncode == status, err
        return subprocess.CompletedProcess(arguments, status, out, err)

    def deck(self, text, *overrides):
        """The arguments for a deck given as text."""
        self.count += 1
        path = self.folder / f"deck{self.count}.toml"
        path.write_text(text)
        return [path, *(word for override in overrides for word in ("--set", override))]

    def run(self, text, *overrides, flags=(), output=None, **options):
        deck = self.deck(text, *overrides)
        output = output or self.folder / f"run{self.count}"
        self.last = self("run", *deck, "--output", output, *flags, **options)
        return output

    def compare(self, run, reference):
        return float(self("compare", run, reference).stdout)


@pytest.fixture
def anechoic(tmp_path):
    return Program(tmp_path)
