// Every command says the same of failed values, failing regions, flags and interrupted runs.
#include <csignal>

#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

/// With one blank for each run of blanks and line ends, as the pages break lines anywhere.
std::string on_one_line(Sandbox& sandbox, const std::string& command) {
  return sandbox.must("{ " + command + "; } 2>&1 | tr -s ' \\n' ' '");
}

/// The awk program sets the outputs that it prints from x and y.
std::string plane_campaign(const std::string& tables, const std::string& program) {
  return "name = 'plane'\n[variables]\nx = { start = 4, min = 0, max = 10 }\n"
         "y = { start = 1, min = 0, max = 10 }\n" +
         tables +
         "\n[simulation]\ncommand = '''awk -v x={{x}} -v y={{y}} -v id=$SEXTANT_EVALUATION "
         "-v attempt=$SEXTANT_ATTEMPT 'BEGIN { OFMT = \"%.17g\"; " +
         program + " }' '''\n";
}

TEST(FailureValue, IsAFailureInEveryCommand) {
  Sandbox sandbox;
  // Maximized and scaled, so that it would be the best, and no longer looks like 1e20.
  sandbox.write("plane.toml",
                plane_campaign("[objective]\nmaximize = 'lift / 3000'\n[solver]\nbatch = 1",
                               "print \"lift =\", id == 3 ? 1e20 : 9 - (x - 3)^2 - (y - 2)^2"));
  const Json result = sandbox.run("sextant run plane.toml --json").json();
  EXPECT_EQ(result["failed"], 1);
  EXPECT_NEAR(result["best"]["outputs"]["lift"].get<double>(), 9, 1e-3);
  for (const char* command :
       {"status plane", "logs plane 3", "export plane", "report plane -o -"}) {
    EXPECT_THAT(on_one_line(sandbox, std::string("sextant ") + command),
                ContainsRegex("lift.{1,30} is 1e.20, which stands for a failure"))
        << command;
  }
  EXPECT_EQ(sandbox.evaluations("plane")[2]["status"], "failed");
  EXPECT_TRUE(sandbox.evaluations("plane")[2]["objective"].is_null());

  sandbox.write("old.csv", "x,y,lift\n1,1,9.99e99\n2,1,-2.5e21\n");
  EXPECT_THAT(sandbox.must("sextant import plane.toml old.csv --dry-run"),
              AllOf(HasSubstr("1,0,failed"), HasSubstr("2,0,ok")));
  sandbox.must("sextant import plane.toml old.csv");
  EXPECT_EQ(sandbox.status("plane")["best"]["id"], result["best"]["id"]);
}

TEST(FailureValue, FailsCheckAndIsTriedAgainUnderRetries) {
  Sandbox sandbox;
  sandbox.write("plane.toml",
                plane_campaign("[objective]\nminimize = 'cost'\n[solver]\nmax_evaluations = 3",
                               "print \"cost =\", attempt == 1 ? 3.40282e38 : x + y") +
                    "retries = 1\n");
  EXPECT_THAT(sandbox.run("sextant check plane.toml --in ."), exits_saying(1, "is 3.40282e.38"));
  EXPECT_EQ(sandbox.run("sextant run plane.toml --json").json()["failed"], 0);
}

TEST(FailingRegion, DoesNotPauseACampaignThoughABrokenSimulatorDoes) {
  Sandbox sandbox;
  sandbox.write("plane.toml",
                plane_campaign("[objective]\nminimize = 'cost'\n[solver]\nmethod = 'mads'\n"
                               "batch = 4\nmax_evaluations = 30",
                               "if (id > 30 || (x - 4)^2 + (y - 1)^2 > 1e-12) exit 1; "
                               "print \"cost =\", x + y"));
  const Json in_region = sandbox.run("sextant run plane.toml --json").json();
  EXPECT_EQ(in_region["reason"], "budget");
  EXPECT_GT(in_region["failed"], 20);

  sandbox.must("sextant resume plane --max-evaluations 200");
  const Json broken = sandbox.run("sextant run plane.toml --json").json();
  EXPECT_EQ(broken["reason"], "simulation_failing");
  EXPECT_LE(broken["evaluations"], 30 + 16);
  EXPECT_THAT(broken["explanation"].get<std::string>(), HasSubstr("status 1"));
}

