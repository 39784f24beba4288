"""The one way to compare numbers within a tolerance; .ruff.toml bans the others."""

import pytest


def approx(expected, *, rel=None, abs=0):
    """pytest.approx without its absolute tolerance of 1e-12, within which all small numbers agree.

    With no tolerance given, the relative one is 1e-6.
    """
    if rel is None:
        rel = 0 if abs else 1e-6
    return pytest.approx(expected, rel=rel, abs=abs)  # noqa: TID251
