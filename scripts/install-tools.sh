#!/bin/sh
# Installs what building HiGHS needs, if it is missing: a C++ compiler, cmake and libclang.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

# Looks where bindgen does. libclang-cpp is another library, and does not count.
has_libclang() {
    for folder in "${LIBCLANG_PATH:-/nonexistent}" /usr/lib /usr/lib64 /usr/lib/*-linux-* \
        /usr/lib/llvm*/lib /usr/lib/llvm/*/lib* /usr/local/lib /usr/local/llvm*/lib \
        /opt/homebrew/opt/llvm/lib /usr/local/opt/llvm/lib \
        /Library/Developer/CommandLineTools/usr/lib \
        /Applications/Xcode.app/Contents/Developer/Toolchains/*/usr/lib; do
        for file in "$folder" "$folder"/libclang.so* "$folder"/libclang-[0-9]*.so* "$folder"/libclang.dylib; do
            [ -f "$file" ] && return 0
        done
    done
    return 1
}

if ! has "${CARGO:-cargo}"; then
    echo "Roster needs Rust, and cargo was not found. See https://rustup.rs" >&2
    exit 1
fi

# Each system's command, then its packages for the compiler and for libclang.
if has apt-get; then
    install="apt-get install -y --no-install-recommends" compiler=g++ libclang=libclang-dev
elif has dnf; then
    install="dnf install -y" compiler=gcc-c++ libclang=clang-devel
elif has pacman; then
    install="pacman -S --needed --noconfirm" compiler=gcc libclang=clang
elif has zypper; then
    install="zypper --non-interactive install" compiler=gcc-c++ libclang=clang-devel
elif has apk; then
    install="apk add" compiler=g++ libclang=clang-dev
elif has brew; then
    install="brew install" compiler=gcc libclang=llvm
else
    install="" compiler=g++ libclang=libclang
fi

missing=""
has "${CXX:-c++}" || missing="$missing $compiler"
has cmake || missing="$missing cmake"
has_libclang || missing="$missing $libclang"
[ -n "$missing" ] || exit 0

give_up() {
    echo "Could not install these packages:$missing" >&2
    [ -z "$install" ] || echo "Run this as an administrator: $install$missing" >&2
    echo "Then run make again. If libclang is in an unusual place, set LIBCLANG_PATH." >&2
    exit 1
}

[ -n "$install" ] || give_up
as_root="env"
if [ "$(id -u)" != 0 ] && [ "$install" != "brew install" ]; then
    has sudo || give_up
    # Without a terminal, sudo must not wait for a password.
    if [ -t 0 ]; then as_root="sudo env"; else as_root="sudo -n env"; fi
fi

echo "The HiGHS solver is built from source, and that needs:$missing"
echo "Installing with: $install$missing"
if has apt-get; then
    $as_root apt-get update -qq || echo "Could not refresh the package lists; trying the old ones."
fi
# shellcheck disable=SC2086 # The command and the packages are lists of words.
$as_root DEBIAN_FRONTEND=noninteractive $install $missing || give_up
echo "Installed. The first build compiles HiGHS, which takes several minutes."
