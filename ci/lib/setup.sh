# Installs what the scripts need on Debian or Ubuntu. Source it.
# shellcheck shell=bash

# need_packages NAME...: installs those that are missing.
need_packages() {
    local name missing=() root_rights=()
    if ! command -v apt-get >/dev/null; then
        echo "this is not Debian or Ubuntu, so install these yourself: $*" >&2
        return
    fi
    for name; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$name" 2>/dev/null) == installed ]] ||
            missing+=("$name")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || root_rights=(sudo)
    "${root_rights[@]}" apt-get update -qq
    "${root_rights[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
}

need_rust() {
    command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    if ! command -v cargo >/dev/null; then
        need_packages ca-certificates curl
        curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --profile minimal
    fi
    if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
        rustup component add rustfmt clippy
    fi
}

# need_python FOLDER REQUIREMENTS: a virtual environment that has them.
need_python() {
    cmp --silent "$2" "$1/requirements.txt" && return
    python3 -m venv --clear "$1"
    "$1/bin/pip" install --quiet --requirement "$2"
    cp "$2" "$1/requirements.txt"
}
