// Revisions, tags and checkouts, and results that are kept through a change of the simulation.

#include <csignal>

#include "tests/end_to_end/beam.h"

namespace sextant {
namespace {

using ::testing::ContainsRegex;
using ::testing::ElementsAre;

class Revisions : public BeamTest {
 public:
  Json json_of(const std::string& command) {
    return Json::parse(must("sextant " + command + " --json"));
  }

  /// Converges, and then changes the script in a way that may or may not matter.
  Json converge_and_keep_results() {
    const Json first = json_of("run hs71.toml");
    must("echo '# another solver' >>hs71.sh");
    EXPECT_EQ(json_of("run hs71.toml --keep-results")["best"]["id"], first["best"]["id"]);
    return first["best"];
  }
};

TEST_F(Revisions, AnEarlierAnswerStaysWithItsFolderAndItsOwnLimits) {
  campaign({.simulation = R"(keep = "best")"});
  const Json first = json_of("run hs71.toml")["best"];
  edit("hs71.toml", "s/>= 25/>= 27/");
  const Json second = json_of("run hs71.toml")["best"];

  const Json history = json_of("history hs71");
  ASSERT_EQ(history.size(), 2);
  EXPECT_EQ(history[0]["reason"], "converged");
  EXPECT_EQ(history[0]["best"]["id"], first["id"]);
  EXPECT_EQ(history[0]["best"]["feasible"], true);
  EXPECT_TRUE(has(history[0]["best"]["folder"].get<std::string>()));
  EXPECT_EQ(history[1]["changes"],
            Json::array({"the constraint volume: from `product >= 25` to `product >= 27`"}));
  EXPECT_EQ(history[1]["best"]["id"], second["id"]);
  EXPECT_EQ(second["revision"], 2);

  const Json compared =
      json_of(fmt::format("compare hs71:@1 hs71:{} hs71", first["id"].get<int>()));
  EXPECT_EQ(compared[0]["constraints"]["volume"]["state"], "active");
  EXPECT_EQ(compared[1]["constraints"]["volume"]["state"], "violated");
  EXPECT_EQ(compared[1]["worst_miss"]["name"], "volume");
  EXPECT_EQ(compared[2]["id"], second["id"]);
  EXPECT_THAT(must("sextant compare hs71:@1 hs71:best"),
              ContainsRegex("volume requires +product >= 25 +product >= 27"));
  EXPECT_THAT(must("sextant report hs71 -o -"), HasSubstr("The first answer, of revision 1"));
  expect_refusal("sextant compare hs71:@3", 2, "no revision 3");
}

TEST_F(Revisions, AnAnswerOutlastsANewCaseAndAFreshStart) {
  const Json first = run_beam()["best"];
  beam(std::string(kTwoCases) + "gust = { down = 27, side = 0 }");
  run_beam();
  const Json history = json_of("history beam");
  EXPECT_EQ(history[0]["best"]["objective"], first["objective"]);
  EXPECT_FALSE(history[0]["best"]["outputs"].contains("gust.stress"));
  EXPECT_EQ(history[1]["changes"], Json::array({"added the case gust: down 27 and side 0"}));
  run_beam("--fresh");
  EXPECT_THAT(must("sextant history beam"), HasSubstr("Before --fresh it was beam.1"));
  EXPECT_TRUE(has(json_of("history beam.1")[0]["best"]["folder"].get<std::string>()));
  EXPECT_THAT(must("sextant list"), ContainsRegex("state +designs"));
}

TEST_F(Revisions, ATagNamesADesignAndKeepsItsFolder) {
  campaign({.simulation = R"(keep = "best")", .solver = "batch = 4\nmax_evaluations = 8"});
  const Json early = run_out_of_budget("sextant run hs71.toml --json").json()["best"];
  must("sextant tag hs71 best '=first look'");
  must("sextant resume hs71 --max-evaluations 200 && sextant run hs71.toml");
  EXPECT_NE(status("hs71")["best"]["id"], early["id"]);
  EXPECT_TRUE(has(early["folder"].get<std::string>()));
  EXPECT_EQ(json_of("show hs71 '=first look'")["id"], early["id"]);
  EXPECT_THAT(must("sextant export hs71"), HasSubstr(",'=first look\n"));

  expect_refusal("sextant tag hs71 best '=first look'", 2, "--move");
  for (const std::string label : {"12", "best", "a:b", "@1", "' '"})
    expect_refusal("sextant tag hs71 best " + label, 2, "cannot be a tag");
  expect_refusal("sextant show hs71 '=frist look'", 2, "did you mean '=first look'");
  EXPECT_THAT(must("sextant tag hs71 2 gone"), HasSubstr("has removed its run folder"));
  must("sextant tag hs71 best '=first look' --move && sextant tag hs71 --remove gone");
  EXPECT_EQ(status("hs71")["best"]["tags"], Json::array({"=first look"}));
  EXPECT_THAT(evaluations("hs71")[1]["tags"], IsEmpty());
}

TEST_F(Revisions, ACheckoutGivesTheFilesAsTheyWere) {
  write("outside/mesh.txt", "coarse");
  write("outside/large.bin", "linked");
  write("job/run.sh", "#!/bin/sh\ncat deck/in.txt; echo y = [1, 2]");
  write("job/deck/in.txt.tmpl", "f = {{x}}\n");
  write("job/data.csv", "y\n1\n2\n");
  write("job/job.toml", R"(# As reviewed
[variables]
x = { start = 1, min = 0, max = 2 }
[simulation]
command = "./run.sh"
files = ["run.sh", "../outside/mesh.txt"]
templates = ["deck/*.tmpl"]
links = ["../outside/large.bin"]
[fit.y]
data = "data.csv"
)");
  must("chmod +x job/run.sh && sextant eval job/job.toml");
  write("outside/mesh.txt", "fine");
  must("sextant eval job/job.toml --keep-results && rm -r job");

  const Finished first = run("sextant checkout job first --revision 1");
  EXPECT_EQ(first.status, 0) << first;
  EXPECT_THAT(first.error, AllOf(HasSubstr("is now 'mesh.txt'"), Not(HasSubstr("the folder "))));
  EXPECT_THAT(lines("first/mesh.txt"), ElementsAre("coarse"));
  EXPECT_EQ(lines("first/job.toml").at(0), "# As reviewed");
  EXPECT_TRUE(has("first/deck/in.txt.tmpl") && is_symlink(path() / "first/large.bin"));
  must("cd first && sextant check job.toml --in .");
  must("sextant checkout job latest");
  EXPECT_THAT(lines("latest/mesh.txt"), ElementsAre("fine"));
  expect_refusal("sextant checkout job first", 2, "nothing is overwritten");
  expect_refusal("sextant checkout job other --revision 3", 2, "only 1 to 2");
  EXPECT_FALSE(has("other"));
}

TEST_F(Revisions, EveryViewSaysThatResultsAreKeptUntilTheBestIsSimulatedAgain) {
  const Json best = converge_and_keep_results();
  const std::vector<std::string> views = {"status hs71", "best hs71",        "show hs71 best",
                                          "list",        "report hs71 -o -", "compare hs71",
                                          "predict hs71"};
  for (const std::string& view : views)
    EXPECT_THAT(with_single_blanks(must("sextant " + view)), HasSubstr("earlier model")) << view;
  EXPECT_THAT(must("sextant export hs71"), HasSubstr("from an earlier model"));
  EXPECT_EQ(json_of("history hs71")[1]["kept_results"], true);
  const std::string offer = fmt::format("sextant eval hs71.toml --from {}", best["id"].get<int>());
  EXPECT_THAT(status("hs71")["advice"].get<std::string>(), HasSubstr(offer));

  const std::size_t before = runs();
  must(offer + " && " + offer);
  EXPECT_EQ(runs(), before + 1);
  const Json now = status("hs71");
  EXPECT_EQ(now["reason"], "converged");
  EXPECT_EQ(now["earlier_model"], false);
  EXPECT_EQ(now["best"]["id"], best["id"]);
  EXPECT_EQ(now["best"]["revision"], 2);
  EXPECT_EQ(evaluations("hs71")[0]["earlier_model"], true);
  for (const std::string view : {"status hs71", "best hs71", "list"})
    EXPECT_THAT(with_single_blanks(must("sextant " + view)), Not(HasSubstr("earlier model")))
        << view;
}

TEST_F(Revisions, AKeptResultThatProvesWrongEndsTheVerdict) {
  const Json best = converge_and_keep_results();
  hook("set -- \"$1\" \"$2\" \"$3\" 1.5");
  must("sextant eval hs71.toml --from best");
  const Json now = status("hs71");
  EXPECT_EQ(now["state"], "paused");
  EXPECT_THAT(now["notes"].dump(), HasSubstr("was simulated again and has given f = "));
  EXPECT_THAT(now["advice"].get<std::string>(), HasSubstr("--fresh"));
  EXPECT_EQ(json_of("history hs71")[0]["best"]["objective"], best["objective"]);

  edit("hs71.sh", "/another solver/d");
  const Json undone = json_of("run hs71.toml --keep-results");
  EXPECT_EQ(evaluations("hs71")[best["id"].get<int>() - 1]["outputs"], best["outputs"]);
  EXPECT_THAT(undone["notes"], IsEmpty());
}

TEST_F(Revisions, AHarmlessEditThatEvalConfirmsKeepsTheVerdict) {
  const Json first = json_of("run hs71.toml");
  must("echo '# a comment' >>hs71.sh && sextant eval hs71.toml --from best --keep-results");
  EXPECT_EQ(status("hs71")["reason"], "converged");
  const Json history = json_of("history hs71");
  EXPECT_EQ(history[0]["evaluations"], first["evaluations"]);
  EXPECT_EQ(history[1]["evaluations"], 1);
}

TEST_F(Revisions, TheMarksOutlastAnExportAndAnImport) {
  converge_and_keep_results();
  must("sextant export hs71 -o kept.csv && sextant import --fresh hs71.toml kept.csv");
  EXPECT_EQ(status("hs71")["earlier_model"], true);
  must("sextant eval hs71.toml --from best");
  EXPECT_EQ(status("hs71")["earlier_model"], false);
}

TEST_F(Revisions, AYieldFromKeptCopiesIsCalledIntoDoubt) {
  campaign({.rest = "[scatter]\nb = { normal = '1%' }"});
  must("sextant run hs71.toml && sextant scatter hs71.toml && echo '# reads more' >>hs71.sh");
  must("sextant eval hs71.toml --from best --keep-results");
  for (const std::string view : {"best hs71", "report hs71 -o -"})
    EXPECT_THAT(with_single_blanks(must("sextant " + view)),
                HasSubstr("These figures are not confirmed"))
        << view;
  const std::size_t before = runs();
  const auto kept = json_of("best hs71")["scatter"]["kept_results"].get<std::size_t>();
  EXPECT_EQ(json_of("scatter hs71.toml")["kept_results"], 0);
  EXPECT_EQ(runs(), before + kept);
  EXPECT_EQ(status("hs71")["reason"], "converged");

  // The nominal design gives the same, and its copies do not.
  must("echo '# reads still more' >>hs71.sh && sextant eval hs71.toml --from best --keep-results");
  hook("set -- \"$1\" 4.5 \"$3\" \"$4\"");
  run("sextant scatter hs71.toml");
  EXPECT_THAT(status("hs71")["advice"].get<std::string>(), HasSubstr("--fresh"));
}

TEST_F(Revisions, TheStartStaysTheBaselineThroughASampleAndANewCase) {
  must("sextant sample beam.toml 30");
  const Json first = run_beam();
  beam(std::string(kTwoCases) + "gust = { down = 27, side = 0 }");
  const Json second = run_beam();
  EXPECT_EQ(second["baseline"]["kind"], "start");
  EXPECT_EQ(second["baseline"]["id"], first["baseline"]["id"]);
  EXPECT_EQ(second["within_1_percent"]["evaluations"],
            second["within_1_percent"]["id"].get<int>() - 30);
}

TEST_F(Revisions, ACancelledSimulationGivesTheKeptResultBack) {
  const Json best = converge_and_keep_results();
  hook("touch \"$home/started\"; await never");
  Program& again = start("sextant eval hs71.toml --from best");
  ASSERT_TRUE(await_file("started"));
  again.end_with(SIGINT);
  EXPECT_EQ(json_of("show hs71 best")["id"], best["id"]);
  must("sextant cancel hs71");
  const Json now = status("hs71")["best"];
  EXPECT_EQ(now["id"], best["id"]);
  EXPECT_EQ(now["outputs"], best["outputs"]);
  EXPECT_EQ(now["revision"], 1);
  EXPECT_EQ(now["earlier_model"], true);
}

TEST_F(Revisions, UndoingTheChangeMakesKeptResultsCurrentAgain) {
  converge_and_keep_results();
  edit("hs71.sh", "/another solver/d");
  EXPECT_EQ(json_of("run hs71.toml --keep-results")["earlier_model"], false);
}

TEST_F(Revisions, OnlyTheCaseThatHasChangedIsSimulatedAgain) {
  run_beam();
  beam("lift = { down = 8, side = 0 }\nwind = { down = 0, side = 1, simulation.env.RANKS = 8 }");
  EXPECT_EQ(run_beam("--keep-results")["earlier_model"], true);
  const auto [lift, wind] = std::pair(runs_in("lift"), runs_in("wind"));
  must("sextant eval beam.toml --from best");
  EXPECT_EQ(std::pair(runs_in("lift"), runs_in("wind")), std::pair(lift, wind + 1));
  EXPECT_EQ(status("beam")["earlier_model"], false);
}

}  // namespace
}  // namespace sextant
