#include "tests/client/commands/campaigns.h"
#include "tests/harness/mangling.h"

namespace sextant {
namespace {

TEST(Init, NeverOverwrites) {
  Sandbox sandbox;
  sandbox.write("simulate.sh", "mine");
  EXPECT_THAT(sandbox.run("sextant init"), exits_saying(2, "simulate.sh exists"));
  EXPECT_EQ(sandbox.must("cat simulate.sh; ls"), "minesimulate.sh\n");
}

TEST(Check, ShowsWhatWasRunAndReadAndStoresNothing) {
  Sandbox sandbox;
  sandbox.must("sextant init 'my can'");
  const Finished check =
      sandbox.run("LC_ALL=de_DE.UTF-8 sextant check 'my can/campaign.toml' --in .");
  for (const char* words : {"folder: .*sextant-check", "command: ./simulate.sh 2.5 12.0", "time: ",
                            "volume +235.619[0-9]* +stdout, line 2", "capacity[^\n]*violated"}) {
    EXPECT_THAT(check, exits_saying(0, words));
  }
  EXPECT_FALSE(sandbox.has("sextant-data"));
}

TEST(Check, ExplainsAFailure) {
  Sandbox sandbox;
  sandbox.write(
      "bowl.toml",
      bowl_campaign("command = 'echo Cost = 1; echo sum = 2; echo no licence >&2; exit 7'"));
  const Finished check = sandbox.run("sextant check bowl.toml --in .");
  for (const char* words :
       {"status 7", "stderr\n +no licence", "cost +MISSING +is it 'Cost'", "sum +2.0"}) {
    EXPECT_THAT(check, exits_saying(1, words));
  }
}

TEST(Check, SaysWhatIsWrongWithAScript) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign("command = './run.sh'\nfiles = ['run.sh']"));
  sandbox.write("run.sh", with_crlf("#!/bin/sh\necho cost = 1\n"));
  EXPECT_THAT(sandbox.run("sextant check bowl.toml --in . --json"), exits_saying(1, "CRLF"));
  EXPECT_THAT(sandbox.run("chmod -x run.sh; sextant run bowl.toml --json"),
              exits_saying(3, "no run bit"));
}

TEST(Check, EstimatesNoiseFromRepeats) {
  Sandbox sandbox;
  sandbox.write("bowl.toml",
                bowl_campaign("command = 'echo cost = 100$SEXTANT_EVALUATION; echo sum = 0.1'"));
  EXPECT_EQ(sandbox.run("sextant check bowl.toml --in . --repeat 3 --json").json()["noise"],
            (Json{{"cost", 1.0}, {"sum", 0.0}}));
}

TEST(CampaignMistakes, ExitWithTwoBeforeAnythingIsStored) {
  Sandbox sandbox;
  sandbox.write("bowl.toml", bowl_campaign("comand = 'true'"));
  for (const std::string command : {"run", "check", "submit"}) {
    EXPECT_THAT(sandbox.run("sextant " + command + " bowl.toml"),
                exits_saying(2, "bowl.toml:12: simulation.comand: .*did you mean 'command'"));
  }
  EXPECT_FALSE(sandbox.has("sextant-data"));
}

TEST(Names, WorkInAnyScript) {
  Sandbox sandbox;
  sandbox.write("翼 1.toml", as_utf16("variables.длина = 3\nobjective.minimize = 'σ'\n"
                                      "simulation.command = 'echo σ = {{(длина - 1)^2}}'\n"));
  EXPECT_NEAR(sandbox.run("sextant run '翼 1.toml' --json")
                  .json()["best"]["variables"]["длина"]
                  .get<double>(),
              1, 1e-2);
  EXPECT_THAT(sandbox.must("sextant export '翼 1'"),
              testing::StartsWith("id,round,status,длина,σ,"));
}

}  // namespace
}  // namespace sextant
