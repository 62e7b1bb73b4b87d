// Each example runs on its real simulator, and its answer is checked by other means.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <sstream>

#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

class Example : public testing::Test {
 protected:
  Example() { sandbox.set_variable("EXAMPLES", SEXTANT_SOURCE_DIR "/examples"); }

  /// The best design, which must be feasible.
  Json converge(const std::string& name) {
    const Json status = Json::parse(sandbox.must(
        fmt::format(R"(sextant run "$EXAMPLES/{0}/{0}.toml" --workers 2 --json)", name)));
    EXPECT_EQ(status["reason"], "converged") << status;
    return status["best"];
  }

  Sandbox sandbox;
};

TEST_F(Example, OgiveIsVonKarmans) {
  const std::string printed = sandbox.must(R"(TMPDIR=$PWD "$EXAMPLES/ogive/demo.sh")");
  EXPECT_THAT(printed, testing::HasSubstr("ogive: converged"));
  const auto number_after = [&](std::string_view words) {
    return std::stod(printed.substr(printed.find(words) + words.size()));
  };
  EXPECT_LT(number_after("von Karman ogive:"), 4.8e-4);
  // Theory gives 4 (radius / length)^2.
  EXPECT_NEAR(number_after("minimize drag:"), 0.04, 1e-4);
}

TEST_F(Example, AircraftNeedsFewerFineRoundsAfterTheCoarseStageAtEveryBatch) {
  const std::string printed = sandbox.must(R"(TMPDIR=$PWD "$EXAMPLES/aircraft/compare.py")");
  std::istringstream table(printed.substr(printed.find("with it\n") + 8));
  std::vector<int> batches;
  for (int batch = 0, without = 0, with = 0; table >> batch >> without >> with;) {
    batches.push_back(batch);
    EXPECT_LE(with, 5) << printed;
    EXPECT_LT(with, without) << printed;
  }
  EXPECT_THAT(batches, testing::ElementsAre(1, 2, 4)) << printed;
}

TEST_F(Example, BracketAgreesWithBeamTheory) {
  constexpr double kLoad = 5000;
  constexpr double kWidth = 40;
  constexpr double kStep = 200;
  constexpr double kModulus = 210'000;
  const Json best = converge("bracket");
  double deflection = 0.0;
  double largest_stress = 0.0;
  for (int step = 1; step <= 5; ++step) {
    const double height = best["variables"][fmt::format("h{}", step)];
    const double arm = kStep * (6 - step);
    const double inertia = kWidth * std::pow(height, 3) / 12;
    deflection += kLoad * (std::pow(arm, 3) - std::pow(arm - kStep, 3)) / (3 * kModulus * inertia);
    largest_stress = std::max(largest_stress, kLoad * arm * height / 2 / inertia);
  }
  // Euler-Bernoulli theory has no shear, and its stress is at the very root of each step.
  EXPECT_NEAR(deflection, 7.5, 0.01 * 7.5);
  EXPECT_NEAR(largest_stress, 125, 0.015 * 125);
  // Its optimum, with the last three steps fully stressed, is 18.51 kg.
  EXPECT_NEAR(best["objective"].get<double>(), 18.51, 0.005 * 18.51);
}

TEST_F(Example, AirfoilHasMuchLessDragInASeparateXfoilRun) {
  const Json best = converge("airfoil");
  const double start = sandbox.evaluations("airfoil")[0]["objective"];
  // At the angle that was found, rather than at the lift that was asked for.
  sandbox.set_variable("BEST", best["folder"]);
  sandbox.write(
      "again.xfoil",
      fmt::format(
          "LOAD airfoil.dat\nPANE\nOPER\nVISC 1e6\nITER 500\nPACC\npolar\n\nALFA {}\n\nQUIT\n",
          best["outputs"]["alpha"].get<double>()));
  sandbox.must(
      R"(cp "$BEST/airfoil.dat" . && TMPDIR=/tmp xvfb-run --auto-servernum --server-num 700 xfoil < again.xfoil)");
  double alpha = 0.0, lift = 0.0, drag = 0.0, pressure_drag = 0.0, moment = 0.0;
  ASSERT_TRUE(std::istringstream(sandbox.lines("polar").back()) >> alpha >> lift >> drag >>
              pressure_drag >> moment);
  EXPECT_NEAR(lift, 0.7, 0.01);
  EXPECT_GT(moment, -0.062);
  EXPECT_NEAR(drag, best["objective"].get<double>(), 1e-4);
  EXPECT_LT(drag, 0.8 * start);
}

TEST_F(Example, LongBearingIsRayleighs) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  // OpenFOAM refuses a path with a space.
  const ScratchFolder state("sextant-test-");
  sandbox.set_variable("SEXTANT_DIR", state.path());
  const Json best = converge("bearing");
  // The theory is for a film without thickness, and this one's is 1% to 2% of its length.
  EXPECT_NEAR(best["variables"]["step"].get<double>(), 71.8, 0.01 * 71.8);
  EXPECT_NEAR(best["variables"]["height"].get<double>(), 1.866, 0.01 * 1.866);
  EXPECT_NEAR(best["objective"].get<double>(), 2063, 0.015 * 2063);
}

TEST_F(Example, FilterIsChebyshevs) {
  const Json best = converge("filter");
  // No polynomial of degree 5 within the ripple rises faster than T5, and T5(2) = 362.
  const double attenuation = 10 * std::log10(1 + (std::pow(10, 0.05) - 1) * 362 * 362);
  EXPECT_NEAR(best["objective"].get<double>(), -attenuation, 0.1);
  // The middle element of the 0.5 dB prototype is 2.5408.
  const double middle = 2.5408 / (600 * 2 * std::numbers::pi * 10e3);
  EXPECT_NEAR(best["variables"]["c3"].get<double>(), middle, 0.05 * middle);
}

TEST_F(Example, DiodeHasTheParametersFromWhichItsDataWereGenerated) {
  sandbox.must(R"("$EXAMPLES/diode/generate.sh" | cmp - "$EXAMPLES/diode/measured.csv")");
  converge("diode");
  const Json best = Json::parse(sandbox.must("sextant best diode --json"));
  const std::map<std::string, double> truth = {
      {"saturation", 2.52e-9}, {"emission", 1.752}, {"resistance", 0.568}, {"band_gap", 1.11}};
  for (const auto& [name, value] : truth) {
    const double error = best["standard_errors"][name];
    EXPECT_LT(error, 0.01 * value) << name;
    EXPECT_NEAR(best["variables"][name].get<double>(), value, 3 * error) << name;
  }
}

TEST_F(Example, DiodeAtOneTemperatureLeavesTheBandGapOpen) {
  sandbox.must(
      R"(cp "$EXAMPLES"/diode/* . && sed -i '/^.fit.hot/,/^$/d' diode.toml && sextant run diode.toml)");
  const Json best = Json::parse(sandbox.must("sextant best diode --json"));
  EXPECT_EQ(best["undetermined"], Json::array({"band_gap"})) << best["omissions"];
  EXPECT_NEAR(best["variables"]["emission"].get<double>(), 1.752,
              3 * best["standard_errors"]["emission"].get<double>());
}

}  // namespace
}  // namespace sextant
