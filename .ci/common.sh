# What .ci/run and .ci/full share. Each sources this file first.
set -euo pipefail
cd "$(dirname "$0")/.."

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

need_mpi() {
    local packages=(libopenmpi-dev openmpi-bin libclang-dev)
    dpkg --status "${packages[@]}" &>/dev/null || install_from_debian "${packages[@]}"
}

# The oracles build GMP and MPFR from source.
need_m4() {
    command -v m4 >/dev/null || install_from_debian m4
}
