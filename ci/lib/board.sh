# Shared by the scripts that build images and run the emulated board. Source it.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
chip_target=thumbv6m-none-eabi
board_pid=
board_folder=

fail() {
    echo "${0##*/}: $2" >&2
    exit "$1"
}

# The devices that have an image, one a line.
image_names() {
    basename -s .rs "$root"/firmware/board/src/bin/*.rs
}

# chip_cargo CRATE_FOLDER COMMAND ARGS...: cargo for the chip. Where rustup cannot get the target,
# Debian's rustc-web and rust-web-src build the core library instead.
chip_cargo() (
    cd "$1" || exit
    # shellcheck disable=SC2030 # for this command alone
    export CARGO_TARGET_DIR=$root/firmware/board/target
    local sysroot host
    sysroot=$(rustc --print sysroot)
    if [[ -d $sysroot/lib/rustlib/$chip_target ]] || rustup target add "$chip_target" >&2; then
        exec cargo "$2" --release "${@:3}"
    fi
    [[ -x /usr/bin/rustc && -d $(/usr/bin/rustc --print sysroot)/lib/rustlib/src ]] ||
        fail 3 "no $chip_target target: add it with rustup, or install rustc-web and rust-web-src"
    host=$(rustc --print host-tuple)
    export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    export CARGO_TARGET_THUMBV6M_NONE_EABI_LINKER=$sysroot/lib/rustlib/$host/bin/rust-lld
    # Clippy has to be of the same release as the compiler.
    [[ $2 != clippy ]] || exec /usr/bin/cargo-clippy clippy --release -Zbuild-std=core "${@:3}"
    exec cargo "$2" --release -Zbuild-std=core "${@:3}"
)

# build_host PACKAGE...: builds host programs into $programs. Each is built alone, so that its
# dependencies get the same features as in any other build of it. MODRIG_PROGRAMS names a folder
# where they have been built already.
build_host() {
    programs=${MODRIG_PROGRAMS:-}
    [[ -z $programs ]] || return 0
    local package profile=${MODRIG_PROFILE:-dev}
    for package; do
        cargo build --quiet --manifest-path "$root/Cargo.toml" --profile "$profile" -p "$package" ||
            fail 3 "cannot build $package"
    done
    # shellcheck disable=SC2031 # the caller's, not chip_cargo's
    programs=${CARGO_TARGET_DIR:-$root/target}/${profile/#dev/debug}
    programs=$(cd "$programs" && pwd)
}

# start_board ARGS...: starts an emulated board and sets $board_folder, and $port, $probe and
# $analyzer to the ways to reach it. The board ends with the script.
start_board() {
    trap stop_board EXIT
    # Not under TMPDIR: the path of a Unix socket has room for 107 bytes.
    board_folder=$(mktemp -d /tmp/modrig-board.XXXXXX)
    mkfifo "$board_folder/announcement"
    # A background job ignores Ctrl-C, so the board outlives modrig's restoring of the device.
    "$programs/modrig-emulator" serve "$board_folder" "$@" >"$board_folder/announcement" &
    board_pid=$!
    local key value
    # shellcheck disable=SC2034 # for the caller
    while read -r key value; do
        case $key in
        port) port=$value ;;
        probe) probe=$value ;;
        analyzer) analyzer=$value ;;
        ready) return ;;
        esac
    done <"$board_folder/announcement"
    fail 3 "the emulated board did not start"
}

stop_board() {
    if [[ -n $board_pid ]]; then
        kill "$board_pid" 2>/dev/null || true
        wait "$board_pid" 2>/dev/null || true
    fi
    [[ -z $board_folder ]] || rm -rf "$board_folder"
    board_pid=
    board_folder=
}
