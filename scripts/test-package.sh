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
tar -xzf "$scratch"/package/signings-*.crate -C "$scratch"
# A build without optimisation is enough to show that each is whole, and takes a quarter of the time.
install=(cargo install --quiet --locked --debug --target-dir target --config profile.dev.package.signings.opt-level=0)
"${install[@]}" --path "$scratch"/signings-*/ --root "$scratch/crate"
"${install[@]}" --git "file://$root" signings --root "$scratch/git"

main_job "$scratch/crate/bin/signings" >"$scratch/from-crate.csv"
main_job "$scratch/git/bin/signings" >"$scratch/from-git.csv"
cmp "$scratch/from-crate.csv" "$scratch/from-git.csv"
echo "both installs give the same table"
