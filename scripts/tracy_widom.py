"""Pools the histograms of the largest eigenvalue of a run on regular graphs, and draws each against the
Tracy–Widom law of real symmetric matrices.

    python3 scripts/tracy_widom.py results/largest-eigenvalue

It writes pooled.csv and figure-tracy-widom.svg into the folder, and prints the law's value at 0.

An eigenvalue λ of a d-regular graph on n vertices is rescaled to (an)^(2/3)·(λ/√(d−1) − 2), where
a = d(d−1)/(d−2)² is read off the edge of the Kesten–McKay density. The law's distribution function at s
is the Fredholm determinant of the kernel Ai((x + y)/2)/2 on (s, ∞) (Ferrari and Spohn, 2005), which
Gauss–Legendre quadrature gives to about twelve digits (Bornemann, 2010). None of this is a proof.
"""

import csv
import math
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import airy

# The range that is drawn, the greatest density, and the size of one panel with its margin.
LEFT, RIGHT, TOP = -5.5, 3.5, 0.35
WIDTH, HEIGHT, MARGIN = 360, 220, 45


@dataclass(frozen=True)
class Bin:
    """The share of all samples whose rescaled eigenvalue lies above `low` and up to `high`."""

    low: float
    high: float
    hits: int
    share: float


def distribution(s: float) -> float:
    if math.isinf(s):
        return float(s > 0)
    nodes, weights = np.polynomial.legendre.leggauss(80)
    # Beyond this length the kernel is below 10^-16 on its diagonal and negligible beside it.
    half = (32 - 2 * min(s, 0)) / 2
    x, roots = s + half * (nodes + 1), np.sqrt(half * weights)
    kernel = airy((x[:, None] + x) / 2)[0] / 2
    return float(np.linalg.det(np.eye(len(x)) - roots[:, None] * kernel * roots))


def pooled(path: Path) -> dict[tuple[int, int], list[Bin]]:
    """The bins of each order and degree. Every graph must have as many samples."""
    csv.field_size_limit(2**31 - 1)
    hits: dict[tuple[int, int], Counter[tuple[float, float]]] = {}
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            n, d = int(row["n"]), 2 * int(row["m"]) // int(row["n"])
            scale = (n * d * (d - 1) / (d - 2) ** 2) ** (2 / 3)
            ends = float(row["low"] or "-inf"), float(row["high"] or "inf")
            low, high = (scale * (end / math.sqrt(d - 1) - 2) for end in ends)
            hits.setdefault((n, d), Counter())[low, high] += int(row["count"])
    return {
        size: [Bin(*ends, own[ends], own[ends] / own.total()) for ends in sorted(own)]
        for size, own in hits.items()
    }


def panel(place: int, title: str, bins: list[Bin]) -> list[str]:
    left = MARGIN + place * (WIDTH + MARGIN)

    def point(s: float, density: float) -> tuple[float, float]:
        across = left + WIDTH * (min(max(s, LEFT), RIGHT) - LEFT) / (RIGHT - LEFT)
        return round(across, 1), round(MARGIN + HEIGHT * (1 - density / TOP), 1)

    def text(x: float, y: float, words: object, anchor: str = "middle") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'

    parts = [text(left + WIDTH / 2, MARGIN - 15, title)]
    floor = point(0, 0)[1]
    for one in bins[1:-1]:
        (x, y), (end, _) = (
            point(one.low, one.share / (one.high - one.low)),
            point(one.high, 0),
        )
        size = f'width="{end - x:.1f}" height="{floor - y:.1f}"'
        parts.append(f'<rect x="{x}" y="{y}" {size} fill="#9ecae1" stroke="white"/>')
    steps = [LEFT + (RIGHT - LEFT) * k / 120 for k in range(121)]
    slopes = [(distribution(s + 0.01) - distribution(s - 0.01)) / 0.02 for s in steps]
    curve = " ".join("{},{}".format(*point(*pair)) for pair in zip(steps, slopes))
    parts.append(
        f'<polyline points="{curve}" fill="none" stroke="#b2182b" stroke-width="2"/>'
    )
    parts.append(
        f'<path d="M{left},{MARGIN}V{floor}h{WIDTH}" fill="none" stroke="black"/>'
    )
    bound = f'd="M{point(0, 0)[0]},{MARGIN}V{floor}"'
    parts.append(f'<path {bound} stroke="black" stroke-dasharray="4 4"/>')
    parts.append(text(point(0, 0)[0] + 5, MARGIN + 12, "Ramanujan bound", "start"))
    parts += [
        text(point(s, 0)[0], floor + 16, f"{s}".replace("-", "−")) for s in range(-5, 4)
    ]
    parts += [text(left - 5, point(0, y)[1] + 4, y, "end") for y in (0.1, 0.2, 0.3)]
    return [*parts, text(left + WIDTH / 2, floor + 34, "rescaled largest eigenvalue")]


def main(folder: Path) -> None:
    sizes = pooled(folder / "histograms.csv")
    lines, parts = ["n,d,low,high,count,fraction,tracy_widom"], []
    for place, ((n, d), bins) in enumerate(sizes.items()):
        for one in bins:
            law = distribution(one.high) - distribution(one.low)
            lines.append(
                f"{n},{d},{one.low:.4f},{one.high:.4f},{one.hits},{one.share:.6f},{law:.6f}"
            )
        samples = sum(one.hits for one in bins)
        parts += panel(
            place,
            f"n = {n}, d = {d}: density of {samples:,} samples, and the law",
            bins,
        )
    (folder / "pooled.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")
    size = f"0 0 {len(sizes) * (WIDTH + MARGIN) + 15} {HEIGHT + 2 * MARGIN}"
    style = 'font-family="sans-serif" font-size="12"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" {style}>'
    drawing = [
        head,
        '<rect width="100%" height="100%" fill="white"/>',
        *parts,
        "</svg>",
        "",
    ]
    (folder / "figure-tracy-widom.svg").write_text("\n".join(drawing), encoding="utf-8")
    print(
        f"The law at 0 is {distribution(0):.10f}, and its square {distribution(0) ** 2:.10f}."
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
