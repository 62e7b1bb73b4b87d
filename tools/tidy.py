#!/usr/bin/env python3
"""Runs clang-tidy on the unity files of a build folder, except on those that have passed before.

Run it in the project's root. A pass is remembered under a digest of all that it depends on, in
$XDG_CACHE_HOME/sextant/tidy, so it also holds for a checkout in another folder.
"""
import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CLANG_TIDY = "clang-tidy-19"
ROOT = Path.cwd()
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sextant/tidy"


@dataclass
class Unit:
    """An entry of compile_commands.json."""
    file: Path
    directory: Path
    command: list[str]


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data.replace(bytes(ROOT), b"")).hexdigest()


@functools.cache
def digest_of_file(path: Path) -> str:
    return digest_of(bytes(path) + b"\0" + path.read_bytes())


def units_in(build: Path, folders: list[str]) -> list[Unit]:
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    units = [Unit(Path(each["file"]), Path(each["directory"]), shlex.split(each["command"]))
             for each in entries]
    # The others are protoc's.
    return [unit for unit in units
            if unit.file.parent.name == "Unity" and "sextant_stubs.dir" not in unit.file.parts
            and any(unit.file.is_relative_to((build / each).resolve()) for each in folders)]


def files_read_by(unit: Unit) -> list[Path] | None:
    """None if the preprocessor fails, as on a missing header. clang-tidy then says why."""
    output = unit.command.index("-o")
    rule = subprocess.run([*unit.command[:output], *unit.command[output + 2:], "-M"],
                          cwd=unit.directory, capture_output=True, text=True)
    if rule.returncode != 0:
        return None
    names = shlex.split(rule.stdout.replace("\\\n", " "))[1:]
    return [unit.directory / name for name in names]


def record_of(unit: Unit, tool: str) -> Path | None:
    """The file that exists if the unit, as it is now, has passed."""
    files = files_read_by(unit)
    if files is None:
        return None
    folders = {folder for file in files for folder in file.parents if folder.is_relative_to(ROOT)}
    files += sorted(each / ".clang-tidy" for each in folders if (each / ".clang-tidy").exists())
    parts = [tool, *unit.command, *map(digest_of_file, files)]
    return PASSES / digest_of("\0".join(parts).encode())


def passes(command: list[str], tool: str, unit: Unit) -> bool:
    record = record_of(unit, tool)
    if record and record.exists():
        return True
    result = subprocess.run([*command, unit.file], stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True)
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", result.stdout), end="", flush=True)
    if result.returncode != 0:
        return False
    if record:
        PASSES.mkdir(parents=True, exist_ok=True)
        record.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with compile_commands.json")
    parser.add_argument("--folders", nargs="+", default=["."], help="only the targets of these")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--load", type=Path, help="a plugin for clang-tidy")
    arguments = parser.parse_args()

    # clang-tidy finds .clang-tidy by itself. With --config-file, it would also judge the names in
    # the system's headers.
    command = [CLANG_TIDY, "-p", str(arguments.build), "--quiet"]
    version = subprocess.run([CLANG_TIDY, "--version"], capture_output=True, text=True, check=True)
    tool = version.stdout + digest_of(Path(__file__).read_bytes())
    if arguments.load:
        command.append(f"--load={arguments.load.resolve()}")
        tool += digest_of(arguments.load.read_bytes())
    with ThreadPoolExecutor(arguments.jobs) as pool:
        verdicts = list(pool.map(functools.partial(passes, command, tool),
                                 units_in(arguments.build, arguments.folders)))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
