"""Each way to install the package, used outside the checkout, under the glibc of RHEL 8."""
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SYSROOT = ROOT / f"build-conda/environment/{platform.machine()}-conda-linux-gnu/sysroot"
CAMPAIGN = """
import os, scipy.optimize, sextant
assert os.confstr("CS_GNU_LIBC_VERSION") == "glibc 2.28"
assert scipy.optimize.minimize(lambda x: (x[0] - 2) ** 2, [0], method=sextant.sqpdfo).success
sextant.run({"name": "bowl", "variables": {"x": 3}, "objective": {"minimize": "value"},
             "simulation": lambda x: (x - 1) ** 2})
"""
CLEAN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
long = pytest.mark.skipif(
    not (os.environ.get("SEXTANT_LONG_TESTS") and shutil.which("micromamba") and os.geteuid() == 0),
    reason="see ./dev long; it needs micromamba and root")


def must(*words, env=CLEAN):
    ended = subprocess.run(words, env=env, text=True, capture_output=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def make_environment(folder, *packages):
    must("micromamba", "create", "-y", "-p", folder, "-c", "conda-forge", *packages,
         env=CLEAN | {"CONDA_OVERRIDE_GLIBC": "2.28"})


@pytest.fixture
def on_old_linux(folder):
    """Runs a script in a root that has glibc 2.28, busybox and the test's folder, and no more."""
    def run(script):
        (folder / "script.sh").write_text(script)
        return must("unshare", "--mount", "--net", "sh", "-ec", """
            ip link set lo up
            root=$(mktemp -d -p "$0")
            mkdir -p "$root$0" && mount --bind "$0" "$root$0" && cd "$root"
            mkdir -p bin dev etc proc tmp && cp -a "$1/lib64" . && ln -s lib64 lib
            cp /bin/busybox bin && chroot . /bin/busybox --install -s /bin
            mount --rbind /dev dev && mount -t proc proc proc
            chroot . /bin/sh -ec 'cd "$0" && PATH=/bin . ./script.sh' "$0"
            """, folder, SYSROOT)
    return run


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    made = tmp_path_factory.mktemp("packages")
    must(ROOT / "deploy/make-wheels.sh", made)
    return made


def run_a_campaign(folder, on_old_linux):
    (folder / "campaign.py").write_text(CAMPAIGN)
    on_old_linux("env/bin/python campaign.py; env/bin/sextantd --version")
    assert json.loads(on_old_linux("env/bin/sextant status bowl --json"))["reason"] == "converged"


def test_the_commands_need_no_compiled_module(folder):
    import sextant
    shutil.copytree(Path(sextant.__file__).parent, "sextant", symlinks=True,
                    ignore=shutil.ignore_patterns("_core.*"))
    script = "import sys, sextant._programs as p; sys.argv[0] = 'sextant'; p.become_program()"
    assert must(sys.executable, "-c", script, "--version") == f"sextant {sextant.__version__}\n"


@long
@pytest.mark.parametrize("version", ["3.10", "3.11", "3.12", "3.13"])
def test_long_a_wheel(folder, packages, on_old_linux, version):
    tag = "cp" + version.replace(".", "")
    [wheel] = packages.glob(f"sextant_opt-*-{tag}-{tag}-manylinux_2_28_{platform.machine()}.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {"sextant/py.typed", "sextant/_core.pyi"} < set(archive.namelist())
    make_environment(folder / "env", f"python={version}", "pip", "scipy", "pandas", "pytest")
    must("env/bin/pip", "install", "--no-index", wheel)
    run_a_campaign(folder, on_old_linux)
    [module] = folder.glob(f"env/lib/python{version}/site-packages/sextant/_core.*.so")
    assert not re.search(r"NEEDED\s+libstdc", must("objdump", "-p", module))
    assert str(ROOT) not in must("objdump", "-p", module, *module.parent.glob("programs/bin/*"))
    # The oldest Python, and the newest SciPy. Another compiler's library rounds in another way.
    if version in ("3.10", "3.13"):
        must("env/bin/python", "-m", "pytest", ROOT / "tests/python", "--ignore", __file__,
             "--ignore", ROOT / "tests/python/test_same_points.py",
             env=CLEAN | {"PATH": f"{folder}/env/bin:{os.environ['PATH']}"})


@long
def test_long_the_sdist(folder, packages, on_old_linux):
    [sdist] = packages.glob("sextant_opt-*.tar.gz")
    make_environment(folder / "env", "python=3.12", "pip", "scipy", "scikit-build-core")
    tools = ROOT / "build-conda/environment"
    must("env/bin/pip", "install", "--no-index", "--no-build-isolation", sdist,
         env=CLEAN | {"PATH": f"{tools}/bin:{os.environ['PATH']}", "CXX": f"{tools}/bin/g++",
                      "CMAKE_PREFIX_PATH": str(tools)})
    run_a_campaign(folder, on_old_linux)


@long
def test_long_the_tarball(folder, packages, on_old_linux):
    must(ROOT / "deploy/make-tarball.sh", os.environ["SEXTANT_BUILD_DIR"], "sextant.tar.gz")
    # The awk of busybox has no trigonometry.
    result = on_old_linux("""tar -xzf sextant.tar.gz; sextant/bin/sextant init >/dev/null
        sed -i 's/atan2(0, -1)/3.14159/' simulate.sh
        sextant/bin/sextant run campaign.toml --json""")
    assert json.loads(result)["reason"] == "converged"


@long
def test_long_the_conda_package(folder, packages, on_old_linux):
    make_environment(folder / "tools", "rattler-build")
    must("tools/bin/rattler-build", "build", "--recipe", ROOT / "deploy/conda", "--channel",
         "conda-forge", "--output-dir", folder / "channel",
         env=CLEAN | {"CONDA_OVERRIDE_GLIBC": "2.28"})
    make_environment(folder / "env", "-c", folder / "channel", "sextant")
    run_a_campaign(folder, on_old_linux)


@long
def test_long_the_least_sqlite(folder):
    make_environment(folder / "env", "sqlite=3.26")
    (folder / "lib").mkdir()
    shutil.copy(folder / "env/lib/libsqlite3.so.0", "lib")
    programs = Path(os.environ["SEXTANT_BUILD_DIR"]) / "bin"
    old = CLEAN | {"LD_LIBRARY_PATH": f"{folder}/lib", "PATH": f"{folder}/env/bin:/usr/bin:/bin"}
    assert f"{folder}/lib/libsqlite3" in must("ldd", programs / "sextantd", env=old)
    must(programs / "server_tests", env=old)
    must(programs / "end_to_end_tests", "--gtest_filter=Purges.*:StateFolder.Every*", env=old)
