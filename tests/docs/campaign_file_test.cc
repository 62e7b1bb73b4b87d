// The tables of docs/campaign-file.md are those that the declarations of the keys give.

#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <cmath>
#include <map>

#include "common/os/files.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"
#include "common/spec/method_options.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "sextant/v1/campaign.pb.h"
#include "tests/harness/checkout.h"

namespace sextant {
namespace {

std::string choices_in_words(const std::vector<std::string>& choices) {
  return fmt::format(R"(`"{}"`)", fmt::join(choices, R"("`, `")"));
}

/// `field` is null for input files.
std::string type_in_words(const Key& key, const Field* field) {
  using enum KeyType;
  static const std::map<KeyType, std::string> kWords = {
      {kFlag, "`true` or `false`"},
      {kNumber, "Number"},
      {kWholeNumber, "Whole number"},
      {kText, "Text"},
      {kFormula, "Text"},
      {kObjectives, "Text, or a list of two"},
      {kPath, "Text"},
      {kLines, "Text, or a list of lines"},
      {kDuration, "Duration"},
      {kTime, "Time or duration"},
      {kTextOrWholeNumber, "Text or whole number"},
      {kTextOrNumber, "Text or number"},
      {kInputFiles, "List of paths"},
      {kTable, "Table"},
      {kNamedTables, "Table"},
      {kNamedTexts, "Table"}};
  if (key.type == kChoice) return choices_in_words(choices_of(*field));
  const bool is_named = key.type == kNamedTables || key.type == kNamedTexts;
  if (field != nullptr && field->is_repeated() && !is_named) return "List";
  return kWords.at(key.type) + (key.rule.words.empty() ? "" : " " + key.rule.words);
}

std::string as_in_a_file(const KeyValue& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return fmt::format(R"(`"{}"`)", *text);
  return std::visit([](const auto& each) { return fmt::format("`{}`", each); }, value);
}

std::string default_in_words(const Key& key, const Field* field) {
  if (!key.required_as.empty()) return "Required";
  if (!key.default_in_words.empty()) return key.default_in_words;
  if (key.type == KeyType::kChoice) return as_in_a_file(choices_of(*field).front());
  if (!key.default_value) return key.type == KeyType::kFlag ? "`false`" : "None";
  if (key.type != KeyType::kDuration) return as_in_a_file(*key.default_value);
  const auto* whole = std::get_if<std::int64_t>(&*key.default_value);
  return as_in_a_file(format_duration(whole != nullptr ? static_cast<double>(*whole)
                                                       : std::get<double>(*key.default_value)));
}

std::string row_of(const MethodKey& key) {
  const MethodOption& option = key.option;
  std::string type = "Table";
  std::string by_default = "None";
  if (const auto* flag = std::get_if<bool>(&option.default_value)) {
    type = "`true` or `false`";
    by_default = as_in_a_file(*flag);
  } else if (const auto* number = std::get_if<double>(&option.default_value)) {
    type = option.is_integer ? "Whole number" : "Number";
    if (std::isfinite(option.least)) type += " from " + format_rounded(option.least);
    if (std::isfinite(option.most))
      type += (std::isfinite(option.least) ? " to " : " up to ") + format_rounded(option.most);
    by_default = as_in_a_file(*number);
  } else if (const auto* text = std::get_if<std::string>(&option.default_value)) {
    type = option.choices.empty() ? "Text" : choices_in_words(option.choices);
    if (!text->empty()) by_default = as_in_a_file(*text);
  }
  return fmt::format("| `{}` | `{}` | {} | {} | {} |\n", option.name,
                     fmt::join(key.methods, "`, `"), type, by_default, option.help);
}

/// The page has the table, with a blank line on each side so that no further row can hide there.
void expect_on_page(const std::string& what, const std::string& table) {
  const std::string page = read_file(source_path("docs/campaign-file.md"));
  EXPECT_TRUE(page.find("\n\n" + table + "\n") != std::string::npos)
      << "In docs/campaign-file.md, the table of " << what << " should be:\n\n"
      << table;
}

void expect_tables_on_page(const std::string& what, const std::vector<Key>& keys, Message& table) {
  std::string rows = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
  for (const Key& key : keys) {
    const Field* field = key.type == KeyType::kInputFiles ? nullptr : &field_of(table, key);
    rows += fmt::format("| `{}` | {} | {} | {} |\n", key.name, type_in_words(key, field),
                        default_in_words(key, field), key.help);
    if (!key.keys.empty()) expect_tables_on_page(key.name, key.keys, put_table(table, *field));
  }
  expect_on_page(what, rows);
}

TEST(Manual, HasEveryKeyOfTheCampaignFileAsItIsDeclared) {
  v1::CampaignSpec spec;
  expect_tables_on_page("the file's top level", campaign_keys(), spec);
}

TEST(Manual, HasEveryKeyOfAMethodAsItIsDeclared) {
  std::string rows = "| Key | Methods | Value | Default | Meaning |\n|---|---|---|---|---|\n";
  for (const MethodKey& key : method_keys()) rows += row_of(key);
  expect_on_page("the methods' own keys", rows);
}

}  // namespace
}  // namespace sextant
