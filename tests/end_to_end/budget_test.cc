// max_rounds and worthwhile, and what the commands say of a campaign that ends on its budget.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

using ::testing::ContainsRegex;

using Budgets = Hs71Test;

TEST_F(Budgets, MaxRoundsEndsTheCampaignAndEveryViewSaysSo) {
  campaign({.solver = "batch = 5\nmax_rounds = 3"});
  const Finished finished = run("sextant run hs71.toml");
  EXPECT_THAT(finished.error, ContainsRegex("round 3 of 3  simulations [0-9]+  best"));
  EXPECT_THAT(finished.output, AllOf(HasSubstr("in 3 of 3 rounds"), HasSubstr("of 3 rounds is")));
  const Json ended = status("hs71");
  EXPECT_EQ(ended["rounds"], 3);
  EXPECT_EQ(ended["max_rounds"], 3);
  EXPECT_EQ(ended["max_evaluations"], runs());
  EXPECT_EQ(ended["phase"], nullptr);
  EXPECT_THAT(ended["advice"].get<std::string>(),
              AllOf(HasSubstr("raise max_rounds and"), HasSubstr("resume hs71 --max-rounds 6`")));
  EXPECT_THAT(must("sextant status hs71"), HasSubstr("[####################] round 3 of 3\n"));
  EXPECT_THAT(must("sextant list"), HasSubstr("round 3 of 3"));
  EXPECT_THAT(must("sextant report hs71 -o -"), HasSubstr("<dd>3 of 3</dd>"));
  EXPECT_THAT(run("sextant run hs71.toml").error, HasSubstr("raise max_rounds to go on"));
}

TEST_F(Budgets, TheAdviceNamesOnlyTheKeysThatAreSpent) {
  campaign({.solver = "batch = 1\nmax_rounds = 3\nmax_evaluations = 2"});
  const auto advice = [&] {
    return run("sextant run hs71.toml --json").json()["advice"].get<std::string>();
  };
  EXPECT_THAT(advice(), AllOf(HasSubstr("hs71 --max-evaluations 4`"), Not(HasSubstr("rounds"))));
  expect_refusal("sextant resume hs71 --max-rounds 9", 2, "pass a greater --max-evaluations");
  edit("hs71.toml", "s/max_evaluations = 2/max_evaluations = 3/");
  EXPECT_THAT(advice(), HasSubstr("--max-evaluations 6 --max-rounds 6`"));
}

TEST_F(Budgets, RoundsThatResumeGivesHoldUntilTheKeyIsEdited) {
  campaign({.solver = "batch = 4\nmax_rounds = 2"});
  run_out_of_budget("sextant run hs71.toml");
  expect_refusal("sextant resume hs71", 2, "budget of 2 rounds; pass a greater --max-rounds");
  expect_refusal("sextant resume hs71 --max-evaluations 99", 2, "pass a greater --max-rounds");
  expect_refusal("sextant resume hs71 --max-rounds 1", 2, "has spent 2; give a greater number");
  must("sextant resume hs71 --max-rounds 4");
  EXPECT_THAT(run_out_of_budget("sextant run hs71.toml").error,
              HasSubstr("4 rounds that `sextant resume` gave"));
  EXPECT_EQ(status("hs71")["rounds"], 4);
  edit("hs71.toml", "s/max_rounds = 2/max_rounds = 5/");
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(status("hs71")["rounds"], 5);
  edit("hs71.toml", "/max_rounds/d");
  expect_each_point_simulated_once(run("sextant run hs71.toml --json").json());
}

TEST_F(Budgets, AnEditOfEitherKeyKeepsTheCheckpointAndALoweredLimitHolds) {
  campaign({.solver = "batch = 5\nmax_rounds = 6"});
  hook(R"sh([ "$id" -le 5 ] || await never)sh");
  start_coordinator();
  start_worker();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(6));
  must("sextant pause hs71 --now");
  const std::string checkpoint = query("SELECT hex(checkpoint) FROM checkpoints");
  edit("hs71.toml", "s/max_rounds = 6/max_rounds = 1\\nworthwhile = 0.1/");
  must("sextant submit hs71.toml");
  const Json ended = await_end("hs71");
  EXPECT_EQ(ended["explanation"], "The budget of 1 round is spent.");
  EXPECT_EQ(ended["evaluations"], 5);
  EXPECT_THAT(checkpoint, AllOf(Not(IsEmpty()), query("SELECT hex(checkpoint) FROM checkpoints")));
}

