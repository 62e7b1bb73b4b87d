// What a reader of a result is told: labels, governing elements, the gain, and the report.

#include "tests/end_to_end/beam.h"

namespace sextant {
namespace {

using ::testing::ContainsRegex;

class HandingOver : public BeamTest {
 public:
  /// Two bars in tension in two cases. Each case sizes one bar.
  void bars(const std::string& outputs, const std::string& more = "") {
    write("bars.sh",
          R"sh(echo "<svg xmlns='http://www.w3.org/2000/svg'><text>$1</text></svg>" >shape.svg
awk -v a="$1" -v b="$2" -v f="$3" 'BEGIN {
  printf "mass = %.17g\nstress = [%.17g, %.17g]\nload = [%g, %g]\n", a + 3 * b, f / a, (10 - f) / b, f, 10 - f }'
)sh");
    write("bars.toml",
          R"([variables]
a = { start = 8, min = 1, max = 10)" +
              std::string(outputs.empty() ? "" : R"(, unit = "mm²", label = "=Root <b>, \"a\"")") +
              R"( }
b = { start = 8, min = 1, max = 10 }
[objective]
minimize = "pull.mass"
[constraints]
strength = "stress <= 2"
[simulation]
command = "sh bars.sh {{a}} {{b}} {{f}}"
files = ["bars.sh"]
keep = "none"
[solver]
batch = 3
[cases]
pull.f = 8
push.f = 4
[outputs]
)" + outputs + "\n" +
              more);
  }

  static constexpr const char* kLabels = R"(mass = { unit = "kg" }
stress = { unit = "MPa", labels = ["root", "@tip"] }
load = { unit = "N", labels = ["root", "tip"] })";
};

TEST_F(HandingOver, LabelsNeedNoFlagAndReachEveryViewAsText) {
  bars("");
  const Json plain = Json::parse(must("sextant run bars.toml --json"));
  bars(kLabels);
  const Json labelled = Json::parse(must("sextant run bars.toml --json"));
  EXPECT_EQ(labelled["evaluations"], plain["evaluations"]);
  EXPECT_EQ(labelled["explanation"], plain["explanation"]);
  EXPECT_EQ(labelled["earlier_model"], false);
  EXPECT_EQ(labelled["objective_unit"], "kg");
  EXPECT_EQ(labelled["best"]["units"]["a"], "mm²");
  for (const std::string view :
       {"status bars", "best bars", "compare bars", "eval bars.toml", "check bars.toml --in ."})
    EXPECT_THAT(must("sextant " + view), ContainsRegex(R"(\[kg\]| kg)")) << view;
  EXPECT_THAT(must("sextant report bars -o -"),
              AllOf(HasSubstr("=Root &#60;b&#62;"), Not(HasSubstr("<b>"))));

  must("sextant export bars -o bars.csv");
  EXPECT_THAT(lines("bars.csv").at(0), AllOf(HasSubstr(R"(,"a (=Root <b>, ""a"") [mm²]",)"),
                                             HasSubstr(",push.stress[1] (@tip) [MPa],")));
  must("sextant import --dir other bars.toml bars.csv");
  const Json imported = Json::parse(must("sextant export --dir other bars --json"));
  for (const char* key : {"variables", "outputs"})
    EXPECT_EQ(imported[2][key], evaluations("bars")[2][key]);
}

TEST_F(HandingOver, TheColumnsOfAListAreImportedInAnyOrder) {
  bars(kLabels);
  write("old.csv",
        "a,b,pull.mass,pull.stress[1] (tip) [MPa],pull.stress[0] (root) "
        "[MPa],push.stress\n4,4,16,0.5,2,\"[1, 1.5]\"\n");
  must("sextant import bars.toml old.csv");
  EXPECT_EQ(evaluations("bars")[0]["outputs"]["pull.stress"], Json::array({2, 0.5}));
}

