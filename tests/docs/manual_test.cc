// The manual and the help say what the programs do.
#include <re2/re2.h>

#include <set>

#include "common/text/strings.h"
#include "tests/client/commands/campaigns.h"
#include "tests/harness/checkout.h"

namespace sextant {
namespace {

std::string source_file(const std::string& name) {
  return read_file(source_path(name));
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

/// As GitHub makes them from a page's headings.
std::set<std::string> anchors_of(const std::string& page) {
  std::set<std::string> anchors;
  for (std::string heading : all_matches(page, R"((?m)^#+ (.*)$)")) {
    RE2::GlobalReplace(&heading, R"([^\w -])", "");
    std::ranges::replace(heading, ' ', '-');
    anchors.insert(lower_case(heading));
  }
  return anchors;
}

TEST(Manual, HasNoBrokenLink) {
  const std::filesystem::path root = source_path();
  std::vector<std::filesystem::path> pages = {root / "README.md", root / "CONTRIBUTING.md"};
  for (const char* folder : {"docs", "examples"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root / folder)) {
      if (entry.path().extension() == ".md") pages.push_back(entry.path());
    }
  }
  int links = 0;
  for (const std::filesystem::path& page : pages) {
    for (const std::string& link : all_matches(read_file(page), R"(\]\(([\w./#-]+)\))")) {
      const std::vector<std::string_view> parts = split(link, '#');
      const std::filesystem::path target = parts[0].empty() ? page : page.parent_path() / parts[0];
      const bool leads_somewhere =
          exists(target) &&
          (parts.size() == 1 || anchors_of(read_file(target)).contains(std::string(parts[1])));
      EXPECT_TRUE(leads_somewhere) << page << " links to " << link;
      ++links;
    }
  }
  EXPECT_GT(links, std::ssize(pages));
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

TEST(Manual, ReadmeRunsAsWritten) {
  Sandbox sandbox;
  sandbox.write(
      "readme.sh",
      "set -e\n" + all_matches(source_file("README.md"), R"((?s)```sh\n(export .*?)```)").at(0));
  EXPECT_THAT(sandbox.run("sh readme.sh"), exits_saying(0, "Yield"));
  EXPECT_TRUE(sandbox.has("can/can.html"));
}

TEST(Manual, ProjectRunsAsWrittenAndGivesItsFigures) {
  Sandbox sandbox;
  std::string script = "set -e\ncp \"$EXAMPLE\"/wingbox.* .\n";
  for (const std::string& block :
       all_matches(source_file("docs/project.md"), R"((?s)```sh\n(.*?)```)"))
    script += block;
  sandbox.write("project.sh", script);
  sandbox.set_variable("EXAMPLE", source_path("examples/wingbox"));
  const Finished project = sandbox.start("env TMPDIR=. sh project.sh").wait(4 * kTestTimeout);
  ASSERT_EQ(project.status, 0) << project;

  const Json history = Json::parse(sandbox.must("sextant history wingbox --json"));
  ASSERT_EQ(history.size(), 4);
  EXPECT_NEAR(history[0]["best"]["objective"].get<double>(), 22.0, 0.15);
  EXPECT_NEAR(history[1]["best"]["objective"].get<double>(), 23.5, 0.15);
  const Json best = Json::parse(sandbox.must("sextant best wingbox --json"));
  EXPECT_EQ(best["tags"], Json::array({"released"}));
  EXPECT_NEAR(best["objective"].get<double>(), 23.8, 0.15);
  EXPECT_LT(std::stod(all_matches(project.output, R"(Yield (\S+)%)").at(0)), 20.0);
  EXPECT_GT(best["scatter"]["yield"], 0.98);
  // A model's misfit at the far designs of the sample must not pass for noise.
  const std::vector<std::string> noise = all_matches(project.output, R"(noise: (\S+) kg in mass)");
  for (const std::string& each : noise) EXPECT_LT(std::stod(each), 1e-3);
  EXPECT_THAT(project.output, ::testing::HasSubstr("front 1"));
  EXPECT_EQ(sandbox.must("cat wingbox.toml wingbox.py"),
            sandbox.must("cd released && cat wingbox.toml wingbox.py"));
  EXPECT_EQ(sandbox.must("grep -c '<img' wingbox.html"), "2\n");
}

TEST(Manual, ApiScriptSubmitsAndFollowsACampaign) {
  Sandbox sandbox;
  const std::string manual = source_file("docs/api.md");
  const std::vector<std::string> scripts = all_matches(manual, R"((?s)```python\n(.*?)```)");
  ASSERT_EQ(scripts.size(), 1);
  sandbox.write("follow.py", scripts.front());
  sandbox.set_variable("PROTO", source_path("proto"));
  sandbox.must(all_matches(manual, R"((?s)```sh\n(protoc.*?[^\\])\n)").at(0));
  sandbox.start_coordinator();
  sandbox.start_worker();
  EXPECT_THAT(sandbox.run("/usr/bin/python3 follow.py sextant-data/client.access"),
              exits_saying(0, "converged\n$"));
  EXPECT_NEAR(sandbox.status("bowl")["best"]["variables"]["x"].get<double>(), 1, 1e-2);
}

}  // namespace
}  // namespace sextant
