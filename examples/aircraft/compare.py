#!/usr/bin/env python3
"""Counts the fine rounds that come within the noise of the optimum, with and without a first stage.

Designs are judged by the fine model with its noise turned off, and by all ten constraints.
"""
import json
import os
import re
import shutil
import subprocess
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
FINE = (HERE / "fine.toml").read_text()
NOISE = tomllib.loads(FINE)["outputs"]["fuel"]["noise"]


def output_of(*command: str, folder: Path = HERE) -> str:
    environment = os.environ | {"LC_ALL": "C"}
    ended = subprocess.run(command, cwd=folder, env=environment, text=True, capture_output=True)
    if ended.returncode != 0:
        raise SystemExit(f"{' '.join(command)} has failed:\n{ended.stderr}")
    return ended.stdout


def true_fuel(aspect: float, sweep: float) -> float:
    """Infinite if a constraint is violated by more than its tolerance."""
    printed = output_of("awk", "-v", f"aspect={aspect}", "-v", f"sweep={sweep}", "-v", "noise=0",
                        "-f", "fine.awk", "-f", "aircraft.awk")
    outputs = tomllib.loads(printed)
    for entry in tomllib.loads(FINE)["constraints"].values():
        keys = entry if isinstance(entry, dict) else {"require": entry}
        name, relation, limit = keys["require"].split()
        excess = (outputs[name] - float(limit)) * (1 if relation == "<=" else -1)
        if excess > keys.get("tolerance", 1e-4 * max(1, abs(float(limit)))):
            return float("inf")
    return float(outputs["fuel"])


def run(folder: Path, name: str, text: str) -> list[tuple[int, float]]:
    """The round and the true fuel of each of the campaign's designs."""
    (folder / f"{name}.toml").write_text(text)
    output_of("sextant", "run", f"{name}.toml", "--dir=state", folder=folder)
    exported = output_of("sextant", "export", name, "--format=json", "--dir=state", folder=folder)
    return [(each["round"], true_fuel(**each["variables"])) for each in json.loads(exported)]


def rounds_to_reach(fuel: float, designs: list[tuple[int, float]]) -> int | str:
    return min((number for number, each in designs if each <= fuel), default="never")


def main() -> None:
    alone = FINE.partition("[start]")[0]
    exact = alone.replace("awk -v", "awk -v noise=0 -v").replace(f"noise = {NOISE}", "noise = 0")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(HERE, Path(name) / "aircraft"))
        least = min(fuel for _, fuel in run(folder, "exact", exact))
        print(f"Fine rounds to come within {NOISE} kg of the least fuel, {least:.0f} kg")
        print("batch  without a first stage  with it")
        run(folder, "coarse", (HERE / "coarse.toml").read_text())
        for batch in (1, 2, 4):
            rounds = []
            for stages, text in enumerate((alone, FINE), start=1):
                text = re.sub(r"batch = \d+", f"batch = {batch}", text)
                designs = run(folder, f"batch-{batch}-stages-{stages}", text)
                rounds.append(rounds_to_reach(least + NOISE, designs))
            print(f"{batch:>5} {rounds[0]:>22} {rounds[1]:>8}")


main()
