"""The library's tests of attached layers, with the host's boxes spread over ranks."""

import os
import subprocess

from conftest import MPI_ENVIRONMENT, launcher


def test_attached_layers_on_three_ranks():
    done = subprocess.run(
        [*launcher(3), os.environ["ANECHOIC_TESTS"], "[ranks]"],
        env=os.environ | MPI_ENVIRONMENT,
        capture_output=True,
        text=True,
        timeout=1800,
    )
    assert done.stdout.count("All tests passed") == 3, done.stdout + done.stderr
