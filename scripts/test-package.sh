#!/usr/bin/env bash
# Installs the program from its packaged crate and from a git URL, and runs the main job with each
# outside the checkout. The git install is of the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

main_job() (
    cd "$(mktemp -d -p "$scratch")"
    "$1" init first.toml
    test -s first.toml
    printf '%s\n' 'name = "tiny"' 'properties = ["invertible", "ramanujan"]' \
        '[[graphs]]' 'family = "regular"' 'n = [6, 8]' 'd = 3' 'instances = 3' >tiny.toml
    "$1" run tiny.toml --out out >/dev/null
    "$1" report out >/dev/null
    test -s out/report.html
    grep -q ',ramanujan,' out/results.csv
    cat out/results.csv
)

cd "$root"
cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$scratch"
for crate in "$scratch"/package/*.crate; do
    tar -xzf "$crate" -C "$scratch"
done
# A build without optimisation is enough to show that each is whole, and takes a third of the time.
install=(cargo install --quiet --debug --target-dir target)
patches=()
for part in "$scratch"/signings-[a-z]*/; do
    name=$(basename "${part%-*}")
    install+=(--config "profile.dev.package.$name.opt-level=0")
    # The parts of this release are not published yet.
    patches+=(--config "patch.crates-io.$name.path='$part'")
done
"${install[@]}" "${patches[@]}" --path "$scratch"/signings-[0-9]*/ --root "$scratch/crate"
"${install[@]}" --locked --git "file://$root" signings --root "$scratch/git"

main_job "$scratch/crate/bin/signings" >"$scratch/from-crate.csv"
main_job "$scratch/git/bin/signings" >"$scratch/from-git.csv"
cmp "$scratch/from-crate.csv" "$scratch/from-git.csv"
echo "both installs give the same table"