TEST_F(Budgets, KilledAndRunAgainSpendsTheRoundsOnTheSameDesigns) {
  campaign({.solver = "max_rounds = 4"});
  must("mkdir calm && cp hs71.toml hs71.sh calm");
  run("cd calm && sextant run hs71.toml --workers 3");
  const Json calm = run("cd calm && sextant export hs71 --format json").json();
  for (const std::size_t moment : {std::size_t{2}, std::size_t{6}, calm.size()}) {
    hook(fmt::format(R"sh([ "$id" -lt {} ] || {{ touch "$home/at{}"; await never; }})sh", moment,
                     moment));
    Program& client = start("sextant run hs71.toml --workers 2");
    ASSERT_TRUE(await_file(fmt::format("at{}", moment)));
    client.end_with(SIGKILL);
    ASSERT_TRUE(eventually([&] { return processes().empty(); }));
  }
  hook("");
  run_out_of_budget("sextant run hs71.toml --workers 1");
  const Json points = points_of();
  ASSERT_EQ(points.size(), calm.size());
  for (std::size_t i = 0; i < calm.size(); ++i) EXPECT_EQ(points[i], calm[i]["variables"]) << i;
}

TEST_F(Budgets, FewSlotsDoNotNarrowTheRoundsButAGivenBatchDoes) {
  campaign({.solver = "max_rounds = 1"});
  hook("await go");
  Program& client = start("sextant run hs71.toml --workers 1");
  EXPECT_TRUE(eventually(
      [&] { return ::testing::Value(client.error(), HasSubstr("round has 5 designs")); }));
  write("go", "");
  client.wait();
  EXPECT_EQ(runs(), 5);
  campaign({.solver = "max_rounds = 2\nbatch = 2"}, "narrow");
  for (const std::string command : {"check", "run"}) {
    EXPECT_THAT(run("sextant " + command + " narrow.toml").error,
                HasSubstr("allow 4 designs, and it takes 5"));
  }
}

TEST_F(Budgets, WithCasesAndWithoutWaitingARoundIsABatchOfDesigns) {
  campaign({.solver = "max_rounds = 3\nbatch = 4\nasynchronous = true",
            .rest = "[cases.one]\n[cases.two]"});
  edit("hs71.toml", R"(s/"f"/"one.f + two.f"/)");
  const Json ended = run("sextant run hs71.toml --workers 3 --json").json();
  EXPECT_EQ(ended["explanation"], "The budget of 3 rounds is spent.");
  EXPECT_EQ(ended["evaluations"], 12);
  EXPECT_EQ(ended["rounds_spent"], 3);
  EXPECT_EQ(runs(), 24);
}

TEST_F(Budgets, BadValuesAreRefusedWithTheirPlaceAndCure) {
  const auto expect_cure = [&](const std::string& lines, const std::string& pattern) {
    campaign({.solver = lines});
    const Finished finished = run("sextant check hs71.toml");
    EXPECT_EQ(finished.status, 2) << lines;
    EXPECT_THAT(finished.error, ContainsRegex("hs71.toml:16.*solver." + pattern)) << lines;
  };
  for (const std::string text : {"0.5 %", "0,5%", "0.5", "abc", ""})
    expect_cure("worthwhile = '" + text + "'", "worthwhile.*give a share as in \"0.5%\"");
  for (const std::string text : {"-1%", "0%", "100%", "150%", "nan%"})
    expect_cure("worthwhile = '" + text + "'", "worthwhile.*above 0% and below 100%");
  expect_cure("worthwhile = 0", "worthwhile.*give a positive value");
  expect_cure("worthwhile = 1\nmethod = 'mads'", "worthwhile.*remove worthwhile, or use");
  expect_cure("max_rounds = 0", "max_rounds.*from 1 to");
  campaign({.solver = "worthwhile = 0.5%"});
  expect_refusal("sextant check hs71.toml", 2, "put a share between quotes");
  campaign({.solver = "worthwhile = 1"});
  edit("hs71.toml", R"(s/minimize = "f"/minimize = ["f", "a"]/)");
  expect_refusal("sextant check hs71.toml", 2, "there are two; remove it");
  edit("hs71.toml", "/minimize/d; /objective/d");
  expect_refusal("sextant check hs71.toml", 2, "there is none; remove it");
}

TEST_F(Budgets, WorthwhileStopsEarlyAndItsRemovalGoesOn) {
  // Its minimum of 10 is so flat that the last digits take many steps.
  write("flat.toml", R"toml([variables]
x = { start = -1.2 }
y = { start = 3 }
[objective]
minimize = "f"
[simulation]
command = '''awk -v x={{x}} -v y={{y}} 'BEGIN { printf "f = %.17g", 10 + (exp(x)-2)^4 + (y*y-x)^4 }' '''
[solver]
batch = 1
worthwhile = '5%'
)toml");
  const Json early = run("sextant run flat.toml --json").json();
  EXPECT_EQ(early["reason"], "converged");
  EXPECT_THAT(early["explanation"].get<std::string>(), HasSubstr("than is worthwhile"));
  EXPECT_LT(early["best"]["objective"].get<double>(), 10.5);
  edit("flat.toml", "/worthwhile/d");
  const Json late = run("sextant run flat.toml --json").json();
  EXPECT_EQ(late["reason"], "converged");
  EXPECT_GT(late["evaluations"], early["evaluations"]);
  EXPECT_LT(late["best"]["objective"].get<double>(), 10.001);
}

