// The files that real programs write, as they are and as other systems would save them.

#include <re2/re2.h>

#include "common/os/files.h"
#include "tests/common/simulator/read_outputs.h"
#include "tests/harness/checkout.h"
#include "tests/harness/mangling.h"

namespace sextant {
namespace {

struct SampleReading {
  std::string file;
  std::string keys;
  double value = 0.0;
};

std::vector<SampleReading> sample_readings() {
  return {
      {"shaped/md.log", "column = 'Pyy'", -0.52},
      {"shaped/md.log", "column = 5, take = 'max'", 0.22},
      {"shaped/md.log", "column = 2, take = 'first'", 1.44},
      {"shaped/md-two-runs.log", "column = 'Press'", 0.61},
      {"shaped/md-two-runs.log", "column = 'PotEng'", -6.77},
      {"shaped/md-two-runs.log", "column = 'Press', take = 'min', table = 'last'", -3.81},
      {"shaped/md-two-runs.log", "column = 'Press', take = 'mean', last = 2", 0.525},
      {"shaped/energy.xvg", "column = 2, take = 'first'", -4120.5},
      {"shaped/energy.xvg", "column = 2", -4133.25},
      {"shaped/forces.dat", "column = 2", 21.5},
      {"shaped/forces.dat", "column = 10", 3.25},
      {"shaped/static.f06", "column = 'T2', take = 'min'", -0.0031},
      {"shaped/static.f06", "column = 'POINT ID.'", 4},
      {"shaped/static.f06", "column = 3, take = 'max'", 0.00024},
      {"shaped/static.f06", "column = 'T2', take = 'mean'", -0.001675},
      {"lammps/log.lammps", "column = 'Pyy'", 5.0553822},
      {"lammps/log.lammps", "column = 'PotEng', take = 'min'", -6.773367},
      {"lammps/log.lammps", "column = 'press'", 5.950222},
      {"lammps/log.lammps", "column = 'Press', table = 1", -6.235311},
      {"lammps/log.lammps", "column = 'Temp', take = 'mean', last = '50%'", 1.6730154},
      {"lammps/log.lammps", "column = 4, take = 'max'", 6.5296602},
      {"lammps/log.lammps", "column = 2, table = 'last'", 1.5924003},
      {"lammps/averages.txt", "column = 'c_thermo_press'", 5.39771},
      {"lammps/rdf.txt", "column = 'c_rdf[3]'", 54.537},
      {"lammps/rdf.txt", "column = 3", 1.0634},
      {"gromacs/energy.xvg", "column = 2, take = 'first'", -9938.345703},
      {"gromacs/energy.xvg", "column = 'Kinetic En.'", 1670.039185},
      {"gromacs/energy.xvg", "column = 'Time'", 0.2},
      {"gromacs/energy.xvg", "column = 'Pressure', take = 'min'", -882.665039},
      {"gromacs/md.log", "column = 'Pressure (bar)'", -238.799},
      {"gromacs/md.log", "column = 'Temperature', take = 'min'", 307.083},
      {"openfoam/force.dat", "column = 'total_y'", 692.99554643},
      {"openfoam/force.dat", "column = 'viscous_z'", 0},
      {"openfoam/force.dat", "column = 5, take = 'first'", 0.43342421583},
      {"openfoam/coefficient.dat", "column = 'Cd'", 0.77585731677},
      {"openfoam/coefficient.dat", "column = 'Cd(f)'", 0.31862910374},
      {"openfoam/solverInfo.dat", "column = 'p_initial', take = 'min'", 0.07049591025},
      {"openfoam/fieldMinMax.dat", "column = 'max'", 13.919716138},
      {"openfoam/surfaceFieldValue.dat", "column = 'areaAverage(p)'", 6.9850365171},
      {"openfoam/U", "column = 5", 0.4928945305},
  };
}

std::string sample(const std::string& file) {
  return read_file(source_path("tests/common/simulator/samples/" + file));
}

std::string replaced(std::string text, const std::string& pattern, const std::string& by) {
  RE2::GlobalReplace(&text, pattern, by);
  return text;
}

std::map<std::string, std::string> saved_forms_of(const std::string& text) {
  return {{"as it is", text},
          {"CRLF", with_crlf(text)},
          {"CR", replaced(text, "\n", "\r")},
          {"no last line end", text.substr(0, text.size() - 1)},
          {"byte-order mark", "\xEF\xBB\xBF" + text},
          {"UTF-16", as_utf16(with_crlf(text))},
          {"UTF-16, big-endian", as_utf16(text, /*is_big_endian=*/true)},
          {"Latin-1", "# W\xE4rme\n" + text},
          {"blanks at line ends", replaced(text, "\n", "  \n")},
          {"indented", replaced(text, "(?m)^(.)", "  \\1")},
          {"blank lines", replaced(text, "\n", "\n\n")},
          {"doubled spaces", replaced(text, " ", "  ")},
          {"single spaces", replaced(text, "[ \t]+", " ")},
          {"tabs for gaps", replaced(text, "[ \t]{2,}", "\t")}};
}

TEST(Samples, GiveTheRightValueHoweverTheyAreSaved) {
  for (const auto& [file, keys, value] : sample_readings()) {
    const v1::CampaignSpec spec =
        spec_from_toml(drag_campaign("[outputs]\ndrag = { file = 'out', " + keys + " }"));
    for (const auto& [form, bytes] : saved_forms_of(sample(file))) {
      EXPECT_THAT(results_of(spec, {{"out", bytes}}), has_drag(value))
          << file << ", " << keys << ", " << form;
    }
  }
}

TEST(Samples, OfSeveralTimeFoldersCountAsOneFile) {
  WrittenFiles files;
  for (const std::string time : {"0", "500", "1000"})
    files["post/" + time + "/coefficient.dat"] = sample("shaped/post/" + time + "/coefficient.dat");
  const std::string entry = "file = 'post/*/coefficient.dat', column = 'Cd'";
  EXPECT_THAT(from_entry(entry, files), has_drag(0.0301));
  EXPECT_THAT(from_entry(entry + ", take = 'mean', last = 3", files), has_drag(0.0302));
  EXPECT_THAT(from_entry(entry + ", take = 'first'", files), has_drag(0.041));
}

TEST(Samples, ThatAreCutAnywhereGiveAValueOfTheColumnOrNone) {
  const std::vector<std::tuple<std::string, std::string, std::vector<double>>> columns = {
      {"shaped/md.log", "'Pyy'", {-5.03, 0.22, -0.52}},
      {"shaped/energy.xvg", "2", {-4120.5, -4128.75, -4133.25}},
      {"shaped/forces.dat", "13", {0.25}},
      {"shaped/static.f06", "'T2'", {0, -0.0014, -0.0031, -0.0022}},
      {"openfoam/coefficient.dat", "'Cl(r)'", {0.5989486944, 6.1690568106, 14.844050764}}};
  for (const auto& [file, column, values] : columns) {
    const v1::CampaignSpec spec = spec_from_toml(
        drag_campaign("[outputs]\ndrag = { file = 'out', column = " + column + " }"));
    const std::string text = sample(file);
    // Only the first row has no other to compare its digits with.
    std::size_t size = text.size();
    for (int lines = 0; lines < 2; --size) {
      const Results results = results_of(spec, {{"out", text.substr(0, size)}});
      if (results.failure.empty()) {
        EXPECT_THAT(values, testing::Contains(results.outputs.at("drag"))) << text.substr(0, size);
      }
      lines += text[size - 1] == '\n' ? 1 : 0;
    }
  }
}

}  // namespace
}  // namespace sextant
