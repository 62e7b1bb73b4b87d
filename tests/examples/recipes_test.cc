// The manual's recipes run as printed on the real programs, which also give each number by other
// means.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "common/os/files.h"
#include "tests/harness/checkout.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

class Recipe : public testing::Test {
 protected:
  /// `inputs` is a folder of the project. The campaign minimizes `output`.
  Json check(const std::string& program, const std::string& inputs, const std::string& variables,
             const std::string& output) {
    const std::string manual = read_file(source_path("docs/simulations.md"));
    const std::string opening = "### " + program + "\n\n```toml\n";
    const std::string rest = manual.substr(manual.find(opening)).substr(opening.size());
    sandbox.set_variable("INPUTS", source_path(inputs));
    sandbox.must(R"(cp -r "$INPUTS"/* .)");
    sandbox.write("recipe.toml", fmt::format("[variables]\n{}\n[objective]\nminimize = '{}'\n{}",
                                             variables, output, rest.substr(0, rest.find("```"))));
    const Json checked =
        Json::parse(sandbox.must("sextant check recipe.toml --json --in " + runs.path().string()));
    sandbox.set_variable("RUN", checked["folder"]);
    return checked["outputs"];
  }

  /// What a command prints in the run folder.
  double number_from(const std::string& command) {
    return std::stod(sandbox.must(R"(cd "$RUN" && )" + command));
  }

  Sandbox sandbox;
  /// OpenFOAM refuses a path with a space.
  ScratchFolder runs{"sextant-test-"};
};

TEST_F(Recipe, LongLammpsGivesTheMeanThatItComputesItself) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  const Json outputs =
      check("LAMMPS", "tests/examples/recipes", "density = { start = 0.8442 }", "pressure");
  EXPECT_NEAR(outputs["pressure"].get<double>(), number_from("awk 'END { print $2 }' mean.txt"),
              1e-6);
}

TEST_F(Recipe, LongGromacsGivesTheMeanThatItComputesItself) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  sandbox.must("cp /usr/share/gromacs/top/spc216.gro water.gro");
  const Json outputs =
      check("GROMACS", "tests/examples/recipes", "temperature = { start = 300 }", "potential");
  EXPECT_NEAR(outputs["potential"].get<double>(),
              number_from("gmx analyze -f energy.xvg -b 0.09 | awk '/^SS1/ { print $2 }'"), 0.01);
}

TEST_F(Recipe, LongOpenFoamGivesTheForceInItsLog) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  const Json outputs = check("OpenFOAM", "examples/bearing",
                             "step = { start = 72 }\nheight = { start = 1.9 }", "load");
  EXPECT_NEAR(outputs["load"].get<double>(),
              number_from("awk '/Sum of forces/ { getline; y = $4 } END { print y }' stdout.log"),
              1e-5);
}

TEST_F(Recipe, CalculixAgreesWithBeamTheory) {
  std::string heights;
  for (int step = 1; step <= 5; ++step) heights += fmt::format("h{} = {{ start = 90 }}\n", step);
  const Json outputs = check("CalculiX", "examples/bracket", heights, "deflection");
  const double inertia = 40 * std::pow(90, 3) / 12;
  const double deflection = 5000 * std::pow(1000, 3) / (3 * 210'000 * inertia);
  EXPECT_NEAR(outputs["deflection"].get<double>(), deflection, 0.01 * deflection);
  EXPECT_DOUBLE_EQ(outputs["stress"].get<double>(),
                   number_from("awk 'NF >= 8 && $1 + 0 > 0 && $3 + 0 > most { most = $3 + 0; text "
                               "= $3 } END { print text }' bracket.dat"));
}

TEST_F(Recipe, NgspiceAgreesWithCircuitTheory) {
  const Json outputs =
      check("ngspice", "tests/examples/recipes", "resistance = { start = 1000 }", "least_gain");
  const double corner = 1 / (2 * std::numbers::pi * 1000 * 1e-6);
  EXPECT_NEAR(outputs["corner"].get<double>(), corner, 0.1);
  EXPECT_NEAR(outputs["least_gain"].get<double>(), -10 * std::log10(1 + std::pow(1000 / corner, 2)),
              1e-3);
}

TEST_F(Recipe, XfoilGivesTheDragThatItShows) {
  std::string shape;
  for (const char* name : {"t1", "t2", "t3", "t4"})
    shape += fmt::format("{} = {{ start = 0.15 }}\n", name);
  for (const char* name : {"c1", "c2", "c3"})
    shape += fmt::format("{} = {{ start = 0.05 }}\n", name);
  const Json outputs = check("XFOIL", "examples/airfoil", shape, "drag");
  EXPECT_DOUBLE_EQ(outputs["drag"].get<double>(),
                   number_from("awk '/ CD = / { drag = $6 } END { print drag }' stdout.log"));
}

}  // namespace
}  // namespace sextant
