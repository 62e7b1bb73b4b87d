"""Sextant for Spack. It is untried: docs/installing.md says how to use it."""
from spack.package import conflicts, depends_on, extends, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Sextant(CMakePackage):  # type: ignore[misc]
    """Constrained optimization of expensive simulations, without derivatives"""

    # It is built from a checkout, with `spack dev-build`.
    version("0.1.0")

    variant("python", default=True, description="Build the Python package")

    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("boost@1.74:", type="build")
    depends_on("cli11@2.1:")
    depends_on("eigen@3.4:")
    depends_on("fmt@9:")
    depends_on("grpc@1.51: +codegen")
    depends_on("nlohmann-json@3.11:")
    depends_on("openssl@1.1.1:")
    depends_on("protobuf@3.21:")
    depends_on("re2")
    depends_on("spdlog@1.10:")
    depends_on("sqlite@3.26:")
    depends_on("sqlitecpp")
    depends_on("tomlplusplus@3.3:")
    depends_on("utf8cpp")
    depends_on("utf8proc")

    extends("python@3.10:", when="+python")
    depends_on("py-pybind11@2.10:", type="build", when="+python")
    depends_on("py-numpy@1.24:", type="run", when="+python")
    depends_on("py-scipy@1.10:", type="run", when="+python")

    conflicts("%gcc@:11", msg="Sextant needs GCC 12 or later")

    def cmake_args(self) -> list[str]:
        arguments = [self.define("SEXTANT_BUILD_TESTS", False),
                     self.define("SEXTANT_BUILD_BENCH", False),
                     self.define("CMAKE_UNITY_BUILD", True),
                     self.define_from_variant("SEXTANT_BUILD_PYTHON", "python")]
        if self.spec.satisfies("+python"):
            folder = self.prefix.join(self.spec["python"].package.platlib)
            arguments.append(self.define("SEXTANT_PYTHON_FOLDER", folder))
        return arguments
