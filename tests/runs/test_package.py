"""Anechoic outside its checkout: installed, packaged, and inside another project."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from building import SOURCE, call, git_copy
from conftest import needs_plain_build

pytestmark = needs_plain_build

BUILD = Path(os.environ.get("ANECHOIC", SOURCE / "build/bin/anechoic")).parents[1]
HOSTS = SOURCE / "apps/examples/hosts"
WITHOUT_MPI = ["-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON"]
QUICK_TO_BUILD = [
    "-DCMAKE_UNITY_BUILD=ON",
    "-DCMAKE_CXX_FLAGS=-Og -DKOKKOS_IMPL_FORCEINLINE_FUNCTION=inline",
]


def build_host(folder, examples, *options):
    call(
        "cmake",
        "-GNinja",
        "-S",
        HOSTS,
        "-B",
        folder,
        *WITHOUT_MPI,
        *options,
    )
    call("cmake", "--build", folder, "--target", *examples, "--parallel", 2)
    for example in examples:
        assert "of the energy is left" in call(folder / example)


def build_hosts_without_cxx(prefix, folder):
    strict = "-DCMAKE_Fortran_FLAGS=-O1 -std=f2018 -Wall -Wextra -Werror"
    source = prefix / "share/anechoic/examples/hosts/without_cxx"
    call("cmake", "-GNinja", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}", strict)
    call("cmake", "--build", folder)
    for language in ("c", "fortran"):
        assert "of the energy is left" in call(folder / f"attach_layers_{language}")


def run_and_plot(prefix, folder):
    call(
        prefix / "bin/anechoic",
        "run",
        prefix / "share/anechoic/examples/antenna.toml",
        "--output",
        "run",
        cwd=folder,
    )
    call(prefix / "bin/anechoic", "plot", "run", cwd=folder)
    assert (folder / "run/plot.png").stat().st_size > 10000


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_program_and_library(prefix, tmp_path):
    run_and_plot(prefix, tmp_path)
    build_host(
        tmp_path / "host",
        ["add_layers", "attach_layers"],
        f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DCMAKE_CXX_FLAGS=-O1",
    )


def test_every_public_header_compiles_alone(prefix, tmp_path):
    headers = [path for path in (prefix / "include").rglob("*.hpp") if "detail" not in path.parts]
    assert len(headers) > 25
    for number, header in enumerate(headers):
        (tmp_path / f"{number}.cpp").write_text(
            f"#include <{header.relative_to(prefix / 'include')}>\n"
        )
    (tmp_path / "CMakeLists.txt").write_text(
        """
        cmake_minimum_required(VERSION 3.24)
        project(headers LANGUAGES CXX)
        find_package(anechoic REQUIRED COMPONENTS io poisson)
        file(GLOB sources *.cpp)
        add_library(headers OBJECT ${sources})
        target_link_libraries(headers anechoic::io anechoic::poisson)
        """
    )
    call(
        "cmake",
        "-GNinja",
        "-S",
        tmp_path,
        "-B",
        tmp_path / "build",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    call("cmake", "--build", tmp_path / "build", "--parallel", 2)


def test_the_debian_package(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    package = next(tmp_path.glob("*.deb"))
    assert "libhdf5-openmpi" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    run_and_plot(tmp_path / "root/usr", tmp_path)
    build_hosts_without_cxx(tmp_path / "root/usr", tmp_path / "hosts")
    assert list((tmp_path / "root/usr").rglob("libanechoic_attached.a"))


def test_fortran_calls_and_a_section_that_the_compiler_would_copy(prefix, tmp_path):
    library = next(prefix.glob("lib*/**/libanechoic.so"))
    sources = [prefix / "include/anechoic/anechoic.f90", SOURCE / "tests/c/interface_test.f90"]
    call(
        "gfortran",
        "-std=f2018",
        "-Wall",
        "-Werror",
        *sources,
        library,
        f"-Wl,-rpath,{library.parent}",
        cwd=tmp_path,
    )
    assert "All is well" in call(tmp_path / "a.out")
    section = subprocess.run([tmp_path / "a.out", "section"], capture_output=True, text=True)
    assert section.returncode != 0
    assert "contiguous" in section.stderr


def test_the_installed_package_finds_its_library(prefix):
    script = "import sys; sys.path[0] = sys.argv[1]; from anechoic.attached import library; print(library.library())"
    assert str(prefix) in call(sys.executable, "-c", script, prefix / "share/anechoic/python")


def test_fetch_content_from_a_git_url(tmp_path):
    url = git_copy(tmp_path / "anechoic")
    build_host(tmp_path / "host", ["add_layers"], f"-DANECHOIC_GIT_URL={url}", *QUICK_TO_BUILD)


@pytest.mark.parametrize(
    ("example", "most"),
    [
        ("add_layers.cpp", 30),
        ("attach_layers.cpp", 12),
        ("without_cxx/attach_layers.c", 20),
        ("without_cxx/attach_layers.f90", 20),
    ],
)
def test_the_porting_guide_shows_the_lines_that_are_compiled(example, most):
    marked = r"(?://|!) anechoic \{\n(.*?) *(?://|!) \}"
    blocks = re.findall(marked, (HOSTS / example).read_text(), re.DOTALL)
    lines = [line.strip() for block in blocks for line in block.splitlines()]
    assert 5 < len(lines) <= most
    pages = (SOURCE / "docs" / name for name in ("porting.md", "embedding.md"))
    guide = [line.strip() for page in pages for line in page.read_text().splitlines()]
    assert not [line for line in lines if line not in guide]
