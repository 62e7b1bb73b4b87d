// Fits and lists through the real programs.
#include <numbers>

#include "tests/client/commands/campaigns.h"
#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

/// Fits y = height * exp(-rate * t), on a grid whose length depends on the design.
class Decay : public testing::Test, public Sandbox {
 protected:
  Decay() {
    write("decay.awk", R"(BEGIN {
      print "run" >> (ENVIRON["SEXTANT_CAMPAIGN_DIR"] "/ran.log")
      steps = 4 * (1 + int(7 * rate) % 3)
      for (i = 0; i <= steps; i++) {
        t = t (i ? ", " : "") sprintf("%.17g", 4 * i / steps)
        y = y (i ? ", " : "") sprintf("%.17g", height * exp(-rate * 4 * i / steps))
      }
      print "t = [" t "]\ny = [" y "]"
    })");
    write("data.csv", "Decay <b>\nt;Signal\ns;V\n0;5,1\n1;2,9\n2;1,9\n3;1,1\n4;0,7\n");
    write("decay.toml", R"([variables]
height = 2
rate = { start = 1, min = 0 }
[fit.y]
data = "data.csv"
column = "Signal"
x = "t"
simulated_x = "t"
[simulation]
command = "awk -v height={{height}} -v rate={{rate}} -f decay.awk"
files = ["decay.awk"]
[solver]
batch = 2
)");
  }

  Json best(const std::string& options = "") {
    return Json::parse(must("sextant best decay --json " + options));
  }

  /// The figures are those of MINPACK's Levenberg-Marquardt method with exact derivatives.
  static void expect_the_fit(const Json& best) {
    EXPECT_NEAR(best["variables"]["rate"].get<double>(), 0.50982235, 1e-5);
    EXPECT_NEAR(best["chi_square"].get<double>(), 0.028195338, 1e-8);
    EXPECT_EQ(best["degrees_of_freedom"], 3);
    EXPECT_NEAR(best["standard_errors"]["height"].get<double>(), 0.091698589, 1e-4);
    EXPECT_NEAR(best["standard_errors"]["rate"].get<double>(), 0.018031402, 1e-4);
    EXPECT_NEAR(best["correlations"]["rate"]["height"].get<double>(), 0.53017005, 1e-3);
  }
};

TEST_F(Decay, IsFittedAndShownWithItsErrors) {
  const std::string summary = must("sextant run decay.toml --workers 2");
  EXPECT_THAT(summary, AllOf(HasSubstr("decay: converged"), HasSubstr("3 degrees of freedom"),
                             HasSubstr("standard error")));
  expect_the_fit(best());
  EXPECT_EQ(best()["outputs"]["t"].back(), 4.0);
  must("sextant report decay -o decay.html");
  EXPECT_THAT(must("cat decay.html"),
              AllOf(HasSubstr("Residuals of y"), HasSubstr(R"(class="start" d=)"),
                    HasSubstr(R"(class="dots measured")")));
}

TEST_F(Decay, CheckShowsTheListsAndWhatWasLeftOut) {
  const Json check = Json::parse(must("TMPDIR=$PWD sextant check decay.toml --repeat 2 --json"));
  EXPECT_EQ(check["outputs"]["y"].size(), 9);
  EXPECT_EQ(check["noise"]["y"], 0);
  EXPECT_THAT(check["notes"][0].get<std::string>(), HasSubstr("row 3"));
  must("echo '4,5;0,5' >> data.csv");
  EXPECT_THAT(run("TMPDIR=$PWD sextant check decay.toml"), exits_saying(1, "at 4.5"));
}

TEST_F(Decay, AnExportIsImportedWithItsLists) {
  must("sextant run decay.toml && sextant export decay > all.csv");
  must("sextant import decay.toml all.csv --dir other");
  EXPECT_EQ(best("--dir other")["outputs"], best()["outputs"]);
  expect_the_fit(best("--dir other"));
}

TEST_F(Decay, AListIsImportedFromAColumnForEachElement) {
  write("old.csv",
        "height;rate;t[0];t[1];t[2];y[0];y[1];y[2]\n1;2;0;4;;1,5;0,5;\n2;2;0;1;4;1;nan;3\n");
  must("sextant import decay.toml old.csv");
  EXPECT_EQ(evaluations("decay")[0]["outputs"], Json::parse(R"({"t": [0, 4], "y": [1.5, 0.5]})"));
  EXPECT_EQ(evaluations("decay")[1]["status"], "failed");
}

TEST_F(Decay, OtherDataAreFittedOnTheStoredSimulations) {
  must("sextant run decay.toml");
  const std::size_t first = lines("ran.log").size();
  write("data.csv", "t,Signal\n0,4\n1,2\n2,1\n");
  const Json status = Json::parse(must("sextant run decay.toml --json"));
  EXPECT_NEAR(status["best"]["variables"]["rate"].get<double>(), std::numbers::ln2, 1e-6);
  EXPECT_EQ(status["evaluations"], lines("ran.log").size());
  EXPECT_GT(status["evaluations"], first);
}

TEST_F(Decay, AResumedFitRepeatsAnUndisturbedOne) {
  // With a wider batch, the budget could cut a round short.
  must("sed -i 's/batch = 2/batch = 1/' decay.toml && sextant run decay.toml --dir whole");
  must(
      "(cat decay.toml; echo 'max_evaluations = 7') > short.toml && mv decay.toml long.toml && mv "
      "short.toml decay.toml");
  run_out_of_budget("sextant run decay.toml");
  must("mv long.toml decay.toml && sextant run decay.toml");
  EXPECT_EQ(best()["variables"], best("--dir whole")["variables"]);
}

}  // namespace
}  // namespace sextant
