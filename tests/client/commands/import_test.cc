#include <set>

#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

TEST(ImportCommand, GivesTheMethodResultsThatItDoesNotSimulateAgain) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  const Finished first = sandbox.run("sextant run bowl.toml --dir first --json");
  expect_bowl_solved(first);
  const int count = first.json()["evaluations"];
  sandbox.must("sextant export bowl --dir first --format csv > bowl.csv");

  EXPECT_EQ(sandbox.run("sextant import bowl.toml bowl.csv --json").json()["added"], count);
  EXPECT_EQ(sandbox.run("sextant import bowl.toml bowl.csv --json").json()["added"], 0);
  EXPECT_EQ(sandbox.status("bowl")["best"]["variables"], first.json()["best"]["variables"]);

  const Finished second = sandbox.run("sextant run bowl.toml --json");
  expect_bowl_solved(second);
  EXPECT_LT(second.json()["evaluations"], count);
  std::set<Json> points;
  for (const Json& evaluation : sandbox.evaluations("bowl")) {
    EXPECT_TRUE(points.insert(evaluation["variables"]).second) << evaluation;
  }
}

TEST(ImportCommand, TakesAllOrNothing) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign());
  sandbox.write("old.csv", "x;y;cost;sum\n1;1;3;2\n2;3;22;1.250\n");
  EXPECT_THAT(sandbox.run("sextant import bowl.toml old.csv"),
              exits_saying(2, "old.csv, row 3: sum: .*ambiguous"));
  EXPECT_THAT(sandbox.run("sextant import bowl.toml old.csv --decimal comma --dry-run"),
              exits_saying(0, "2.0,3.0,22.0,1250.0"));
  EXPECT_EQ(sandbox.run("sextant list --json").json(), Json::array());
}

}  // namespace
}  // namespace sextant
