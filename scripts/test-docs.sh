#!/usr/bin/env bash
# Runs the ```sh blocks of the README, the manual and the study, in order, in a scratch folder.
# `cargo run --release --` stands for the program under test; other cargo lines are left to CI.
# Needs nauty, and the packages of requirements.txt.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
program=$(realpath "${SIGNINGS:-$root/target/release/signings}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/bin"
ln -s "$program" "$scratch/bin/signings"
for tool in geng genbg showg; do
    ln -s "$(command -v "$tool" || command -v "nauty-$tool")" "$scratch/bin/$tool"
done

passed=0
failed=0
for page in "$root/README.md" "$root"/{docs,results}/*.md; do
    folder=$(mktemp -d -p "$scratch")
    cp -rL "$root"/{experiments,scripts} "$folder"
    [[ $page != "$root"/results/* ]] || ln -s "$root/results" "$folder"
    awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$page" |
        sed -e 's/^cargo run --release --/signings/' -e '/^cargo /d' >"$folder/page.sh"
    [[ -s $folder/page.sh ]] || continue
    if (cd "$folder" && PATH="$scratch/bin:$PATH" bash -eo pipefail page.sh) </dev/null >"$folder/log" 2>&1; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "${page#"$root/"} failed:"
        tail -n 15 "$folder/log"
    fi
done
echo "$passed passed, $failed failed"
((passed > 0 && failed == 0))
