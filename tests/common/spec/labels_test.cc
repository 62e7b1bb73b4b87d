// Units and labels, and the words for an edit.
#include "common/spec/labels.h"

#include <gmock/gmock.h>

#include "common/spec/spec_changes.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

TEST(Labels, AFormulaThatIsOneOutputTakesItsUnit) {
  const Labels labels(spec_from_toml(drag_campaign(R"toml([outputs]
drag = { unit = "N", label = "Drag" }
stress = { unit = "MPa", label = "Stress" }
[constraints]
plain = "0 <= stress <= 2"
worst = "max(abs(stress)) <= 2"
ratio = "stress / drag <= 2"
own = { require = "stress <= 2", unit = "ksi", label = "Strength" })toml")));
  EXPECT_EQ(labels.of_objective().with_unit("3"), "3 N");
  EXPECT_EQ(labels.of_constraint("plain").in_full("plain"), "Stress (plain) [MPa]");
  EXPECT_EQ(labels.of_constraint("worst").in_full("worst"), "worst [MPa]");
  EXPECT_EQ(labels.of_constraint("ratio").in_full("ratio"), "ratio");
  EXPECT_EQ(labels.of_constraint("own").in_full("own"), "Strength (own) [ksi]");
}

TEST(Labels, MistakesAreRefusedWithTheirCure) {
  for (const auto& [lines, words] : std::map<std::string, std::string>{
           {"[outputs]\ndrag = { labels = ['a', 'a'] }", "a name of its own"},
           {"[outputs]\ndrag = { absent_in = ['gust'] }", "there is no case 'gust'"},
           {"[outputs]\ndrag = { label = \"two\\nlines\" }", "one line"},
           {"[constants]\nload = { unit = 'N' }", "value = 1.5"},
           {"[report]\nimages = ['../secret.png']", "report.images"}}) {
    const std::string text = drag_campaign(lines);
    EXPECT_THAT([&] { std::ignore = spec_from_toml(text); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(words)));
  }
}

TEST(SpecChanges, NameEachDifferenceOnce) {
  const auto changes = [](const std::string& before, const std::string& after) {
    return spec_changes(spec_from_toml(drag_campaign(before)),
                        spec_from_toml(drag_campaign(after)));
  };
  EXPECT_THAT(changes("[constraints]\nlift = 'cl >= 1'\ntrim = 'cm == 0'",
                      "[constraints]\nlift = 'cl >= 1.2'\n[solver]\nbatch = 3"),
              ElementsAre("the constraint lift: from `cl >= 1` to `cl >= 1.2`",
                          "[solver]: batch set to 3", "removed the constraint trim"));
  EXPECT_THAT(changes("[constants]\nload = 2\n[cases]\na.g = 1",
                      "[constants]\nload = { value = 2.5, unit = 'N' }\n[cases]\na.g = 1\nb.g = 2"),
              ElementsAre("the constant load: from 2 to 2.5", "added the case b: g 2"));
  EXPECT_THAT(changes("", "[outputs]\ndrag = { unit = 'N' }"),
              ElementsAre("changed only units or labels"));
  EXPECT_THAT(changes("", "# A comment"), IsEmpty());
}

}  // namespace
}  // namespace sextant
