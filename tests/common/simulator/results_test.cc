#include "common/simulator/results.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/harness/mangling.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using testing::HasSubstr;
using WrittenFiles = std::map<std::string, std::string>;

Results results_of(const v1::CampaignSpec& spec, const WrittenFiles& files) {
  ScratchFolder folder;
  folder.write("stdout", "");
  for (const auto& [name, content] : files) folder.write(name, content);
  return read_results(spec, {folder.path(), folder.path() / "stdout", folder.path() / "stderr"});
}

Results results_of(const std::string& more_lines, const WrittenFiles& files) {
  return results_of(spec_from_toml(drag_campaign(more_lines)), files);
}

Results printed(const std::string& text) {
  return results_of("", {{"stdout", text}});
}

Results in_json(const std::string& text) {
  return results_of("", {{"results.json", text}});
}

/// `keys` say how `drag` is read from the file.
Results located(const std::string& keys, const std::string& content) {
  return results_of("[outputs]\ndrag = { file = 'out.dat', " + keys + " }", {{"out.dat", content}});
}

MATCHER_P(has_drag, value, "") {
  *result_listener << "failure: " << arg.failure
                   << ", outputs: " << testing::PrintToString(arg.outputs);
  return arg.failure.empty() && arg.outputs.at("drag") == value;
}

MATCHER_P(fails_with, words, "") {
  *result_listener << "failure: " << arg.failure
                   << ", outputs: " << testing::PrintToString(arg.outputs);
  return arg.failure.find(words) != std::string::npos;
}

TEST(PrintedLines, TheLastOfANameCountsAmongOtherText) {
  const Results results =
      printed("drag = 9\n\xFF\xFE noise\ndrag=1.5D0 N\nmax drag = 7\nlift = 2\nx = 1");
  EXPECT_EQ(results.outputs, (Outputs{{"drag", 1.5}, {"lift", 2}}));
  EXPECT_EQ(results.origins.at("drag"), "stdout, line 3");
}

TEST(PrintedLines, SurviveWindowsColoursAndProgressBars) {
  EXPECT_THAT(printed(as_utf16(with_crlf("solving\ndrag = 1.5\n"))), has_drag(1.5));
  EXPECT_THAT(printed("drag = 9\n\x1B[1;32mdrag = 1.5\x1B[0m\n"), has_drag(1.5));
  EXPECT_THAT(printed("10%\r99%\rdrag = 1.5"), has_drag(1.5));
  EXPECT_THAT(printed(std::string(5 << 20, '.') + "\ndrag = 1.5"), has_drag(1.5));
}

TEST(PrintedLines, ABadLastValueIsNotReplacedByAnEarlierOne) {
  EXPECT_THAT(printed("drag = 1\ndrag = NaN"), fails_with("line 2: 'NaN' is not finite"));
  EXPECT_THAT(printed("drag = 1\ndrag = ********"), fails_with("too wide"));
  EXPECT_THAT(printed("drag = 1\ndrag = 1,250.5"), fails_with("ambiguous"));
  EXPECT_THAT(printed("drag = 1\nlift = NaN"), has_drag(1));
}

TEST(PrintedLines, AMissingOutputNamesItsNearMiss) {
  EXPECT_THAT(printed("Drag = 1"), fails_with("'drag' is missing: did you mean 'Drag'"));
}

TEST(PrintedLines, NamesMatchHoweverTheirAccentsAreEncoded) {
  const Results results = results_of("[constraints]\nc = 'he\u0301 <= h\u00E9 + 1'",
                                     {{"stdout", "drag = 1\nhe\u0301 = 2"}});
  EXPECT_THAT(results, has_drag(1));
  EXPECT_EQ(results.outputs.at("h\u00E9"), 2);
}

