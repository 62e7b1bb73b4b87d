// Each example runs on its real simulator, and its answer is checked by other means.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <sstream>

#include "tests/harness/checkout.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

class Example : public testing::Test {
 protected:
  Example() { sandbox.set_variable("EXAMPLES", source_path("examples")); }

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

TEST_F(Example, AmplifierIsSampledAndLosesNothingByWhatIsThenFixed) {
  const std::string manual = read_file(source_path("examples/amplifier/README.md"));
  const std::size_t begin = manual.find("```sh\n") + 6;
  sandbox.write("steps.sh", manual.substr(begin, manual.find("```", begin) - begin));
  const std::string printed =
      sandbox.must(R"(cp "$EXAMPLES"/amplifier/amplifier.* . && sh -e steps.sh)");
  EXPECT_THAT(printed, testing::HasSubstr("Below 1% for every output and formula: c_in, c_out."));
  const Json fixed = sandbox.status("amplifier");
  EXPECT_EQ(fixed["reason"], "converged");
  EXPECT_EQ(fixed["best"]["variables"]["c_in"], 4.7e-6);
  sandbox.must("mv sextant-data explored");
  const double least = converge("amplifier")["objective"];
  EXPECT_NEAR(fixed["best"]["objective"].get<double>(), least, 0.005 * least);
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

TEST_F(Example, BoomAgreesWithBeamTheoryInEachCase) {
  const Json best = converge("boom");
  const auto stress = [&](const std::string& half, double arm, double down, double side) {
    const double height = best["variables"]["h" + half];
    const double width = best["variables"]["b" + half];
    return 6 * arm * (down / height + side / width) / (width * height);
  };
  for (const auto& [half, arm] : {std::pair("1", 995.0), std::pair("2", 495.0)}) {
    EXPECT_NEAR(stress(half, arm, 500, 4000), 150, 0.01 * 150);
    EXPECT_LT(stress(half, arm, 4000, 1500), 150);
    EXPECT_LT(stress(half, arm, 6000, 0), 150);
  }
  // The optimum of Euler-Bernoulli theory, which has no shear.
  EXPECT_NEAR(best["objective"].get<double>(), 25.13, 0.005 * 25.13);
  const Json limits = sandbox.run("sextant best boom --json").json()["constraints"];
  EXPECT_THAT(limits["root"]["governing_cases"], testing::ElementsAre("storm"));
  EXPECT_THAT(limits["sag"]["governing_cases"], testing::ElementsAre("lift"));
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

TEST_F(Example, FilterIsChebyshevsAndThenKeepsItsLimitsWithRealParts) {
  const Json best = converge("filter");
  // No polynomial of degree 5 within the ripple rises faster than T5, and T5(2) = 362.
  const double attenuation = 10 * std::log10(1 + (std::pow(10, 0.05) - 1) * 362 * 362);
  EXPECT_NEAR(best["objective"].get<double>(), -attenuation, 0.1);
  // The middle element of the 0.5 dB prototype is 2.5408.
  const double middle = 2.5408 / (600 * 2 * std::numbers::pi * 10e3);
  EXPECT_NEAR(best["variables"]["c3"].get<double>(), middle, 0.05 * middle);

  const auto with_tolerances = [&](const std::string& command) {
    return Json::parse(
        sandbox.must(command + R"( "$EXAMPLES/filter/tolerances.toml" --workers 2 --json)"));
  };
  EXPECT_LT(with_tolerances("sextant scatter")["yield"], 0.05);
  const Json ended = with_tolerances("sextant run");
  EXPECT_EQ(ended["reason"], "converged");
  EXPECT_NEAR(ended["best"]["objective"].get<double>(), 0.9 - attenuation, 0.2);
  // Plain Monte Carlo on ngspice itself must not refute the models.
  const Json modelled = with_tolerances("sextant scatter");
  const Json counted = with_tolerances("sextant scatter --monte-carlo 2000");
  EXPECT_GT(counted["yield"], 0.98);
  EXPECT_GT(modelled["yield"], counted["yield_interval"][0]);
  EXPECT_LT(modelled["yield"], counted["yield_interval"][1]);
  for (const Json& each : counted["constraints"]) EXPECT_LT(each["interval"][0], 0.005);
}

TEST_F(Example, JoistsAreTheCheapestOfAllStockSizesByBeamTheory) {
  double least_cost = 1e9;
  Json cheapest;
  for (int count = 3; count <= 12; ++count) {
    for (const double width : {38, 47, 63, 75, 100}) {
      for (const double depth : {97, 122, 147, 170, 195, 220, 245}) {
        const double inertia = width * std::pow(depth, 3) / 12;
        const double deflection = 30'000.0 / count * std::pow(3600, 3) / (48 * 11'000 * inertia);
        const double cost = count * (600e-9 * 3600 * width * depth + 14);
        if (deflection > 7 || depth > 4 * width || cost >= least_cost) continue;
        least_cost = cost;
        cheapest = {{"count", count}, {"width", width}, {"depth", depth}};
      }
    }
  }
  EXPECT_EQ(converge("joists")["variables"], cheapest);
}

TEST_F(Example, ArmHasTheCheapestPairOfMaterialsByBeamTheory) {
  struct Material {
    std::string name;
    double modulus;
    /// For each mm of depth.
    double cost;
  };
  const std::vector<Material> materials = {{"steel", 210e3, 0.008 * 7.85 * 11},
                                           {"aluminium", 70e3, 0.008 * 2.7 * 14},
                                           {"titanium", 114e3, 0.008 * 4.43 * 40},
                                           {"magnesium", 45e3, 0.008 * 1.8 * 17},
                                           {"cast iron", 170e3, 0.008 * 7.1 * 11.5}};
  // A part's share of the deflection is 1000 N * (its far end^3 - its near end^3) / (3 E I).
  const auto deflection_at_unit_depth = [](const Material& material, double cubes) {
    return 1000 * cubes * 12 / (3 * material.modulus * 20);
  };
  double least_cost = 1e9;
  std::pair<std::string, std::string> cheapest;
  for (const Material& inner : materials) {
    for (const Material& outer : materials) {
      for (int tenths = 100; tenths <= 600; ++tenths) {
        const double left = 4 - deflection_at_unit_depth(outer, 64e6) / std::pow(0.1 * tenths, 3);
        const double depth = std::cbrt(deflection_at_unit_depth(inner, 448e6) / left);
        const double cost = inner.cost * depth + outer.cost * 0.1 * tenths;
        if (left <= 0 || depth > 60 || cost >= least_cost) continue;
        least_cost = cost;
        cheapest = {inner.name, outer.name};
      }
    }
  }
  const Json best = converge("arm");
  EXPECT_EQ(best["variables"]["inner"], cheapest.first);
  EXPECT_EQ(best["variables"]["outer"], cheapest.second);
  // CalculiX adds the deflection by shear.
  EXPECT_NEAR(best["objective"].get<double>(), least_cost, 0.005 * least_cost);
}

/// The mean share of the power that the stub example reflects, by the theory of lossless lines.
double reflected_power(double distance, double length) {
  using namespace std::complex_literals;
  constexpr double kTurn = 2 * std::numbers::pi;
  double sum = 0.0;
  for (int step = 0; step <= 10; ++step) {
    const double frequency = 1.9e9 + 2e7 * step;
    const std::complex<double> load = (60.0 + 1.0 / (1i * kTurn * frequency * 1e-12)) / 50.0;
    const double along = std::tan(kTurn * distance * frequency / 2e9);
    const std::complex<double> admittance = (1.0 + 1i * load * along) / (load + 1i * along) -
                                            1i / std::tan(kTurn * length * frequency / 2e9);
    sum += std::norm((1.0 - admittance) / (1.0 + admittance));
  }
  return sum / 11;
}

/// On a grid of a thousandth of a wavelength, over all distances and these lengths.
double least_reflected_power(int shortest, int longest) {
  double least = 1.0;
  for (int distance = 20; distance <= 350; ++distance) {
    for (int length = shortest; length <= longest; ++length)
      least = std::min(least, reflected_power(distance / 1e3, length / 1e3));
  }
  return least;
}

TEST_F(Example, StubHasBothMatchesOfLineTheory) {
  converge("stub");
  const Json optima = Json::parse(sandbox.must("sextant best stub --json"))["optima"];
  ASSERT_EQ(optima.size(), 2) << optima;
  // One match needs an inductive stub, and the other a capacitive one, of over a quarter wave.
  const double inductive = least_reflected_power(20, 250);
  const double capacitive = least_reflected_power(300, 480);
  EXPECT_NEAR(optima[0]["objective"].get<double>(), inductive, 0.01 * inductive);
  EXPECT_NEAR(optima[1]["objective"].get<double>(), capacitive, 0.01 * capacitive);
}

/// By beam theory, the least deflection of the cantilever example at this mass.
double least_deflection(double mass) {
  // A step deflects the tip by weight / height^3, so within the bounds the best heights go as the
  // fourth roots of these weights.
  const std::array<double, 3> weights = {19, 7, 1};
  double deflection = 0.0;
  double low = 0.0;
  double high = 100.0;
  while (high - low > 1e-9) {
    const double factor = (low + high) / 2;
    double heights = 0.0;
    deflection = 0.0;
    for (const double weight : weights) {
      const double height = std::clamp(factor * std::pow(weight, 0.25), 50.0, 100.0);
      heights += height;
      deflection +=
          5000 * weight * std::pow(300, 3) / (3 * 210'000 * 40 * std::pow(height, 3) / 12);
    }
    (7.85e-6 * 300 * 40 * heights < mass ? low : high) = factor;
  }
  return deflection;
}

TEST_F(Example, CantileverHasTheFrontOfBeamTheory) {
  converge("cantilever");
  const Json front = Json::parse(sandbox.must("sextant best cantilever --json"))["front"];
  ASSERT_GE(front.size(), 10);
  // The lightest beam has all heights at 50, and the stiffest at 100.
  EXPECT_NEAR(front.front()["objectives"][0].get<double>(), 14.13, 0.01);
  EXPECT_NEAR(front.back()["objectives"][0].get<double>(), 28.26, 0.1);
  for (const Json& design : front) {
    const double theory = least_deflection(design["objectives"][0]);
    // The theory has no shear, which adds up to 1%.
    EXPECT_NEAR(design["objectives"][1].get<double>(), theory, 0.02 * theory) << design;
  }
  // This front has no gap, so no step may be over a tenth of its extent in either objective.
  for (const std::size_t objective : {0, 1}) {
    const auto at = [&](std::size_t i) { return front[i]["objectives"][objective].get<double>(); };
    for (std::size_t i = 1; i < front.size(); ++i)
      EXPECT_LT((at(i) - at(i - 1)) / (at(front.size() - 1) - at(0)), 0.1) << front[i]["id"];
  }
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
