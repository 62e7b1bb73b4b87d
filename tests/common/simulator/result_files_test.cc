#include "common/simulator/result_files.h"

#include "common/simulator/run_folder.h"
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

TEST(Wildcards, MatchInAnyPartAndLeaveOutWhatIsNoResult) {
  const WrittenFiles files = {{"run2/t900.log", "drag = 1\n"}, {"run2/t1000.log", "drag = 2\n"},
                              {"run10/t5.log", "drag = 3\n"},  {"run10/.t6.log", "drag = 9\n"},
                              {"a.log", "drag = 4\n"},         {"stdout.log", "drag = 9\n"}};
  EXPECT_THAT(from_entry("file = 'run2/*'", files), has_drag(2));
  EXPECT_THAT(from_entry("file = 'run*/*.log'", files), has_drag(3));
  EXPECT_THAT(from_entry("file = '*.log'", files), has_drag(4));
  EXPECT_THAT(from_entry("file = '*.json', take = 'max'",
                         {{"1.json", R"({"drag": 7})"}, {"2.json", R"({"drag": 5})"}}),
              has_drag(7));
  EXPECT_THAT(results_of("fail_if = [{ file = 'run*/*', pattern = '= 3' }]", files),
              fails_with("run10/t5.log, line 1"));
}

TEST(Wildcards, GoOnAfterARowThatTheEndOfAJobCut) {
  const std::string entry = "file = '*/c.dat', column = 'Cd', take = 'mean'";
  const std::string cut = "# t Cd Cl\n1 4 0\n2 1";
  EXPECT_THAT(from_entry(entry, {{"0/c.dat", cut}, {"1/c.dat", "# t Cd Cl\n2 2 0\n"}}),
              has_drag(3));
  EXPECT_THAT(from_entry(entry, {{"0/c.dat", cut}, {"1/c.dat", "# t Cd Cl\n"}}),
              fails_with("cut short"));
}

TEST(Wildcards, NeverMatchAnInput) {
  ScratchFolder folder;
  folder.write("case/mesh.dat", "mesh");
  folder.write("case/post/5000/c.dat", "from a run by hand");
  const auto spec_reading = [&](const std::string& files, const std::string& pattern) {
    return spec_from_toml(
        folder,
        drag_campaign("files = ['" + files + "']\n[outputs]\ndrag = { file = '" + pattern + "' }"));
  };
  std::vector<std::string> sent;
  const v1::CampaignSpec spec = spec_reading("case", "case/post/*/c.dat");
  for (const v1::InputFile& file : spec.files()) sent.push_back(file.path());
  EXPECT_THAT(sent, testing::ElementsAre("case", "case/mesh.dat", "case/post", "case/post/5000"));
  EXPECT_THAT([&] { spec_reading("case/mesh.dat", "case/*.dat"); },
              testing::ThrowsMessage<CampaignFileError>(testing::HasSubstr("narrow that pattern")));
}

TEST(Wildcards, TakeFromAnEarlierAttemptOnlyWhatComesBeforeTheRestart) {
  const v1::CampaignSpec spec = spec_from_toml(
      drag_campaign("restartable = true\n[outputs]\ndrag = { file = 'post/*/c', take = 'mean' }"));
  ScratchFolder folder;
  const auto begin_attempt = [&](int attempt) {
    std::ignore = prepare_run_folder(
        first_case(spec), {.attempt = attempt, .point = {1, 2}, .folder = folder.path()});
  };
  const auto results = [&] { return read_results(first_case(spec), run_files_in(folder.path())); };
  folder.write("post/0/c", "drag = 1\n");
  folder.write("post/900/c", "drag = 100\n");
  begin_attempt(2);
  EXPECT_THAT(results(), fails_with("did not write post/*/c"));
  folder.write("post/500/c", "drag = 2\n");
  EXPECT_THAT(results(), has_drag(1.5));
  begin_attempt(3);
  folder.write("post/1000/c", "drag = 6\n");
  EXPECT_THAT(results(), has_drag(3));
}

TEST(AMissingFile, NamesTheNearestThatWasWritten) {
  const WrittenFiles files = {{"post/forces/0/force.dat", ""}};
  EXPECT_THAT(from_entry("file = 'post/forces/*/forces.dat'", files),
              fails_with("did you mean 'post/forces/0/force.dat'"));
  EXPECT_THAT(from_entry("file = 'post/lift/*'", files), fails_with("'post' has forces"));
}

TEST(AFileAboveTheLimit, IsRefusedUnreadAndOnlyIfItIsNeeded) {
  ScratchFolder folder;
  // It is sparse, and takes no room on the disk.
  std::filesystem::resize_file(folder.write("stdout.log", "drag = 1\n"), kMostBytesToRead + 1);
  const auto results = [&](const std::string& lines) {
    return read_results(first_case(spec_from_toml(drag_campaign(lines))),
                        run_files_in(folder.path()));
  };
  EXPECT_THAT(results(""), fails_with("stdout has 16.0 GiB, and the limit is 16 GiB"));
  EXPECT_THAT(results("[outputs]\ndrag = { column = 2 }"), fails_with("the limit is 16 GiB"));
  folder.write("results.json", R"({"drag": 2})");
  EXPECT_THAT(results(""), has_drag(2));
}

}  // namespace
}  // namespace sextant
