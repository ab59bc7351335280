#!/usr/bin/env python3
"""Holds the imports of all crates to the rules of docs/architecture.md. Tests are exempt."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# A crate imports the folders of those below it into its root, so all share one set of names.
SOURCES = [ROOT / "src", *sorted(ROOT.glob("crates/*/src"))]

# From the top down. A folder may import those on later lines, and none on its own line.
LAYERS = [
    ["binding"],
    ["cli"],
    ["report"],
    ["experiment"],
    ["request"],
    ["family"],
    ["format"],
    ["count", "enumerate", "sample", "solve", "lift", "canonical"],
    ["plan"],
    ["kernels"],
    ["classes"],
    ["prove"],
    ["algebra"],
    ["graph"],
]

Module = tuple[str, ...]


def modules() -> dict[Module, str]:
    """Each module's code, without its comments and tests."""
    found = {}
    files = ((source, path) for source in SOURCES for path in source.rglob("*.rs"))
    for source, path in sorted(files):
        name = tuple(path.relative_to(source).with_suffix("").parts)
        if {"tests", "testing", "coverage", "identities", "lib", "main"}.isdisjoint(
            name
        ):
            code = re.sub(r"(?m)^\s*//.*", "", path.read_text())
            code = re.split(r"#\[cfg\(test\)\]\nmod tests \{", code)[0]
            found[name[:-1] if name[-1] == "mod" else name] = code
    return found


def paths(code: str) -> Iterator[list[str]]:
    """Every path that the code imports or spells out from the crate's root."""
    trees = re.findall(r"\buse ([\w:]+(?:\{[^;]*\})?)[^;]*;", code)
    trees += re.findall(r"(?<!use )\b(?:crate|super)::[\w:]+", code)
    while trees:
        tree = trees.pop()
        if group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
            before, after = tree[: group.start()], tree[group.end() :]
            items = [group[1] + item.strip() for item in group[2].split(",")]
            trees.append(before + ", ".join(items) + after)
        else:
            items = [item.split()[0] for item in tree.split(",") if item.strip()]
            yield from (item.split("::") for item in items if not item.endswith("::"))


def target(own: Module, path: list[str], known: dict[Module, str]) -> Module | None:
    """The module that a path leads into: empty for the root, and None for another crate."""
    if path[0] == "crate":
        own, path = (), path[1:]
    elif path[0] not in ("self", "super") and (*own, path[0]) not in known:
        return None
    for step in path:
        if step == "super":
            own = own[:-1]
        elif (*own, step) in known:
            own = (*own, step)
        elif step != "self":
            break
    return own


def faults() -> Iterator[str]:
    known = modules()
    depth = {name: at for at, layer in enumerate(LAYERS) for name in layer}
    # The single files beside the folders may use each other, and nothing else.
    bottom = len(LAYERS)
    imports: dict[Module, set[Module]] = {}
    for own, code in known.items():
        name, level = "/".join(own), depth.get(own[0], bottom)
        if own[0] != "cli" and re.search(r"\bclap(_complete)?::", code):
            yield f"{name} uses clap outside cli/"
        targets = (target(own, path, known) for path in paths(code))
        imports[own] = {found for found in targets if found is not None} - {own}
        for other in sorted(imports[own]):
            if not other:
                yield f"{name} imports through lib.rs"
            elif other[0] != own[0] and depth.get(other[0], bottom + 1) <= level:
                yield f"{name} imports {'/'.join(other)}, which is not below it"
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        circle = " <- ".join("/".join(module) for module in error.args[1])
        yield f"these files import each other in a circle: {circle}"


def main() -> int:
    found = list(faults())
    print("\n".join(found) or "the layout holds")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
