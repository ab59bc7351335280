#!/bin/sh
# Reads files written by nauty, R, Octave and Python's libraries, has those read ours, compiles the
# drawings, and feeds oversized input under a cap on memory. Only Octave may be missing.
set -eu
cd "$(dirname "$0")/.."

for program in Rscript dot pdflatex "$(command -v geng || echo nauty-geng)"; do
    if ! command -v "$program" >/dev/null; then
        echo "this test needs $program: apt-get install nauty r-cran-matrix graphviz texlive-pictures" >&2
        exit 1
    fi
done
if ! python3 -c 'import igraph, networkx, numpy, pandas, scipy, sympy' 2>/dev/null; then
    echo "this test needs: pip install -r scripts/requirements.txt" >&2
    exit 1
fi
SIGNINGS="${SIGNINGS:-target/release/signings}" exec python3 scripts/test_formats.py "$@"
