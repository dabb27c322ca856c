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
  libeigen3-dev libfmt-dev nlohmann-json3-dev libhwy-dev libtbb-dev libcsv-dev libbz2-dev zlib1g-dev libgfortran-12-dev
)
test_packages=(libgtest-dev libgmock-dev libgmp-dev python3-dev python3-venv git time patchelf file dpkg-dev)

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "$@"
  exit 1
}

is_debian_12() { grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release; }

# Installs those of the named Debian packages that are missing. On another system it cannot tell, and does nothing.
install_packages() {
  is_debian_12 || return 0
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "Packages are missing, and there is no sudo. As root: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

fail_naming() {
  is_debian_12 && fail "$1"
  fail "$1 Packages are installed automatically only on Debian 12. Install this system's equivalents of: ${*:2}"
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
  cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING "${first_time[@]}" "${@/#/-D}" >&2 ||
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
