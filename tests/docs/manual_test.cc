// The manual and the help say what the programs do.
#include <re2/re2.h>

#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

std::string source_file(const std::string& name) {
  return read_file(std::filesystem::path(SEXTANT_SOURCE_DIR) / name);
}

std::vector<std::string> all_matches(const std::string& text, const char* pattern) {
  const RE2 compiled(pattern);
  std::vector<std::string> matches;
  re2::StringPiece rest(text);
  for (std::string match; RE2::FindAndConsume(&rest, compiled, &match);) matches.push_back(match);
  return matches;
}

TEST(Manual, AndHelpCoverEveryCommand) {
  Sandbox sandbox;
  const std::vector<std::string> commands =
      all_matches(sandbox.must("sextant --help"), R"(\n  ([a-z][a-z-]+)  )");
  ASSERT_GE(commands.size(), 20);
  const std::string manual = source_file("docs/commands.md");
  for (const std::string& command : commands) {
    EXPECT_THAT(sandbox.must("sextant " + command + " --help"),
                testing::ContainsRegex("Example:\n.*sextant " + command));
    EXPECT_THAT(manual, testing::HasSubstr("`sextant " + command));
  }
}

TEST(Manual, FirstCampaignRunsAsWritten) {
  Sandbox sandbox;
  std::string script = "set -e\n";
  for (const std::string& block :
       all_matches(source_file("docs/first-campaign.md"), R"((?s)```sh\n(.*?)```)")) {
    script += block;
  }
  sandbox.write("tutorial.sh", script);
  EXPECT_THAT(sandbox.run("TMPDIR=$PWD sh tutorial.sh"), exits_saying(0, "can: converged"));
  EXPECT_TRUE(sandbox.has("can/can.html"));
}

TEST(Manual, ApiScriptSubmitsAndFollowsACampaign) {
  Sandbox sandbox;
  const std::string manual = source_file("docs/api.md");
  const std::vector<std::string> scripts = all_matches(manual, R"((?s)```python\n(.*?)```)");
  ASSERT_EQ(scripts.size(), 1);
  sandbox.write("follow.py", scripts.front());
  sandbox.set_variable("PROTO", SEXTANT_SOURCE_DIR "/proto");
  sandbox.must(all_matches(manual, R"((?s)```sh\n(protoc.*?[^\\])\n)").at(0));
  sandbox.start_coordinator();
  sandbox.start_worker();
  EXPECT_THAT(sandbox.run("/usr/bin/python3 follow.py sextant-data/client.access"),
              exits_saying(0, "converged\n$"));
  EXPECT_NEAR(sandbox.status("bowl")["best"]["variables"]["x"].get<double>(), 1, 1e-2);
}

}  // namespace
}  // namespace sextant
