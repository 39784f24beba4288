# shellcheck shell=bash
# Set-up that the scripts share. It changes to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

readonly build_packages=(
  g++ cmake ninja-build ccache catch2
  libtrilinos-kokkos-dev libtrilinos-kokkos-kernels-dev libblas-dev liblapack-dev
  libopenmpi-dev openmpi-bin libhdf5-openmpi-dev
  libcli11-dev libfftw3-dev libmuparser-dev libtomlplusplus-dev nlohmann-json3-dev
  python3-h5py python3-matplotlib
)

# Installs those of the given Debian packages that are missing, through sudo unless run as root.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; going on in the hope that you have the likes of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    as_root=(sudo)
    if ! command -v sudo >/dev/null || ! sudo true; then
      echo "Some packages are missing. Ask an administrator to run:" >&2
      echo "  apt-get install ${missing[*]}" >&2
      return 1
    fi
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# python_environment FOLDER REQUIREMENTS: a virtual environment, renewed when the list changes.
python_environment() {
  cmp -s "$2" "$1/requirements.txt" && return
  install_packages python3-venv
  /usr/bin/python3 -m venv --clear "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2"
  cp "$2" "$1/requirements.txt"
}

# configure PRESET [CMAKE OPTIONS]
configure() {
  local cache=()
  # Kokkos wraps the compiler for CUDA, which leaves no room for a cache.
  if [[ $1 != cuda ]] && command -v ccache >/dev/null; then
    cache=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  fi
  cmake --preset "$1" --log-level=WARNING "${cache[@]}" "${@:2}"
}

# build PRESET [TARGET]: one job for each core, as far as memory allows.
build() {
  local jobs
  jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 1500000); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
  cmake --build --preset "$1" --parallel "$jobs" --target "${2:-all}"
}

build_program() {
  install_packages "${build_packages[@]}"
  configure default
  build default anechoic
}
