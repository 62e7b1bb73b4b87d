"""Each way to install the package, used in a new environment outside the checkout."""
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CLEAN = {"PATH": "/usr/bin:/bin", "PIP_NO_INDEX": "1"}
CAMPAIGN = """
import scipy.optimize, sextant
assert "/venv/" in sextant.__file__
assert scipy.optimize.minimize(lambda x: (x[0] - 2) ** 2, [0], method=sextant.sqpdfo).success
sextant.run({"name": "bowl", "variables": {"x": 3}, "objective": {"minimize": "value"},
             "simulation": lambda x: (x - 1) ** 2})
"""
long = pytest.mark.skipif(not os.environ.get("SEXTANT_LONG_TESTS"), reason="see ./dev long")


def must(*words, env=CLEAN):
    ended = subprocess.run(words, env=env, text=True, capture_output=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def install_and_run_a_campaign(*what):
    must(sys.executable, "-m", "venv", "--system-site-packages", "my/venv")
    must("my/venv/bin/pip", "install", *what)
    must("my/venv/bin/python", "-c", CAMPAIGN)
    assert json.loads(must("my/venv/bin/sextant", "status", "bowl", "--json"))["reason"] == (
        "converged")
    for program in "sextantd", "sextant-worker":
        assert must(f"my/venv/bin/{program}", "--version").startswith(program)


def test_the_wheel(folder):
    must(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir=.", ROOT,
         env=CLEAN | {"SEXTANT_BUILD_DIR": os.environ["SEXTANT_BUILD_DIR"]})
    [wheel] = folder.glob("sextant_opt-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {"sextant/py.typed", "sextant/_core.pyi"} < set(archive.namelist())
    install_and_run_a_campaign(wheel)

    [package] = folder.glob("my/venv/lib/*/site-packages/sextant")
    [module] = package.glob("_core.*.so")
    needed = {line.split()[1].split(".")[0] for line in must("objdump", "-p", module).splitlines()
              if "NEEDED" in line and "ld-linux" not in line}
    assert needed <= {"libc", "libm", "libgcc_s"}
    assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", must("objdump", "-p", module)))) <= 34
    loaded = must(package / "programs/bin/.sextantd", "--inhibit-cache", "--library-path",
                  package / "programs/lib/sextant", "--list",
                  package / "programs/lib/sextant/sextantd")
    assert all(str(package) in line for line in loaded.splitlines() if "=>" in line)


@long
def test_long_a_git_url(folder):
    must("git", "init", "-q", "--bare", "-b", "main", "origin")
    must("git", "-C", ROOT, "push", "-q", folder / "origin", "HEAD:refs/heads/main")
    install_and_run_a_campaign("--no-build-isolation", f"git+file://{folder}/origin")


@long
@pytest.mark.skipif(not shutil.which("micromamba"), reason="needs micromamba")
def test_long_the_newest_scipy(folder):
    must("micromamba", "create", "-y", "-p", folder / "newest", "-c", "conda-forge", "scipy",
         "pytest", "pandas", "python={}.{}".format(*sys.version_info), env=None)
    must(folder / "newest/bin/python", "-m", "pytest", ROOT / "tests/python", "--ignore", __file__,
         env=None)
