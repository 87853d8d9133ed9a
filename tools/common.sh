# shellcheck shell=bash
# What the scripts in this folder share. They run from the top of the source tree.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
MAKEFLAGS=${MAKEFLAGS:--j$(getconf _NPROCESSORS_ONLN)}
export MAKEFLAGS
# shellcheck disable=SC2034 # for the scripts that source this one
warnings=(-Wall -Wextra -Wpedantic -Wstrict-prototypes -Wmissing-prototypes -Werror)

# Where the release checks keep other versions of R between runs.
# shellcheck disable=SC2034
cache=${XDG_CACHE_HOME:-$HOME/.cache}/permatch
# The suggested packages that tests and examples use, besides testthat and withr.
suggested=(bit64 boot broom dplyr gmp haven igraph Matrix mgcv mirai survival tibble)

# Runs a command, and shows its output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    return 1
  }
}

apt_get() {
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  quietly "${as_root[@]}" apt-get "$@"
}

apt_update() {
  [ -n "${apt_updated:-}" ] || apt_get update || true
  apt_updated=true
}

apt_install() {
  echo "Installing $*"
  apt_update
  apt_get install -y --no-install-recommends "$@"
}

# need_commands COMMAND:DEBIAN-PACKAGE ...
need_commands() {
  local pair missing=()
  for pair in "$@"; do command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  command -v apt-get >/dev/null && apt_install "${missing[@]}" && return 0
  echo "Please install your system's packages for: ${missing[*]}" >&2
  return 1
}

# R, a C compiler, GSL and GMP.
need_toolchain() {
  if command -v apt-get >/dev/null; then
    need_commands Rscript:r-base-core cc:build-essential make:make gsl-config:libgsl-dev
    echo '#include <gmp.h>' | cc -E - >/dev/null 2>&1 || apt_install libgmp-dev
  elif ! command -v Rscript >/dev/null || ! command -v gsl-config >/dev/null; then
    echo "Please install R, a C compiler, GSL and GMP, then run this again:" >&2
    echo "  Fedora:  sudo dnf install R-devel gsl-devel gmp-devel" >&2
    echo "  macOS:   xcode-select --install; brew install r gsl gmp" >&2
    return 1
  fi
  # R installs to the user's own library only if that exists.
  Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) {
    invisible(dir.create(Sys.getenv("R_LIBS_USER"), showWarnings = FALSE, recursive = TRUE))
  }'
}

need_clang_openmp() {
  need_commands clang:clang
  echo '#include <omp.h>' | clang -fopenmp -E - >/dev/null 2>&1 || apt_install libomp-dev
}

missing_packages() {
  Rscript -e 'cat(Filter(function(p) !nzchar(system.file(package = p)), commandArgs(TRUE)))' "$@"
}

# R packages: the system's builds if there are any, else from CRAN.
need_packages() {
  local missing name built=()
  read -ra missing <<<"$(missing_packages "$@")"
  if [ ${#missing[@]} -gt 0 ] && command -v apt-get >/dev/null; then
    apt_update
    # One name that apt does not know would stop it from installing the others.
    for name in $(printf 'r-cran-%s ' "${missing[@]}" | tr '[:upper:]' '[:lower:]'); do
      if apt-cache show "$name" >/dev/null 2>&1; then built+=("$name"); fi
    done
    [ ${#built[@]} = 0 ] || apt_install "${built[@]}" || true
    read -ra missing <<<"$(missing_packages "$@")"
  fi
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]} from CRAN"
  quietly Rscript -e 'if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1)' \
    -e 'install.packages(commandArgs(TRUE))' -e 'for (p in commandArgs(TRUE)) loadNamespace(p)' \
    "${missing[@]}"
}

need_test_packages() { need_packages cli testthat withr "${suggested[@]}"; }

# Later runs of R CMD check leave out the checks that need the network.
check_offline() {
  export _R_CHECK_CRAN_INCOMING_=false _R_CHECK_SYSTEM_CLOCK_=false
  export _R_CHECK_FUTURE_FILE_TIMESTAMPS_=false
}

# Builds a clean copy and installs it. The arguments go to R CMD INSTALL.
install_permatch() {
  (cd "$work" && quietly R CMD build --no-build-vignettes --no-manual "$root")
  quietly R CMD INSTALL "$@" "$work"/permatch_*.tar.gz
}

# The same, in a library that lasts only as long as the script. R itself cannot load a build with
# sanitizers, so the load is not tested here.
# shellcheck disable=SC2120 # most scripts give it no arguments
install_privately() {
  mkdir -p "$work/lib"
  install_permatch --library="$work/lib" --no-test-load "$@"
  export R_LIBS="$work/lib${R_LIBS:+:$R_LIBS}"
}

# with_makevars LINE ...: later builds use these lines of make.
with_makevars() {
  printf '%s\n' "$@" >"$work/Makevars"
  export R_MAKEVARS_USER="$work/Makevars"
}
