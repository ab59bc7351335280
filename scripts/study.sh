#!/usr/bin/env bash
# Regenerates the study in results/: all of it but the records, or the experiments named.
#
#     scripts/study.sh [NAME...]
#
# Needs nauty, and the packages of scripts/requirements.txt. $SIGNINGS is the program (default
# target/release/signings), and $RESULTS is another folder to write to. A run that was stopped resumes.
set -euo pipefail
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

# bipartite DEGREE ORDER [FLAG]: genbg tells the two sides apart, so it lists most graphs twice.
bipartite() {
    nauty genbg -c "-d$1:$1" "-D$1:$1" "${@:3}" $(($2 / 2)) $(($2 / 2)) | nauty shortg
}

# pieces DEGREE ORDER: the connected bipartite graphs with degrees from 2 to DEGREE.
pieces() {
    for ((side = 2; 2 * side <= $2; side++)); do
        (($1 * side < 2 * ($2 - side))) || nauty genbg -c -d2:2 "-D$1:$1" $side $(($2 - side))
    done | nauty shortg
}

# graphs KIND ORDER: all graphs of a kind, one from each isomorphism class.
graphs() {
    case $1 in cubic*) degree=3 ;; *) degree=4 ;; esac
    case $1 in
    all) nauty geng "$2" ;;
    connected) nauty geng -c "$2" ;;
    cubic) nauty geng -c -d3 -D3 "$2" ;;
    cubic-sorted) graphs cubic "$2" | nauty shortg -i8 ;;
    quartic) nauty genquarticg -c "$2" ;;
    *-bipartite) bipartite $degree "$2" ;;
    *-girth-six) bipartite $degree "$2" -Z1 ;;
    *-piece) pieces $degree "$2" | python3 ../scripts/graphs.py hang $degree ;;
    *-ring) python3 ../scripts/graphs.py ring $degree "$2" ;;
    *-ramanujan)
        all=graphs/${1%-*}-bipartite-$2.g6
        made "$all"
        python3 ../scripts/graphs.py ramanujan $degree <"$all"
        ;;
    esac
}

# made graphs/KIND-ORDER.g6: writes the file whole or not at all, unless it is there.
made() {
    [ ! -s "$1" ] || return 0
    stem=$(basename "$1" .g6)
    mkdir -p graphs
    graphs "${stem%-*}" "${stem##*-}" >"$1.tmp"
    mv "$1.tmp" "$1"
}

# A table of so many graphs would be bulky, and the certificate says all.
sweep() {
    list=graphs/cubic-sorted-22.g6
    made $list
    "$signings" find ramanujan $list --certificate graphs/cubic-22.jsonl.gz --columns answer >/dev/null
    sha256sum $list
    python3 ../scripts/check_sweep.py $list graphs/cubic-22.jsonl.gz
}

experiment() {
    out=$results/$1
    { grep -o 'graphs/[a-z-]*[0-9]*\.g6' "$1.toml" || true; } | while read -r file; do made "$file"; done
    "$signings" run "$1.toml" --out "$out" --force >/dev/null
    case $1 in
    largest-eigenvalue) python3 ../scripts/tracy_widom.py "$out" ;;
    positive-definite) python3 ../scripts/definite.py "$out/results.csv" >"$out/terms.csv" ;;
    circulants)
        for file in "$out"/*.jsonl.gz; do
            echo -n "$(basename "$file"): "
            python3 ../scripts/check_certificate.py "$file" | tail -n 1
        done >"$out/checked.txt"
        ;;
    determinants | pieces) ;;
    *) "$signings" report "$out" ;;
    esac
    case $1 in
    least-invertible | worst-* | cover-* | ramanujan-*)
        # These ship without results.csv, and `report` then reads this excerpt in its place.
        python3 ../scripts/least.py "$out/results.csv" >"$out/least.csv"
        ;;
    esac
}

[ $# -gt 0 ] || set -- bound matching-test complete-bipartite complete all-ones all-ones-no-symmetry \
    determinants positive-definite oeis least-invertible worst-cubic worst-quartic worst-expanders \
    pieces rings circulants cover-small cover-random largest-eigenvalue \
    ramanujan-bipartite ramanujan-regular ramanujan-lanczos decay cubic-22

for name; do
    echo "== $name" >&2
    case $name in
    # This needs the records too, so it reads the shipped folder whatever $RESULTS is.
    oeis) python3 ../scripts/oeis.py ../results ../tests/data/oeis.txt >"$results/oeis.csv" ;;
    decay) python3 ../scripts/decay.py "$results" >"$results/figure-decay.svg" ;;
    cubic-22) sweep >"$results/cubic-22.txt" ;;
    *) experiment "$name" ;;
    esac
done
