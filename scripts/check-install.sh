#!/usr/bin/env bash
# Installs roster from the unpacked output of `cargo package` and from a local git URL, and runs each
# binary outside the checkout. The URL has the last commit, and the package the files as they are.
# With --list-only, it checks only that the package has every file that the build read.
# Build the release profile first. CARGO_FLAGS holds more flags for `cargo install`.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo="${CARGO:-cargo}"
target="$(cd "${CARGO_TARGET_DIR:-target}" && pwd -P)"
read -r -a flags <<<"${CARGO_FLAGS:-}"

fail() {
    echo "$1" >&2
    exit 1
}

check_list() {
    local listed built_from words path root
    listed="$("$cargo" package --list --locked --allow-dirty)"
    # shellcheck disable=SC2162 # In this file a backslash escapes a space, as it does for `read`.
    read -a words <"$target/release/roster.d"
    built_from=("${words[@]:1}")
    for path in "${built_from[@]}"; do
        [[ $path == */src/main.rs ]] && root="${path%/src/main.rs}"
    done
    [ -n "${root:-}" ] || fail "cannot tell the build's files from $target/release/roster.d"
    for path in "${built_from[@]}"; do
        [[ $path == "$target"/* ]] && continue
        path="${path#"$root"/}"
        while [[ $path == */../* ]]; do path="$(sed -E 's![^/]+/\.\./!!' <<<"$path")"; done
        while IFS= read -r file; do
            grep -qxF "$file" <<<"$listed" || fail "the package lacks $file: see include in Cargo.toml"
        done < <(find "$path" -type f)
    done
    echo "The package has every file that the build read"
}

# Installing in the real target directory would replace its roster, or take that one for fresh. So
# the scratch one gets a copy of the compiled dependencies, HiGHS among them, and nothing of ours.
copy_dependencies() {
    local part
    for part in .fingerprint build deps; do
        mkdir -p "$CARGO_TARGET_DIR/release/$part"
        find "$target/release/$part" -mindepth 1 -maxdepth 1 ! -name '*roster*' ! -name 'cli-*' \
            -exec sh -c 'cp -pR "$@" "$0"' "$CARGO_TARGET_DIR/release/$part" {} +
    done
}

install_as() {
    local name="$1"
    shift
    "$cargo" install --locked --root "$scratch/$name" ${flags[@]+"${flags[@]}"} "$@"
    rm -rf "$CARGO_TARGET_DIR"/release/{.fingerprint,build,deps}/*roster*
}

try() (
    mkdir "$scratch/$1/ward"
    cd "$scratch/$1/ward"
    ../bin/roster new --month 2027-03
    ../bin/roster solve ward.roster --gap 100 --quiet -o march.html -o march.xlsx >solved.txt
    ../bin/roster score ward.roster march.xlsx | grep '^Legal' || fail "the roster is not legal"
    echo "The binary from the $1 works"
)

check_list
[ "${1:-}" = --list-only ] && exit 0

scratch="$(mktemp -d)"
# Cargo keeps a clone of each URL for good, so this one is always the same.
repository="$target/check-install.git"
trap 'rm -rf "$scratch" "$repository"' EXIT
export CARGO_TARGET_DIR="$scratch/target"
copy_dependencies

"$cargo" package --locked --no-verify --allow-dirty
mkdir "$scratch/source"
tar -xzf "$CARGO_TARGET_DIR"/package/*.crate -C "$scratch/source" --strip-components 1
install_as package --path "$scratch/source"
rm -rf "$scratch/source"
try package

git init --quiet --bare "$repository"
git -C "$repository" fetch --quiet --update-shallow "$PWD" +HEAD:refs/heads/main
install_as repository --git "file://$repository" --branch main
try repository
