"""What a user runs first on a new machine."""

import re

import pytest


@pytest.mark.parametrize("ranks", [1, 2])
def test_selftest_passes(anechoic, ranks):
    lines = anechoic("selftest", ranks=ranks).stdout.splitlines()
    assert lines[0].startswith("Halos are ")
    assert lines[-1] == "All 55 checks passed."


def test_info_names_the_build_and_each_ranks_device(anechoic):
    lines = dict(re.findall(r"^(.{13})(.*)$", anechoic("info", ranks=2).stdout, re.MULTILINE))
    info = {name.strip(): value for name, value in lines.items()}
    assert " -Wall -Wextra " in info["flags"]
    assert re.search(r"\w \d+\.\d", info["compiler"])
    assert info["device"] in info["rank 0"]
    assert info["device"] in info["rank 1"]


def test_an_unclear_choice_of_halo_path_is_refused(anechoic):
    refusal = anechoic("info", environment={"ANECHOIC_GPU_AWARE_MPI": "on"}, status=2)
    assert "0 or 1" in refusal.stderr
