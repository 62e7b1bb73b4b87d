#include "common/spec/text_template.h"

#include <gmock/gmock.h>

#include <cmath>

#include "common/text/numbers.h"

namespace sextant {
namespace {

std::string filled_with(std::string_view text, double span = 34.0) {
  const std::vector<std::string> variables = {"span", "λ"};
  return TextTemplate(text, variables).fill({span, 0.1});
}

auto is_template_error(const std::string& words) {
  return testing::ThrowsMessage<TemplateError>(testing::HasSubstr(words));
}

TEST(Templates, TakeFormulasAndFormats) {
  EXPECT_EQ(filled_with("{{span}} {{ λ }} {{span / 2 + λ}}"), "34.0 0.1 17.1");
  EXPECT_EQ(filled_with("{{span/3:.4g}}|{{span:8.2f}}|{{span:<6d}}|{{span:+.2E}}|{{span:.3D}}"),
            "11.33|   34.00|34    |+3.40E+01|3.400D+01");
  EXPECT_EQ(filled_with("{{-span:06.1f}}"), "-034.0");
}

TEST(Templates, KeepEveryOtherByte) {
  const std::string around("\xEF\xBB\xBF\xE4 {a} $x\r\n\0\t}}", 16);
  EXPECT_EQ(filled_with(around + "{{span}}" + around), around + "34.0" + around);
  EXPECT_EQ(filled_with(R"({{{span}}} {{"{{"}}span}})"), "{34.0} {{span}}");
}

TEST(Templates, FillAFixedWidthWithTheDigitsThatFit) {
  for (int exponent = -30; exponent <= 30; ++exponent) {
    const double value = -std::pow(10.0, exponent) / 7;
    const std::string field = filled_with("{{span:10}}", value);
    EXPECT_EQ(field.size(), 10);
    EXPECT_NEAR(read_number(field).value.value_or(0) / value, 1, 5e-4) << field;
  }
}

TEST(Templates, NeverOverflowAFieldOrWriteNan) {
  EXPECT_THAT([] { filled_with("{{span:6.2f}}", 12345); }, is_template_error("does not fit in 6"));
  EXPECT_THAT([] { filled_with("{{sqrt(span)}}", -1); }, is_template_error("no finite value"));
}

TEST(Templates, NameTheLineAndTheCureOfAMistake) {
  EXPECT_THAT([] { filled_with("a\n{{spam}}"); }, is_template_error("line 2"));
  EXPECT_THAT([] { filled_with("{{spam}}"); }, is_template_error("did you mean 'span'?"));
  EXPECT_THAT([] { filled_with("{{span"); }, is_template_error("not closed"));
  EXPECT_THAT([] { filled_with("{{span:x}}"); }, is_template_error("no number format"));
}

}  // namespace
}  // namespace sextant
