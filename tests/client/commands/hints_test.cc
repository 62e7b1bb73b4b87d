// A command that Sextant suggests works as it is printed.
#include "client/connection/location.h"
#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

TEST(Hints, GetTheOptionsOfTheCommandThatPrintsThem) {
  const Location location{.folder = "/my state", .access = "/key"};
  EXPECT_EQ(location.in_commands_of(
                "use `sextant retry wing`, or `sextantd`, not a 'sextant run' or `time`"),
            "use `sextant retry wing --dir '/my state' --access /key`, or `sextantd --dir '/my "
            "state'`, not a 'sextant run' or `time`");
}

TEST(Hints, WorkAsTheyArePrinted) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  sandbox.must("sed -i 's/^batch = 2/max_evaluations = 3/' bowl.toml");
  const std::string advice =
      sandbox.run("sextant run bowl.toml --dir elsewhere --json").json()["advice"];
  const std::string hint = advice.substr(advice.find('`') + 1);
  sandbox.must(hint.substr(0, hint.find('`')));
  EXPECT_EQ(sandbox.run("sextant status bowl --dir elsewhere --json").json()["max_evaluations"], 6);
  EXPECT_THAT(sandbox.run("sextant delete bowl --yes --dir elsewhere"),
              exits_saying(2, "sextant cancel --dir '.*/elsewhere'"));
}

TEST(Status, SaysThatNothingRunsWithoutAWorker) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  sandbox.start_coordinator();
  sandbox.must("sextant submit bowl.toml");
  const Json wait = sandbox.status("bowl")["wait"];
  EXPECT_THAT(wait["cause"].get<std::string>(), testing::HasSubstr("no worker is connected"));
  EXPECT_EQ(wait["waiting_helps"], false);
}

TEST(Drivers, ThatWorkUnderDakotaAndNomadWorkHere) {
  Sandbox sandbox;
  const auto check = [&](const std::string& protocol, const std::string& script) {
    sandbox.write("driver", "#!/bin/sh\n" + script + "\n");
    sandbox.write(
        "bowl.toml",
        bowl_campaign("command = './driver'\nfiles = ['driver']\nprotocol = '" + protocol + "'"));
    sandbox.must("sed -i 's/^batch = 2/max_evaluations = 1/' bowl.toml");
    const int failed = sandbox.run("sextant run bowl.toml --fresh --json").json()["failed"];
    const Finished checked = sandbox.run("sextant check bowl.toml --in .");
    EXPECT_EQ(checked.status, failed) << script;
    return checked;
  };
  EXPECT_THAT(check("dakota", "echo 48 8 >$2; exit 1"), exits_saying(0, "Ready"));
  EXPECT_THAT(check("dakota", "echo 48 8 >$2; exit 255"), exits_saying(1, "status 255"));
  EXPECT_THAT(check("dakota", "echo 48 8 >$2; kill -KILL $$"), exits_saying(1, "137|signal"));
  EXPECT_THAT(check("dakota", "exit 3"), exits_saying(1, "status 3"));
  EXPECT_THAT(check("nomad", "echo 48 8; echo done in 3 s"), exits_saying(0, "Ready"));
  EXPECT_THAT(check("nomad", "echo 48 8 3"), exits_saying(1, "more values"));
}

}  // namespace
}  // namespace sextant
