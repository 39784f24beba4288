"""For tests that build or install Anechoic as a user would."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).parents[2]
FOLDERS = ["cmake", "core", "pml", "am_modes", "envelope", "attached", "c", "apps", "perf", "docs"]


def call(*command, cwd=None, python=sys.executable):
    environment = os.environ | {"ANECHOIC_PYTHON": python, "PYTHONPATH": ""}
    result = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env={name: value for name, value in environment.items() if value},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def git_copy(copy):
    """The URL of a new repository with the sources as they are now."""
    for folder in FOLDERS:
        shutil.copytree(SOURCE / folder, copy / folder)
    for file in ("CMakeLists.txt", "pyproject.toml", ".gitignore"):
        shutil.copy(SOURCE / file, copy)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    call("git", "init", "--initial-branch=main", cwd=copy)
    call("git", "add", ".", cwd=copy)
    call("git", *author, "commit", "-m", "Copy", cwd=copy)
    return copy.as_uri()