TEST_F(Budgets, StatusTellsVerifyingFromSearching) {
  undisturbed_points();
  const Json calm = run("cd calm && sextant export hs71 --format json").json();
  const auto last_test = std::find_if(calm.rbegin(), calm.rend(), [](const Json& each) {
    return each["purpose"] == "verification";
  });
  ASSERT_NE(last_test, calm.rend());
  hook(fmt::format(R"sh(case $id in 2 | {}) touch "$home/at$id"; await "go$id" ;; esac)sh",
                   last_test->at("id").get<int>()));
  Program& client = start("sextant run hs71.toml --workers 2");
  ASSERT_TRUE(await_file("at2"));
  EXPECT_EQ(status("hs71")["phase"], "searching");
  write("go2", "");
  ASSERT_TRUE(await_file("at" + last_test->at("id").dump()));
  EXPECT_EQ(status("hs71")["phase"], "verifying");
  EXPECT_THAT(must("sextant status hs71"), ContainsRegex("phase +verifying"));
  EXPECT_TRUE(eventually([&] { return client.error().find("  verifying") != std::string::npos; }));
}

TEST_F(Budgets, TheProgressLineShowsTheSearchMovingWhileTheBestStandsStill) {
  // The imported design is feasible, and the first step misses the sphere.
  write("best.csv", "a,b,c,d,f,product,squares\n2,4,4,2,44,64,40\n");
  campaign({.solver = "batch = 1"});
  must("sextant import hs71.toml best.csv && sextant import hs71.toml best.csv --dir trial");
  must("sextant run hs71.toml --dir trial");
  const Json trial = run("sextant export hs71 --format json --dir trial").json();
  const auto step = std::adjacent_find(trial.begin(), trial.end(), [](auto& one, auto& next) {
    return one["purpose"] == "step" && next["purpose"] != "verification";
  });
  ASSERT_NE(step, trial.end());
  hook(fmt::format(R"sh([ "$id" -le {} ] || {{ touch "$home/after"; await never; }})sh",
                   step->at("id").get<int>()));
  Program& client = start("sextant run hs71.toml --workers 1");
  ASSERT_TRUE(await_file("after"));
  EXPECT_EQ(status("hs71")["latest_step"]["objective"], step->at("objective"));
  EXPECT_THAT(must("sextant status hs71"), HasSubstr("searching; latest step: "));
  EXPECT_TRUE(eventually([&] {
    return ::testing::Value(client.error(), ContainsRegex(R"(best 44  step \S+ \(violation )"));
  }));
}

TEST_F(Budgets, ADesignThatJustMissesALimitIsNamedUntilATolerancePermitsIt) {
  campaign({.solver = "max_rounds = 1"});
  edit("hs71.toml", R"(s/minimize = "f"/maximize = "-f"/)");
  write("earlier.csv", "a,b,c,d,f,product,squares\n2,2,2,2,14.17,30,40\n3,3,3,3,8.86,24.9675,40\n");
  must("sextant import hs71.toml earlier.csv");
  const Json near = status("hs71")["nearly_feasible"];
  EXPECT_EQ(near["variables"]["a"], 3);
  EXPECT_NEAR(near["gain"].get<double>(), 5.31, 1e-9);
  ASSERT_EQ(near["misses"].size(), 1);
  EXPECT_EQ(near["misses"][0]["constraint"], "volume");
  EXPECT_NEAR(near["misses"][0]["share"].get<double>(), 0.0013, 1e-9);
  EXPECT_EQ(run("sextant best hs71 --json").json()["nearly_feasible"], near);
  for (const std::string command :
       {"status hs71", "best hs71", "report hs71 -o -", "run hs71.toml"}) {
    EXPECT_THAT(must("sextant " + command + " | tr -s ' \\n' ' '"),
                AllOf(HasSubstr("Nearly feasible: evaluation 2"), HasSubstr("-8.86, 37.5% better"),
                      ContainsRegex(R"(misses volume by 0.03[23] \(0.13%\))")));
  }
  edit("hs71.toml", R"(s/"product >= 25"/{ require = "product >= 25", tolerance = 0.04 }/)");
  const Json edited = run("sextant run hs71.toml --json").json();
  EXPECT_EQ(edited["best"]["id"], 2);
  EXPECT_TRUE(edited.at("nearly_feasible").is_null());
}

}  // namespace
}  // namespace sextant