TEST_F(HandingOver, LabelsThatFitNothingGetANote) {
  bars("stress = { labels = ['only'] }\nmas = { unit = 'kg' }");
  EXPECT_THAT(with_single_blanks(must("sextant check bars.toml --in .")),
              AllOf(HasSubstr("has 2 values and 1 label"), HasSubstr("describes 'mas'")));
}

TEST_F(HandingOver, TheGoverningElementsAreNamedWithTheirCases) {
  bars(kLabels);
  EXPECT_THAT(with_single_blanks(must("sextant run bars.toml")),
              HasSubstr("is reached at 2 of 4 elements: root in pull and @tip in push."));
  const Json best = Json::parse(must("sextant best bars --json"));
  for (const Json& each : best["governing_elements"]["constraints"]["strength"]["elements"]) {
    // The least mass is 8 / s + 18 / s, for the limits s of those two elements.
    const bool is_root = each["index"] == 0;
    EXPECT_EQ(each["case"], is_root ? "pull" : "push");
    EXPECT_NEAR(each["multiplier"].get<double>(), is_root ? -2.0 : -4.5, 0.05);
    EXPECT_NEAR(each["elasticities"][is_root ? "a" : "b"].get<double>(), -1.0, 0.02);
  }
  EXPECT_EQ(best["governing_elements"]["constraints"]["strength"]["active"], 2);
  EXPECT_NEAR(best["elasticities"]["objective"]["b"].get<double>(), 9.0 / 13, 0.01);
  const std::string page = must("sextant report bars -o -");
  EXPECT_THAT(page, HasSubstr(best["answer"]["confidence"][0].get<std::string>()));
  EXPECT_LT(page.find("What holds it back"), page.find("<h2>Lists"));
  EXPECT_LT(page.find("<h2>Lists"), page.find("<h2>Convergence"));
}

TEST_F(HandingOver, TheReportHasThePicturesOfTheStartAndTheBestDesign) {
  bars("", "[report]\nimages = ['*.svg', 'bars.sh', 'missing.png']");
  must("sextant run bars.toml && sextant report bars");
  EXPECT_EQ(must("grep -c '<img alt=\"shape.svg in p.*src=\"data:image/svg+xml;base64,' bars.html"),
            "4\n");
  EXPECT_EQ(must("grep -o 'base64,[^\"]*' bars.html | head -1 | cut -d, -f2 | base64 -d | grep -o "
                 "'>.*</text'"),
            "><text>8.0</text\n");
  EXPECT_THAT(must("cat bars.html"),
              AllOf(HasSubstr("is no PNG"), HasSubstr("has no missing.png")));
}

TEST_F(HandingOver, APictureThatKeepHasRemovedIsMadeAgainOnRequest) {
  bars("");
  must("sextant run bars.toml");
  bars("", "[report]\nimages = ['shape.svg', 'shaep.svg']");
  EXPECT_THAT(with_single_blanks(must("sextant check bars.toml --in .")),
              HasSubstr("[report] names 'shaep.svg', which"));
  must("sextant run bars.toml");
  EXPECT_THAT(must("sextant report bars -o -"),
              HasSubstr("<code>sextant eval bars.toml --from 1</code> makes anew"));
  must("sextant eval bars.toml --from best && sextant report bars");
  EXPECT_EQ(must("grep -c '<img' bars.html"), "2\n");
  EXPECT_EQ(status("bars")["reason"], "converged");
}

TEST_F(HandingOver, UnderScatterTheBestDesignKeepsItsFolderAndItsPlace) {
  beam(kTwoCases, {.simulation = "keep = 'best'",
                   .solver = "batch = 3\nmax_rounds = 5",
                   .rest = "[scatter]\nh = { normal = '3%' }"});
  edit("beam.toml",
       R"(s/^strength = .*/strength = { require = "stress <= 6", probability = 0.99 }/)");
  const Json best = run_beam()["best"];
  EXPECT_TRUE(has(best["folder"].get<std::string>()));
  EXPECT_EQ(status("beam")["best"]["id"], best["id"]);
}