TEST(PrintedLines, AFloodOfNamesLosesNoNeededOne) {
  std::string log;
  for (int i = 0; i < 10'000; ++i) log += "r" + std::to_string(i) + " = 1\n";
  const Results results = printed(log + "drag = 1.5");
  EXPECT_THAT(results, has_drag(1.5));
  EXPECT_LT(results.outputs.size(), 3000);
}

TEST(ResultsJson, IsReadAsSimulationsWriteIt) {
  const Results results = results_of(
      "", {{"stdout", "drag = 9"},
           {"results.json",
            "\xEF\xBB\xBF{\"drag\": 1.5D+00, \"a\": NaN, \"b\": -Infinity, // note\r\n"
            R"("c": {"d": "2"}, "ok": true, "mesh": "a, \"b\"", "e": [1], "f": null,})"}});
  EXPECT_EQ(results.outputs, (Outputs{{"drag", 1.5}, {"c.d", 2}, {"ok", 1}}));
}

TEST(ResultsJson, GivesTheCauseOfAFailure) {
  EXPECT_THAT(in_json(R"({"drag": NaN})"), fails_with("'NaN' is not finite"));
  EXPECT_THAT(in_json(R"({"drag": null})"), fails_with("not a number"));
  EXPECT_THAT(in_json("{\n\"drag\": 1,250.5}"), fails_with("line 2 is not valid JSON"));
  EXPECT_THAT(in_json(R"({"drag": 1.2)"), fails_with("cut off"));
  EXPECT_THAT(in_json(""), fails_with("is empty"));
  EXPECT_THAT(in_json(std::string(100'000, '[') + std::string(100'000, ']')),
              fails_with("no object"));
}

TEST(JsonPaths, LeadThroughObjectsAndArrays) {
  const std::string json = R"({"cases": [{"c d": 3}, {"c d": 5}, {"c d": 4}], "list": [7, 8]})";
  EXPECT_THAT(located("json = 'cases[0].c d'", json), has_drag(3));
  EXPECT_THAT(located(R"(json = '$.cases[-1]["c d"]')", json), has_drag(4));
  EXPECT_THAT(located("json = 'cases[*].c d', take = 'max'", json), has_drag(5));
  EXPECT_THAT(located("json = '/list'", json), has_drag(8));
  EXPECT_THAT(located("json = 'cases[3]'", json), fails_with("no such value"));
}

TEST(Patterns, TakeTheFirstLastLargestOrSmallestMatch) {
  const std::string log = with_crlf("CD 2\nCD 9\nCD -1\nCD 3\n");
  const std::string pattern = R"(pattern = '^CD (\S+)$')";
  EXPECT_THAT(located(pattern, log), has_drag(3));
  EXPECT_THAT(located(pattern + ", take = 'first'", log), has_drag(2));
  EXPECT_THAT(located(pattern + ", take = 'max'", log), has_drag(9));
  EXPECT_THAT(located(pattern + ", take = 'min'", log), has_drag(-1));
  EXPECT_THAT(located(pattern + ", take = 'max'", "CD ****\n" + log), fails_with("line 1"));
  EXPECT_THAT(located(pattern, "nothing"), fails_with("out.dat has no match"));
}

TEST(Patterns, ThatCutANumberAreRefused) {
  const std::vector<std::pair<std::string, std::string>> cuts = {
      {R"(CD ([\d.]+))", "CD 1.5E+08"}, {R"(CD ([\d.e+-]+))", "CD 1.5D+08"},
      {R"(CD (\d+))", "CD 1.5"},        {R"(CD ([\d.]+))", "CD 1,250.5"},
      {R"(CD\D*([\d.]+))", "CD -1.5"},  {R"(CD.*(\d+\.\d+))", "CD 12.5"}};
  for (const auto& [pattern, line] : cuts) {
    EXPECT_THAT(located("pattern = '" + pattern + "'", line), fails_with("takes only")) << pattern;
  }
  EXPECT_THAT(located("pattern = '^.{4}(.{4})'", "1.252.503.75"), has_drag(2.5));
  EXPECT_THAT(located("pattern = 'CD,([^,]+)'", "CD,1.5,2"), has_drag(1.5));
}

TEST(Patterns, SpanLinesAnywhereInALargeFile) {
  std::string log;
  constexpr int kSteps = 60'000;
  for (int i = 1; i <= kSteps; ++i)
    log += std::string(80, '-') + "\nstep\n" + std::to_string(1'000'000 + i) + "\n";
  const Results last = located(R"(pattern = '^step\n(\S+)')", log);
  EXPECT_THAT(last, has_drag(1'000'000 + kSteps));
  EXPECT_EQ(last.origins.at("drag"), "out.dat, line " + std::to_string(3 * kSteps));
  // A number that the end of a window had cut would be the smallest.
  EXPECT_THAT(located(R"(pattern = '^step\n(\S+)', take = 'min')", log), has_drag(1'000'001));
}

TEST(Columns, AreFoundByHeadingOrNumberInAnyKindOfTable) {
  for (const char* table :
       {"t,Cd\n1,0.7\n2,0.5\n", "Run 7\n\nt;Cd\ns;-\n1;0,7\n2;0,5\n;\n",
        "# t\tCd\n1\t0.7\n# restart\n2\t0.5\n", "\"t\",\"cd\",\n\"2\",\"0,5\",\n",
        "  t  Cd\n --- ---\n  1  0.7\n saving\n  2  5.0D-01\n mean 0.6\n"}) {
    EXPECT_THAT(located("column = 'Cd'", table), has_drag(0.5)) << table;
    EXPECT_THAT(located("column = 2", table), has_drag(0.5)) << table;
  }
  EXPECT_THAT(located("column = 'CD', take = 'max'", "case,Cd,CD\nup,9,2\ndown,9,1\n"),
              has_drag(2));
  EXPECT_THAT(located("column = 'Cd'", "n t Cd\n99 1 0.7\n** 2 0.5\n** step 3\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "Cd by time\nt Cd\n1 0.7\nt Cd\n2 0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.5\n\nx y z\n7 8 9\n"), has_drag(0.5));
}

TEST(Columns, WhoseCellsMayHaveSlippedAreRefused) {
  EXPECT_THAT(located("column = 'b'", "a b c\n1 2 3\n1.0-2.0 3.0\n"), fails_with("2 cells"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nbest 3 4\n"), fails_with("3 cells"));
  EXPECT_THAT(located("column = 'b'", "a b c\n1 2 3\n4 diverged\n"), fails_with("2 cells"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nb saved\n3 4\n"), fails_with("two columns"));
  EXPECT_THAT(located("column = 'b'", "a,b\n1,5,2,5\n"), fails_with("4 cells"));
  EXPECT_THAT(located("column = 'b'", "a,b\n1,2\n3,\n"), fails_with("empty"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nc d\n3 4\n"), fails_with("second table"));
  EXPECT_THAT(located("column = 'b'", "b,b\n1,2\n"), fails_with("two columns"));
  EXPECT_THAT(located("column = 'b'", "a b\n"), fails_with("no row under the heading"));
}

TEST(FailIf, CatchesASimulatorThatExitsWithZero) {
  const std::string signs = "fail_if = ['(?i)diverged', { file = 'log', pattern = '^ERROR' }]";
  EXPECT_THAT(results_of(signs, {{"stdout", "drag = 1"}, {"stderr", "a\nrun DIVERGED at 3\n"}}),
              fails_with("stderr, line 2: 'run DIVERGED at 3'"));
  EXPECT_THAT(results_of(signs, {{"log", "ERROR 5"}}), fails_with("log, line 1"));
  EXPECT_THAT(results_of(signs, {{"stdout", "drag = 1"}, {"log", "no ERROR"}}), has_drag(1));
}

TEST(DakotaResults, GoByOrderOrByLabel) {
  const auto dakota = [](const std::string& text) {
    return results_of("protocol = 'dakota'\n[constraints]\nup = 'lift >= 1'",
                      {{"results.out", text}});
  };
  EXPECT_EQ(dakota("1.5 obj_fn\n2\n[ 0 1 ]").outputs, (Outputs{{"drag", 1.5}, {"lift", 2}}));
  EXPECT_THAT(dakota("2 lift\n1.5 drag\n"), has_drag(1.5));
  EXPECT_THAT(dakota("2 lift\n1.5\n"), fails_with("contradict"));
  EXPECT_THAT(dakota("FAIL\n"), fails_with("the driver wrote 'FAIL'"));
  EXPECT_THAT(dakota("1.5\n"), fails_with("fewer values"));
  EXPECT_THAT(dakota("1 2 3\n"), fails_with("more values"));
  EXPECT_THAT(results_of("protocol = 'dakota'", {}), fails_with("did not write results.out"));
}

TEST(NomadOutput, IsOneNumberForEachResponse) {
  const auto nomad = [](const std::string& text) {
    return results_of("protocol = 'nomad'\nresponses = ['lift', 'drag']", {{"stdout", text}});
  };
  EXPECT_THAT(nomad("2 1.5\r\n"), has_drag(1.5));
  EXPECT_THAT(nomad("2\n"), fails_with("fewer values"));
  EXPECT_THAT(nomad("2 1.5 0\n"), fails_with("more values"));
  EXPECT_THAT(nomad("2 inf\n"), fails_with("not finite"));
  EXPECT_THAT(nomad("error 1.5\n"), fails_with("'error' is not a number"));
}

TEST(Diagnosis, NamesWhatIsWrongWithAScript) {
  ScratchFolder folder;
  const auto diagnosis = [&](const std::string& command, int exit_status) {
    return diagnose_exit(spec_from_toml(folder, drag_campaign("files = ['run.sh']", command)),
                         exit_status);
  };
  folder.write("run.sh", "echo drag = 1\n");
  EXPECT_THAT(diagnosis("./run.sh", 126), HasSubstr("chmod +x"));
  EXPECT_THAT(diagnosis("./other.sh", 127), HasSubstr("list it in `files`"));
  EXPECT_THAT(diagnosis("run.sh", 127), HasSubstr("write ./run.sh"));
  EXPECT_EQ(diagnosis("sh run.sh", 1), "");
  folder.write("run.sh", with_crlf("#!/bin/sh\necho drag = 1\n"));
  EXPECT_THAT(diagnosis("./run.sh", 127), HasSubstr("CRLF"));
}

}  // namespace
}  // namespace sextant
