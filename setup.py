"""Builds the wheel: CMake makes the module and the programs, which go into the package.

$SEXTANT_BUILD_DIR names a build folder that is configured already, to take them from.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
TARGETS = ["sextant_python", "sextant", "sextantd", "sextant-worker"]


def version() -> str:
    return str(re.findall(r"project\(Sextant VERSION (\S+)",
                          (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"))[0])


def configure(folder: Path) -> None:
    command = ["cmake", "-S", str(ROOT), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release",
               "-DCMAKE_CXX_FLAGS_RELEASE=-O1", "-DCMAKE_UNITY_BUILD=ON",
               "-DSEXTANT_PRECOMPILE_HEADERS=ON",
               "-DSEXTANT_BUILD_TESTS=OFF", "-DSEXTANT_BUILD_BENCH=OFF",
               "-DSEXTANT_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    if not shutil.which("cmake") or subprocess.run(command).returncode != 0:
        raise SystemExit("Sextant needs a C++ compiler, CMake and some libraries to be built. On "
                         "Debian 12, `./dev build` in a checkout installs them.")


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = Path(os.environ.get("SEXTANT_BUILD_DIR") or self.build_temp).resolve()
        if not (folder / "CMakeCache.txt").exists():
            configure(folder)
        jobs = os.environ.get("JOBS") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", folder, "--parallel", jobs, "--target", *TARGETS],
                       check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["strip", "-o", module, folder / "python/sextant" / module.name], check=True)
        subprocess.run([ROOT / "deploy/bundle-programs.sh", folder, module.parent / "programs"],
                       check=True)


# setuptools would work in build/, which is CMake's.
with tempfile.TemporaryDirectory() as scratch:
    setup(version=version(), ext_modules=[Extension("sextant._core", [])],
          cmdclass={"build_ext": BuildWithCMake},
          options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}})