TEST(DriverWithoutResponses, HasItsValuesNamedByCheckAndRun) {
  for (const std::string protocol : {"nomad", "dakota", "dakota-aprepro"}) {
    Sandbox sandbox;
    sandbox.write("driver", "#!/bin/sh\necho 8 48 >${2:-/dev/stdout}\n");
    const std::string simulation =
        "command = './driver'\nfiles = ['driver']\nprotocol = '" + protocol + "'\n";
    sandbox.write("bowl.toml", bowl_campaign(simulation));
    const auto names_them = HasSubstr("value 1 for cost (the objective) and value 2 for sum");
    EXPECT_THAT(on_one_line(sandbox, "sextant check bowl.toml --in ."),
                AllOf(names_them, ContainsRegex("cost 8.0 [a-z.]+, line 1, value 1")));
    EXPECT_THAT(on_one_line(sandbox, "sextant run bowl.toml --json >/dev/null"), names_them);

    sandbox.write("bowl.toml", bowl_campaign(simulation + "responses = ['sum', 'cost']"));
    EXPECT_THAT(on_one_line(sandbox, "sextant check bowl.toml --in ."),
                AllOf(Not(HasSubstr("Note")), ContainsRegex("cost 48.0 [a-z.]+, line 1, value 2")));
  }
}

TEST(KilledRun, IsShownAsInterruptedWithTheWayToGoOn) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign(R"(command = '''
      cd "$SEXTANT_CAMPAIGN_DIR"
      until [ $SEXTANT_EVALUATION -lt 3 ] || [ -e go ]; do touch held; sleep 0.05; done
      echo cost = {{x^2 + 2*y^2}}; echo sum = {{x + y}}''')"));
  Program& run = sandbox.start("sextant run bowl.toml");
  ASSERT_TRUE(eventually([&] { return sandbox.has("held"); }));
  run.end_with(SIGKILL);
  ASSERT_TRUE(eventually([&] { return sandbox.processes().empty(); }));

  for (const char* command :
       {"list", "status bowl", "watch bowl", "best bowl", "report bowl -o -"}) {
    EXPECT_THAT(on_one_line(sandbox, std::string("sextant ") + command),
                AllOf(ContainsRegex("[Ii]nterrupted"), ContainsRegex("[Nn]o coordinator runs"),
                      HasSubstr("sextant run bowl.toml"), Not(ContainsRegex("Running[ ,]"))))
        << command;
  }
  EXPECT_EQ(sandbox.status("bowl")["state"], "running");
  EXPECT_EQ(sandbox.status("bowl")["live"], false);
  EXPECT_THAT(on_one_line(sandbox, "sextant resume bowl"),
              HasSubstr("bowl is ready to go on. No coordinator runs."));
  sandbox.write("go", "");
  expect_bowl_solved(sandbox.run("sextant run bowl.toml --json"));
}

TEST(Flags, AndClippedViolationsAreNoActiveLimits) {
  Sandbox sandbox;
  sandbox.write(
      "plane.toml",
      plane_campaign("[objective]\nminimize = 'cost'\n[constraints]\nmeshed = 'bad <= 0'\n"
                     "cool = 'excess <= 0'\nwide = 'span >= 3.5'\n[solver]\nbatch = 1",
                     "print \"cost =\", (x - 3)^2 + (y - 2)^2; print \"bad =\", (x > 8); "
                     "print \"excess =\", (y > 6 ? y - 6 : 0); print \"span =\", x"));
  sandbox.write("far.csv", "x,y,cost,bad,excess,span\n9,1,37,1,0,9\n4,7.5,31.25,0,1.5,4\n");
  sandbox.must("sextant run plane.toml && sextant import plane.toml far.csv");
  EXPECT_THAT(sandbox.must("sextant status plane"), HasSubstr("active: wide\n"));
  const Json best = sandbox.run("sextant best plane --json").json();
  ASSERT_EQ(best["active"].size(), 1);
  EXPECT_NEAR(best["active"][0]["multiplier"].get<double>(), 1, 0.05);
  EXPECT_EQ(best["constraints"]["meshed"]["state"], "satisfied");
  EXPECT_EQ(best["constraints"]["cool"]["state"], "satisfied");
  EXPECT_EQ(best["sensitivities"]["constraints"].size(), 1);
  EXPECT_EQ(best["sensitivities"]["outputs"].size(), 2);
}

TEST(IgnoredVariable, IsNamedAndNoOptimumIsClaimedInIt) {
  Sandbox sandbox;
  sandbox.write("plane.toml", plane_campaign("[objective]\nminimize = 'cost'\n[solver]\nbatch = 1",
                                             "print \"cost =\", (y - 1.7)^2 + 20"));
  sandbox.must("sextant run plane.toml");
  for (const char* command : {"status plane", "best plane", "report plane -o -"}) {
    EXPECT_THAT(on_one_line(sandbox, std::string("sextant ") + command),
                AllOf(HasSubstr("x had no effect"), HasSubstr("no optimum is claimed in it")))
        << command;
  }
  EXPECT_THAT(on_one_line(sandbox, "sextant best plane"),
              HasSubstr("x had no effect on any output"));
  const Json best = sandbox.run("sextant best plane --json").json();
  EXPECT_EQ(best["without_effect"], Json::array({"x"}));
  EXPECT_EQ(best["advice"], sandbox.status("plane")["advice"]);
}

}  // namespace
}  // namespace sextant
