// What only a spec that comes through the API can get wrong. The campaign file's tests do the rest.
#include "common/spec/check_spec.h"

#include <gmock/gmock.h>

#include "common/spec/limits.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

class Validation : public testing::Test {
 protected:
  void expect_refusal(const std::string& words) const {
    EXPECT_THAT([&] { return check_spec(spec); },
                testing::ThrowsMessage<InvalidSpec>(testing::HasSubstr(words)));
  }

  v1::CampaignSpec spec = spec_from_toml(drag_campaign());
};

TEST_F(Validation, KeepsNamesInsideTheirFolder) {
  for (const char* name : {"..", "../wing", "/wing", "a\nb", "-rf"}) {
    spec.set_name(name);
    expect_refusal("cannot name a folder");
  }
}

TEST_F(Validation, KeepsFilesInsideTheRunFolder) {
  v1::InputFile& file = *spec.add_files();
  for (const char* path : {"../mesh", "/mesh", "a/../../mesh", "", "a//b"}) {
    file.set_path(path);
    expect_refusal("no path inside the run folder");
  }
}

TEST_F(Validation, WritesNoFileThroughALink) {
  v1::InputFile& link = *spec.add_files();
  link.set_path("case");
  link.set_kind(v1::InputFile::KIND_LINK);
  link.mutable_link()->set_path("/data/case");
  spec.add_files()->set_path("case/mesh");
  expect_refusal("inside the link");
}

TEST_F(Validation, LetsNoInputTakeTheNameOfALog) {
  // Opened for the simulation's output, a link of that name would empty its target.
  for (const char* path : {"stdout.log", "stderr.log/inner", "params.json"}) {
    spec.clear_files();
    spec.add_files()->set_path(path);
    expect_refusal("Sextant writes it too");
  }
}

TEST_F(Validation, NeedsANameAndACommand) {
  spec.clear_simulation();
  expect_refusal("give the command to run");
  spec.clear_name();
  expect_refusal("give the campaign a name");
}

TEST_F(Validation, RefusesAChoiceOfALaterRelease) {
  spec.mutable_simulation()->set_keep(static_cast<v1::SimulationSpec::Keep>(99));
  expect_refusal("does not know its value");
}

TEST_F(Validation, ChecksDroppedConstraintsAsItPutsThemBack) {
  spec.mutable_start()->set_from("coarse");
  spec.mutable_start()->mutable_lesson();
  v1::ConstraintSpec& dropped = *spec.mutable_start()->add_dropped();
  dropped.set_name("safe");
  dropped.set_require("stress <= 1");
  const CheckedSpec checked = check_spec(spec);
  EXPECT_FALSE(checked.spec.start().has_lesson());
  EXPECT_EQ(checked.definition->problem().constraints.size(), 1);
  dropped.set_require("stress");
  expect_refusal("safe");
}

TEST_F(Validation, StatesItsLimits) {
  std::string deep = "mesh";
  while (deep.size() <= kMaxPathBytes) deep += "/mesh";
  spec.add_files()->set_path(deep);
  expect_refusal("bytes in a path; the limit is 2000");
  spec.mutable_simulation()->set_command(std::string(kMaxCommandBytes + 1, 'x'));
  expect_refusal("the limit is 100000");
  while (spec.variables_size() <= kMaxVariables) spec.add_variables();
  expect_refusal("the limit is 2000");
}

}  // namespace
}  // namespace sextant
