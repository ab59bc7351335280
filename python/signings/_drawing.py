"""A signed graph as SVG, for notebooks."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from html import escape

Point = tuple[float, float]

# A larger graph is no use as a picture.
MOST_NODES, MOST_EDGES = 150, 1000
MOST_LABELS = 40
SIZE, MARGIN = 360, 42
POSITIVE = 'stroke="#333"'
NEGATIVE = 'stroke="#d55e00" stroke-dasharray="6 4"'


def draw(
    nodes: Sequence[object],
    edges: Sequence[tuple[int, int]],
    entries: Sequence[int | Fraction],
    title: str,
) -> str | None:
    """Negative edges are dashed. Entries other than 1 and -1 are written on a small graph."""
    if not 0 < len(nodes) <= MOST_NODES or len(edges) > MOST_EDGES:
        return None
    places = _fitted(_layout(len(nodes), edges))
    radius = 10 if len(nodes) <= MOST_LABELS else 3
    lines, words = [], []
    for (u, v), entry in zip(edges, entries, strict=True):
        (x, y), (to_x, to_y) = places[u], places[v]
        style = NEGATIVE if entry < 0 else POSITIVE
        if u == v:
            lines.append(f'<circle cx="{x}" cy="{y - radius - 4}" r="9" {style}/>')
            y = to_y = y - radius - 18
        else:
            bend = _bend(places, u, v, radius + 3)
            via = f"{(x + to_x) / 2 + bend.real:.0f},{(y + to_y) / 2 + bend.imag:.0f}"
            lines.append(f'<path d="M{x},{y} Q{via} {to_x},{to_y}" {style}/>')
            x, y = x + bend.real, y + bend.imag
        if abs(entry) != 1 and len(edges) <= MOST_LABELS:
            words.append(_text((x + to_x) / 2, (y + to_y) / 2, _number(entry)))
    dots = []
    for (x, y), node in zip(places, nodes, strict=True):
        label = _short(node) if len(nodes) <= MOST_LABELS else ""
        width = max(radius, 3 * len(label) + 2)
        dots.append(f'<ellipse cx="{x}" cy="{y}" rx="{width}" ry="{radius}"/>')
        words.append(_text(x, y, label))
    negatives = sum(entry < 0 for entry in entries)
    captions = [title, f"{negatives} of {len(edges)} edges negative (dashed)"]
    captions = [caption for caption in captions if caption]
    words += [_text(SIZE / 2, SIZE + 16 * at, own) for at, own in enumerate(captions)]
    height = SIZE + 16 * len(captions)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{SIZE}" height="{height}" '
        f'viewBox="0 0 {SIZE} {height}"><rect width="100%" height="100%" fill="white"/>'
        f'<g fill="none" stroke-width="1.5">{"".join(lines)}</g>'
        f'<g fill="white" stroke="#333">{"".join(dots)}</g>'
        '<g font-family="sans-serif" font-size="11" text-anchor="middle" stroke="white" '
        f'stroke-width="3" paint-order="stroke">{"".join(words)}</g></svg>'
    )


def _bend(places: list[Point], u: int, v: int, room: float) -> complex:
    """Moves the control point of an edge aside if it would seem to end at another node."""
    start = complex(*places[u])
    if not (along := complex(*places[v]) - start):
        return 0j
    for place in places:
        # The edge runs from 0 to 1.
        at = (complex(*place) - start) / along
        aside = at.imag * abs(along)
        if 0.1 < at.real < 0.9 and abs(aside) < room:
            height = (aside - math.copysign(room, aside)) / (
                2 * at.real * (1 - at.real)
            )
            return 1j * height * along / abs(along)
    return 0j


def _text(x: float, y: float, words: str) -> str:
    # XML cannot hold these characters, even escaped.
    words = re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", words)
    return f'<text x="{x:.1f}" y="{y + 4:.1f}">{escape(words)}</text>'


def _short(value: object) -> str:
    text = str(value)
    return text if len(text) <= 12 else text[:11] + "…"


def _number(entry: int | Fraction) -> str:
    """A long one is left out, since a part of it would be a wrong one."""
    is_short = abs(entry.numerator) * entry.denominator < 10**8
    return str(entry) if is_short else "…"


def _layout(order: int, edges: Sequence[tuple[int, int]]) -> list[Point]:
    """Starts on a circle, and makes distances in the plane like those in a sparse graph."""
    turns = (2 * math.pi * v / order for v in range(order))
    places = [complex(math.sin(turn), -math.cos(turn)) for turn in turns]
    if 4 * len(edges) <= order * order and order > 2:
        distances = _distances(order, edges)
        places = [place * max(map(max, distances)) for place in places]
        for _ in range(min(200, 400_000 // order**2)):
            for u, row in enumerate(distances):
                pull, mass = 0j, 0.0
                for other, distance in zip(places, row, strict=True):
                    if gap := places[u] - other:
                        pull += (other + distance * gap / abs(gap)) / distance**2
                        mass += 1 / distance**2
                places[u] = pull / mass
    return [(place.real, place.imag) for place in places]


def _distances(order: int, edges: Sequence[tuple[int, int]]) -> list[list[int]]:
    """Two components are a step further apart than any two nodes of one."""
    neighbours: list[list[int]] = [[] for _ in range(order)]
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    found = []
    for start in range(order):
        reached, queue = {start: 0}, [start]
        for u in queue:
            for v in neighbours[u]:
                if v not in reached:
                    reached[v] = reached[u] + 1
                    queue.append(v)
        found.append(reached)
    apart = 1 + max(max(reached.values()) for reached in found)
    return [[reached.get(v, apart) for v in range(order)] for reached in found]


def _fitted(places: list[Point]) -> list[Point]:
    xs, ys = zip(*places, strict=True)
    scale = (SIZE - 2 * MARGIN) / (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    left, top = (SIZE / 2 - scale * (max(own) + min(own)) / 2 for own in (xs, ys))
    return [(round(left + scale * x), round(top + scale * y)) for x, y in places]