TEST_F(HandingOver, AReportFollowsACampaignUntilItStops) {
  hook("[ \"$id\" -lt 6 ] || await go");
  start_coordinator();
  start_worker();
  must("sextant submit hs71.toml");
  Program& follower = start("sextant report hs71 --follow --interval 1");
  ASSERT_TRUE(
      eventually([&] { return run("grep -q 'after 5 simulations' hs71.html").status == 0; }));
  EXPECT_THAT(must("cat hs71.html"), HasSubstr(R"(http-equiv="refresh")"));
  write("go", "");
  EXPECT_EQ(follower.wait().status, 0);
  EXPECT_THAT(must("cat hs71.html"),
              AllOf(HasSubstr("Converged after"), Not(HasSubstr(R"(http-equiv="refresh")"))));
}

TEST_F(HandingOver, TheGainIsMeasuredFromTheStartAndNotFromTheFirstImport) {
  write("earlier.csv", "a,b,c,d,f,product,squares\n5,5,5,5,380,625,100\n4,4,4,4,196,256,64\n");
  must("sextant import hs71.toml earlier.csv");
  EXPECT_EQ(status("hs71")["baseline"]["kind"], "best import");
  EXPECT_EQ(status("hs71")["baseline"]["id"], 2);
  must("sextant eval hs71.toml --from start");
  EXPECT_THAT(with_single_blanks(must("sextant run hs71.toml")),
              HasSubstr("from 16 at the infeasible start"));
}

TEST_F(HandingOver, TheStatusSaysWhenTheSearchWasNearItsAnswerAndLeavesPausesOutOfItsTime) {
  const Json end = Json::parse(must("sextant run hs71.toml --json"));
  int first = 0;
  for (const Json& each : evaluations("hs71")) {
    if (first == 0 && each["feasible"] == true &&
        each["objective"] <= 1.01 * end["best"]["objective"].get<double>())
      first = each["id"];
  }
  EXPECT_EQ(end["within_1_percent"]["evaluations"], first);
  query(
      "UPDATE campaigns SET created_time = created_time - 7 * 86400;"
      "UPDATE attempts SET started_time = 1000 * evaluation, ended_time = 1000 * evaluation + 2");
  EXPECT_EQ(status("hs71")["simulating_seconds"], 2 * end["evaluations"].get<int>());
  EXPECT_THAT(must("sextant status hs71"), ContainsRegex("s simulating, 7d00h in all"));
}

TEST_F(HandingOver, ADesignThatIsNotAllowedIsNeverCalledBest) {
  must("sextant run hs71.toml");
  edit("hs71.toml",
       "/^b/s/max = 5/values = [4, 4.5]/; s/^batch = 4/batch = 4\\nmax_evaluations = 1/");
  const Finished again = run("sextant run hs71.toml");
  EXPECT_THAT(again.error, AllOf(HasSubstr("none feasible  b has a value that is not allowed"),
                                 Not(ContainsRegex("best 17"))));
  EXPECT_THAT(must("sextant report hs71 -o -"), Not(HasSubstr("Best objective")));
}

TEST_F(HandingOver, ACaseThatIsMeantToLackAnOutputGetsNoNote) {
  const std::string cases = std::string(kTwoCases) + "flutter = { down = 0, side = 0 }";
  hook("[ \"$SEXTANT_CASE\" != flutter ] || { echo speed = 3; exit; }");
  beam(cases);
  EXPECT_THAT(run_beam()["notes"].dump(), HasSubstr("flutter"));
  beam(cases, {.solver = "batch = 2", .rest = "[outputs]\nstress = { absent_in = ['flutter'] }"});
  const std::size_t before = runs();
  EXPECT_THAT(run_beam()["notes"], IsEmpty());
  EXPECT_EQ(runs(), before);
}

TEST_F(HandingOver, CheckSaysThatASecondStageWillStartElsewhere) {
  campaign({.rest = "[start]\nfrom = 'coarse'"});
  EXPECT_THAT(with_single_blanks(must("sextant check hs71.toml --in .")),
              HasSubstr("will start from the best design of coarse instead"));
}

}  // namespace
}  // namespace sextant
