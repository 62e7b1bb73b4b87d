// How placeholders write discrete variables.

#include <gmock/gmock.h>

#include "common/spec/text_template.h"

namespace sextant {
namespace {

TextTemplate discrete_template(std::string_view text) {
  const std::vector<Variable> variables = {
      {.name = "plies", .lower = -5, .upper = 1000, .integer = true},
      {.name = "gauge", .upper = 3, .values = {2, 1.25, 0.1 + 0.2, 3.14159}},
      {.name = "span"}};
  return {text, variables};
}

auto is_refused_as(const std::string& words) {
  return testing::ThrowsMessage<TemplateError>(testing::HasSubstr(words));
}

TEST(DiscreteTemplates, WriteAnIntegerWithoutPointOrExponent) {
  const TextTemplate plain = discrete_template("{{plies}} {{gauge}} {{span}}");
  EXPECT_EQ(plain.fill({8, 2, 8}), "8 2.0 8.0");
  EXPECT_EQ(plain.fill({-0.0, 0.1 + 0.2, 8}), "0 0.30000000000000004 8.0");
  EXPECT_EQ(plain.fill({1e17, 1.25, 8}), "100000000000000000 1.25 8.0");
  EXPECT_EQ(
      discrete_template("{{plies:4}}|{{ plies :<3}}|{{plies:+04}}|{{plies:.1f}}|{{plies:.2D}}")
          .fill({8, 2, 8}),
      "   8|8  |+008|8.0|8.00D+00");
}

TEST(DiscreteTemplates, KeepThePointOfAFormulaThatIsWholeOnlyByChance) {
  EXPECT_EQ(discrete_template("{{2*(plies + 1) - 1}} {{2^plies}}").fill({8, 2, 8}), "17 256");
  EXPECT_EQ(discrete_template("{{plies/2}} {{0.5*plies}} {{plies*gauge}} {{125e-3*plies}} {{3}} "
                              "{{sqrt(2*plies)}} {{plies^-1}}")
                .fill({8, 2, 8}),
            "4.0 4.0 16.0 1.0 3.0 4.0 0.125");
}

TEST(DiscreteTemplates, NeverRoundAnAllowedValue) {
  EXPECT_THAT(
      [] {
        return discrete_template("{{gauge:.1f}}").fill({8, 1.25, 8});
      },
      is_refused_as("would write the allowed value 1.25 as 1.2"));
  EXPECT_THAT(
      [] {
        return discrete_template("{{plies:5}}").fill({200000, 2, 8});
      },
      is_refused_as("does not fit"));
  EXPECT_EQ(discrete_template("{{span:.1f}} {{gauge/3:.2f}}").fill({8, 2, 1.26}), "1.3 0.67");
}

TEST(DiscreteTemplates, AreCheckedForAllValuesWithinTheBounds) {
  const auto check = [](const char* text) {
    return [text] { discrete_template(text).check_allowed_values(); };
  };
  EXPECT_THAT(check("{{gauge:.12g}}"), is_refused_as("0.30000000000000004 as 0.3"));
  EXPECT_THAT(check("{{plies:.2g}}"), is_refused_as("999 as 1e+03"));
  EXPECT_THAT(check("{{plies:3}}"), is_refused_as("1000 does not fit"));
  EXPECT_NO_THROW(check("{{plies:.3g}} {{plies:4d}} {{gauge}} {{gauge:.17g}}")());
  const std::vector<Variable> bounded = {{.name = "gauge", .upper = 3, .values = {1.5, 3.14159}}};
  EXPECT_NO_THROW(TextTemplate("{{gauge:.3f}}", bounded).check_allowed_values());
}

}  // namespace
}  // namespace sextant
