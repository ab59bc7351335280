#!/bin/sh
# Compiles a report full of LaTeX's special characters, and reads them back from the PDF.
set -eu
cd "$(dirname "$0")/.."

if ! command -v pdflatex >/dev/null || ! command -v pdftotext >/dev/null; then
    echo "this test needs: apt-get install texlive-latex-base texlive-latex-recommended" \
        "texlive-pictures poppler-utils" >&2
    exit 1
fi
signings=$(realpath "$(command -v "${SIGNINGS:-target/release/signings}")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Each is the worst graph of its order, so a table names it. That table needs an order with two.
cat > codes <<'END'
C~
D^{
E|\w
F_?`_
G]}?`[
END
# shellcheck disable=SC2016 # The $ belongs to the name.
name='[50%]_#1 & $x^{2}~\bye <é中--.g6'
{ cat codes; echo 'C?'; } > "$name"
cat > hostile.toml <<END
description = '\\end{document} 100% & #1 _^~{ Erdős, λ ≤ 2√2, 中 😀'
properties = ["invertible", "ramanujan"]

[[graphs]]
file = '$name'
properties = ["singular", "ramanujan-upper"]

[[graphs]]
family = "c4-union"
k = [1, 30, 2000]
properties = ["invertible", "singular"]

[[graphs]]
family = "regular"
n = { from = 6, to = 96, step = 2 }
d = 3
instances = 2
method = "sample"
samples = 50

[[graphs]]
family = "regular-bipartite"
n = [20, 60]
d = 4
method = "sample"
samples = 50
lanczos = true

# Lists are names along the axis, and so many series need several panels.
[[graphs]]
family = "circulant"
n = 9
jumps = [[1], [2], [3], [4], [1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4], [1, 2, 3], [1, 2, 4]]
properties = ["bounded"]
bound = ["-sqrt(2)", 0, 0.5, 1, 1.5, 2, 2.5, 2.72, "sqrt(8)", 3, 4]

[[graphs]]
family = "all-ones"
n = 6
distributions = ["determinant", "rank"]
END
"$signings" run hostile.toml --out out >/dev/null
"$signings" report out
cd out

compile() {
    if ! pdflatex -halt-on-error -interaction=nonstopmode -no-shell-escape "$1" >output ||
        grep -E 'Overfull|Missing character|Float too large|multiply defined' "$1.log"; then
        tail -30 output >&2
        echo "$1.tex does not compile cleanly" >&2
        exit 1
    fi
}
compile report
pdftotext report.pdf
{ cat ../codes; printf '%s\n' '\end{document} 100% & #1' '[50%]' '\bye' 'bound 2.72'; } | while read -r text; do
    grep -qF -- "$text" report.txt || { echo "report.pdf lacks $text" >&2; exit 1; }
done

# Somebody else's paper: two narrow columns, and only the packages that the files ask for.
cat > paper.tex <<'END'
\documentclass[twocolumn]{article}
\usepackage{booktabs,tikz}
\begin{document}
\input{figure-bound}
\input{table-least-singular}
\input{table-distributions}
\end{document}
END
compile paper
echo "the report compiles"
