# What .ci/run and .ci/full share. Each sources this file first.
set -euo pipefail
cd "$(dirname "$0")/.."

target=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")
minimum_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

# Runs a command, after printing it with the time since the script began.
step() {
    printf '==> [%d:%02d] %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*"
    "$@"
}

install_from_debian() {
    step apt-get update
    step apt-get install --yes --no-install-recommends "$@"
}

need_venv() {
    python3 -c 'import ensurepip' 2>/dev/null || install_from_debian python3-venv
}

need_debian() {
    dpkg --status "$@" &>/dev/null || install_from_debian "$@"
}

need_mpi() {
    need_debian libopenmpi-dev openmpi-bin libclang-dev
}

# The oracles build GMP and MPFR from source.
need_m4() {
    command -v m4 >/dev/null || install_from_debian m4
}

# Switches to conda-forge's build of the minimum version of Rust, with the standard library of the target $1.
# What it builds is kept apart, since two compilers would overwrite each other's work.
use_conda_rust() {
    local prefix=$target/conda/rust-$minimum_rust-$1
    [[ -x $prefix/bin/cargo ]] || step micromamba create --yes --quiet --prefix "$prefix" \
        --channel conda-forge "rust=$minimum_rust" "rust-std-$1"
    export PATH=$prefix/bin:$PATH CARGO_TARGET_DIR=$prefix-target
}

# Makes `cargo --target $1` work. The present toolchain is kept if it has that target, as after `rustup target add`.
need_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]] || use_conda_rust "$1"
}
