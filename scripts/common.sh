# shellcheck shell=bash
# The set-up that the scripts share. Each step looks first whether it is done, and talks on standard error only.
#
#   DRMAX_BUILD  the build folder (default: build)
#   DRMAX_VENV   a Python environment to use as it is, in place of .venv
#   CI           if set, warnings are errors; otherwise scripts/test reuses what scripts/solve has compiled

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${DRMAX_BUILD:-build}
[[ $build == /* ]] || build=$root/$build
venv=${DRMAX_VENV:-$root/.venv}
export CCACHE_BASEDIR=$root # so that the wheel's build folder finds the objects of this one

solver_packages=(
  g++ cmake ninja-build ccache pkg-config libamplsolver-dev coinor-libclp-dev coinor-libcbc-dev coinor-libipopt-dev
  libmumps-seq-dev libeigen3-dev libfmt-dev nlohmann-json3-dev libhwy-dev libbz2-dev zlib1g-dev gfortran
)
test_packages=(libgtest-dev libgmock-dev libgmp-dev python3-dev python3-venv git time file dpkg-dev)

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "$@"
  exit 1
}

# In the conda environment of environment.yml, all is installed already.
in_conda_environment() { [[ -n ${CONDA_PREFIX:-} && -f $CONDA_PREFIX/lib/pkgconfig/ipopt.pc ]]; }
uses_apt() { ! in_conda_environment && command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }
conda_advice="On any Linux, and with no root: conda env create -f environment.yml && conda activate drmax"

# Installs those of the named Debian packages that are missing. Without apt it cannot tell, and does nothing.
install_packages() {
  uses_apt || return 0
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "Packages are missing, and there is no sudo. As root: apt-get install ${missing[*]}"$'\n'"$conda_advice"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    fail "apt could not install them. $conda_advice"
}

fail_naming() {
  if uses_apt || in_conda_environment; then fail "$1"; fi
  fail "$1 Packages are installed automatically only with apt. Install this system's equivalents of: ${*:2}"$'\n'"$conda_advice"
}

# conda_create FOLDER ARGUMENT ... makes an environment from conda-forge, with whichever of the three programs there is.
conda_create() {
  local conda
  conda=$(command -v micromamba mamba conda | head -n 1) || true
  [[ -n $conda ]] || fail "This needs micromamba, mamba or conda on the PATH."
  if [[ $2 == *.yml ]]; then
    "$conda" env create --quiet --yes --prefix "$1" --file "$2" >&2
  else
    "$conda" create --quiet --yes --prefix "$1" --override-channels --channel conda-forge "${@:2}" >&2
  fi
}

install_python_packages() {
  [[ -z ${DRMAX_VENV:-} ]] || return 0
  cmp -s "$root/scripts/requirements.txt" "$venv/requirements.txt" && return
  say "Installing Python packages in $venv"
  if [[ ! -x $venv/bin/pip ]]; then
    python3 -m venv "$venv" >&2 || fail_naming "Python could not make $venv." python3-venv
  fi
  "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$root/scripts/requirements.txt" >&2
  cp "$root/scripts/requirements.txt" "$venv/requirements.txt"
}

# configure [NAME=VALUE ...] runs CMake, unless the build folder is there and has these settings.
configure() {
  local setting stale=false first_time=()
  [[ -f $build/build.ninja ]] || stale=true
  for setting; do
    sed 's/:[A-Z]*=/=/' "$build/CMakeCache.txt" 2>/dev/null | grep -Fx "$setting" >/dev/null || stale=true
  done
  $stale || return 0
  [[ -f $build/CMakeCache.txt ]] || first_time=(-DDRMAX_UNITY=ON) # a folder that is there keeps its choice
  cmake -S "$root" -B "$build" -G Ninja --log-level=NOTICE "${first_time[@]}" "${@/#/-D}" >&2 ||
    fail_naming "CMake could not configure $build." "${solver_packages[@]}" "${1:+${test_packages[*]}}"
}

# compile [TARGET ...]
compile() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}" ${1:+--target "$@"} \
    -- --quiet >&2
}

# configure_for_development [NAME=VALUE ...] prepares for the tests, the linters and the benchmark.
configure_for_development() {
  install_packages "${solver_packages[@]}" "${test_packages[@]}"
  install_python_packages
  configure DRMAX_TESTS=ON ${CI:+DRMAX_WERROR=ON} "$@"
}
