"""Prints the exact rows of a results.csv that have the least fraction of their kind, ties included.

    python3 scripts/least.py results/worst-cubic/results.csv

Rows are of one kind if they ask the same question of graphs of one order from the same file or family,
and those are both connected or both not. A graph without a perfect 2-matching has no invertible
signing, and is passed over for that property. Where the least fraction is 0, the rows with the least
positive one are printed too. `signings report` reads them, as least.csv, where results.csv is absent.
"""

import csv
import sys
from fractions import Fraction

GRAPHS = ("block", "file", "family", "parameters", "n")
KIND = (*GRAPHS, "property", "bound", "strict", "negative_probability")


def main(path: str) -> None:
    csv.field_size_limit(2**31 - 1)
    least: dict[tuple[object, ...], tuple[float, Fraction, list[list[str]]]] = {}
    with open(path, newline="", encoding="utf-8") as file:
        reader = csv.reader(file)
        header = next(reader)
        at = {name: place for place, name in enumerate(header)}
        kind = [at[name] for name in KIND]
        for row in reader:
            is_ruled_out = row[at["perfect_2_matching"]] == "false"
            if row[at["method"]] != "exact" or (
                is_ruled_out and row[at["property"]] == "invertible"
            ):
                continue
            is_connected, is_zero = (
                row[at["components"]] == "1",
                row[at["count"]] == "0",
            )
            key = (*[row[place] for place in kind], is_connected, is_zero)
            # Rounding keeps the order, so a larger double is a larger fraction.
            rounded = float(row[at["fraction"]])
            if key in least and rounded > least[key][0]:
                continue
            fraction = Fraction(int(row[at["count"]]), int(row[at["total"]]))
            if key not in least or fraction < least[key][1]:
                least[key] = rounded, fraction, []
            if fraction == least[key][1]:
                least[key][2].append(row)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    for _, _, rows in least.values():
        writer.writerows(rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
