#!/usr/bin/env python3
"""Checks that includes point one way, in the order that docs/architecture.md states.

Usage: tools/check_includes.py ROOT
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ORDER_PAGE = "docs/architecture.md"
PUBLIC_HEADERS = Path("core/include")

# For each folder that has an order, the rank of each of its subfolders.
Order = dict[Path, dict[str, int]]


def read_order(root: Path) -> Order:
    """From lines such as `server: store < campaign, pool < api`."""
    block = re.search(r"```include-order\n(.*?)```", (root / ORDER_PAGE).read_text(), re.DOTALL)
    if block is None:
        raise SystemExit(f"{ORDER_PAGE} has no block that is marked include-order")
    order: Order = {}
    for line in block[1].splitlines():
        folder, ranks = line.split(":")
        order[Path(folder)] = {name.strip(): rank for rank, names in enumerate(ranks.split("<"))
                               for name in names.split(",")}
    return order


def includes_of(file: Path) -> Iterator[tuple[int, str]]:
    """The line number and the path of each include of the project's own headers."""
    for number, line in enumerate(file.read_text().splitlines(), start=1):
        match = re.match(r'#include "(.*)"', line)
        if match and not match[1].startswith("embedded/"):
            yield number, match[1]


def implementation_of(root: Path, public_header: Path) -> Path | None:
    found = sorted(root.glob(f"core/src/*/{public_header.stem}.cc"))
    return found[0].relative_to(root) if found else None


def files_behind(root: Path, included: str) -> list[Path]:
    """The files whose folders an include makes its file depend on.

    A public header of core belongs to the folder that implements it. One that only gathers other
    headers stands for those.
    """
    if included.startswith("sextant/v1/"):
        return [Path("proto") / included]
    if not included.startswith("sextant/"):
        return [Path(included)]
    implementation = implementation_of(root, Path(included))
    if implementation is not None:
        return [implementation]
    return [file for _, inner in includes_of(root / PUBLIC_HEADERS / included)
            for file in files_behind(root, inner)]


def subfolders(order: Order, file: Path) -> Iterator[tuple[Path, str]]:
    """Each folder above the file that has an order, and its subfolder on the way to the file."""
    for folder in reversed(file.parents):
        if folder in order:
            yield folder, file.relative_to(folder).parts[0]


def rank_of(ranks: dict[str, int], name: str) -> int | None:
    return ranks.get(name, ranks.get("*"))


def fault_of(order: Order, file: Path, target: Path) -> str | None:
    for (folder, own), (other_folder, other) in zip(subfolders(order, file),
                                                    subfolders(order, target)):
        if folder == other_folder and own != other:
            own_rank, other_rank = rank_of(order[folder], own), rank_of(order[folder], other)
            if own_rank is None or other_rank is None or own_rank <= other_rank:
                return f"{folder / own} may not include {folder / other}"
            return None
    return None


def faults_in(root: Path, order: Order, file: Path) -> Iterator[str]:
    place = implementation_of(root, file) if file.is_relative_to(PUBLIC_HEADERS) else file
    if place is None:
        return
    for folder, name in subfolders(order, place):
        if rank_of(order[folder], name) is None:
            yield f"{file}: {folder / name} has no place in the order; add it to {ORDER_PAGE}"
            return
    for number, included in includes_of(root / file):
        if included.startswith("core/src/") and file.parts[0] != "core":
            yield f"{file}:{number}: outside core/, include only its public headers"
        for target in files_behind(root, included):
            if fault := fault_of(order, place, target):
                yield f"{file}:{number}: {fault}; see {ORDER_PAGE}"


def main() -> int:
    root = Path(sys.argv[1])
    order = read_order(root)
    files = [file.relative_to(root) for name in order[Path(".")]
             for file in sorted((root / name).rglob("*")) if file.suffix in (".h", ".cc")]
    faults = [fault for file in files for fault in faults_in(root, order, file)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
