#!/bin/sh
# Regenerates the study in results/: all of it but the records, or the experiments named.
#
#     scripts/study.sh [NAME...]
#
# Needs nauty, and Python with igraph, networkx and scipy. $SIGNINGS is the program (default
# target/release/signings), and $RESULTS is another folder to write to. A run that was stopped resumes.
set -eu
signings=${SIGNINGS:-$(dirname "$0")/../target/release/signings}
if ! signings=$(command -v "$signings") || [ ! -x "$signings" ]; then
    echo "the study needs the program: cargo build --release, or set SIGNINGS" >&2
    exit 1
fi
signings=$(realpath "$signings")
results=${RESULTS:-$(dirname "$0")/../results}
mkdir -p "$results"
results=$(realpath "$results")
cd "$(dirname "$0")/../experiments"

# Debian puts "nauty-" before the names of nauty's programs.
nauty() {
    if ! program=$(command -v "nauty-$1" || command -v "$1"); then
        echo "the study needs nauty's $1: apt-get install nauty" >&2
        exit 1
    fi
    shift
    "$program" -q "$@"
}

# genbg tells the two sides apart, so it lists most graphs twice.
bipartite() {
    coloured=$(nauty genbg -c "-d$1:$1" "-D$1:$1" $(($2 / 2)) $(($2 / 2))) &&
        printf '%s\n' "$coloured" | nauty shortg
}

# graphs KIND ORDER: all graphs of a kind, one from each isomorphism class.
graphs() {
    case $1 in
    all) nauty geng "$2" ;;
    connected) nauty geng -c "$2" ;;
    cubic) nauty geng -c -d3 -D3 "$2" ;;
    quartic) nauty genquarticg -c "$2" ;;
    cubic-bipartite) bipartite 3 "$2" ;;
    quartic-bipartite) bipartite 4 "$2" ;;
    esac
}

[ $# -gt 0 ] || set -- bound matching-test complete-bipartite complete all-ones all-ones-no-symmetry \
    positive-definite least-invertible worst-cubic worst-quartic cover-small cover-random \
    largest-eigenvalue ramanujan-bipartite ramanujan-regular ramanujan-lanczos

for name; do
    echo "== $name" >&2
    out=$results/$name
    # Each file graphs/KIND-ORDER.g6 of the config is written whole or not at all, unless it is there.
    grep -o 'graphs/[a-z-]*[0-9]*\.g6' "$name.toml" | while read -r file; do
        stem=$(basename "$file" .g6)
        mkdir -p graphs
        [ -s "$file" ] || { graphs "${stem%-*}" "${stem##*-}" >"$file.tmp" && mv "$file.tmp" "$file"; }
    done
    "$signings" run "$name.toml" --out "$out" --force >/dev/null
    case $name in
    largest-eigenvalue) python3 ../scripts/tracy_widom.py "$out" ;;
    positive-definite) python3 ../scripts/definite.py "$out/results.csv" >"$out/terms.csv" ;;
    *) "$signings" report "$out" ;;
    esac
    case $name in
    least-invertible | worst-* | cover-* | ramanujan-*)
        # These ship without results.csv, and `report` then reads this excerpt in its place.
        python3 ../scripts/least.py "$out/results.csv" >"$out/least.csv"
        ;;
    esac
done
