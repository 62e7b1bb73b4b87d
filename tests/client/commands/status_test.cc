#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

// With the limit s, the least cost is 2 s^2 / 3, whose slope at 3 is 4.
TEST(Best, GivesTheAnalyticMultiplierAndSensitivities) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  const Finished run = sandbox.run("sextant run bowl.toml");
  for (const char* words :
       {"bowl: converged", "folder: .*runs/bowl/", "enough +>= 3 +lowering it", "Next"}) {
    EXPECT_THAT(run, exits_saying(0, words));
  }
  const Json best = sandbox.run("sextant best bowl --json").json();
  EXPECT_NEAR(best["active"][0]["multiplier"].get<double>(), 4, 0.1);
  const Json& slopes = best["sensitivities"]["outputs"];
  EXPECT_NEAR(slopes["cost"]["x"].get<double>(), 2 * best["variables"]["x"].get<double>(), 0.1);
  EXPECT_NEAR(slopes["sum"]["y"].get<double>(), 1, 1e-3);
  EXPECT_NEAR(best["expected_gain"].get<double>(), 0, 1e-2);
}

TEST(Best, LeavesOutWhatOnePointCannotShow) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  sandbox.write("one.csv", "x,y,cost,sum\n1,1,3,2\n");
  sandbox.must("sextant import bowl.toml one.csv");
  const Finished best = sandbox.run("sextant best bowl --json");
  EXPECT_EQ(best.status, 3);
  EXPECT_EQ(best.json()["constraints"]["enough"]["state"], "violated");
  EXPECT_TRUE(best.json()["sensitivities"]["objective"].is_null());
  EXPECT_FALSE(best.json()["omissions"].empty());
}

TEST(Watch, FollowsACampaignThatCanBeReportedOnMeanwhileAndNotifiesAtItsEnd) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign(R"(command = '''
      until [ $SEXTANT_EVALUATION -lt 3 ] || [ -e "$SEXTANT_CAMPAIGN_DIR/go" ]; do sleep 0.05; done
      echo cost = {{x^2 + 2*y^2}}; echo sum = {{x + y}}'''
      [notify]
      command = 'echo $SEXTANT_CAMPAIGN $SEXTANT_STATE $SEXTANT_REASON $SEXTANT_FEASIBLE >> told')"));
  sandbox.start_coordinator();
  sandbox.start_worker();
  sandbox.must("sextant submit bowl.toml");
  Program& watch = sandbox.start("sextant watch bowl --interval 0.1");
  ASSERT_TRUE(
      eventually([&] { return watch.output().find("after 2 simulations") != std::string::npos; }));
  EXPECT_THAT(sandbox.must("sextant report bowl -o -"),
              testing::HasSubstr("Running, after 2 simulations"));

  sandbox.write("go", "");
  const Finished watched = watch.wait();
  EXPECT_THAT(watched, exits_saying(0, "bowl: converged"));
  EXPECT_THAT(watched.output, testing::Not(testing::HasSubstr("\x1B")));
  ASSERT_TRUE(eventually([&] { return !sandbox.lines("told").empty(); }));
  EXPECT_THAT(sandbox.lines("told"), testing::ElementsAre("bowl finished converged true"));
}

TEST(Status, HasColourOnlyOnATerminalThatWantsIt) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  sandbox.must("sextant run bowl.toml");
  const auto on_terminal = [&](const std::string& variables) {
    return sandbox.must("TERM=xterm " + variables + " script -qec 'sextant status bowl' /dev/null");
  };
  EXPECT_THAT(on_terminal("NO_COLOR="), testing::HasSubstr("\x1B[1;32mbowl: converged"));
  EXPECT_THAT(on_terminal("NO_COLOR=1"), testing::Not(testing::HasSubstr("\x1B")));
  EXPECT_THAT(sandbox.must("sextant list"), testing::ContainsRegex("bowl +finished: converged"));
  EXPECT_THAT(sandbox.run("sextant status bolw"), exits_saying(2, "bowl"));
}

}  // namespace
}  // namespace sextant
