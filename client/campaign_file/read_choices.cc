#include "client/campaign_file/read_choices.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

void read_named_number(const Entry& entry, const std::string& cure, v1::NamedNumber& number) {
  if (!entry.is_number() && !entry.is_text()) entry.refuse(cure);
  if (entry.is_text()) entry.refuse(fmt::format("{} is text; {}", in_quotes(entry.text()), cure));
  number.set_name(entry.name());
  number.set_value(entry.number());
  number.set_is_whole(entry.integer().has_value());
}

void read_listed_options(const Entry& list, v1::ChoiceSpec& choice) {
  for (const Entry* each : list.elements()) {
    if (each->is_number())
      each->refuse(
          fmt::format("numbers have an order; write {} = {{ values = [...] }} under [variables], "
                      "or put each between quotes",
                      list.name()));
    if (!each->is_text())
      each->refuse(
          fmt::format("list the options' names between quotes; with properties, write a line such "
                      "as {}.steel = {{ E = 210e3 }} for each",
                      list.name()));
    choice.add_options()->set_name(composed(each->text()));
  }
}

void read_options_with_properties(const Entry& table, v1::ChoiceSpec& choice) {
  for (const Entry& each : table.members()) {
    if (!each.is_table())
      each.refuse(fmt::format(
          R"(an option is a table of its properties, as in {0}.steel = {{ E = 210e3 }}; without any, list the names, as in {0} = ["steel", "wood"]. The first option is the start)",
          table.name()));
    v1::ChoiceSpec::Option& option = *choice.add_options();
    option.set_name(each.name());
    for (const Entry& property : each.members()) {
      read_named_number(
          property,
          property.is_table()
              ? "a property is one number; put an option's name between quotes if it has a dot"
              : "a property is one number, without quotes or a unit",
          *option.add_properties());
    }
  }
}

void read_constant(const Entry& entry, v1::NamedNumber& constant) {
  const std::string cure =
      R"(a constant is one number, without quotes or a unit; with a unit, write { value = 1.5, unit = "mm" })";
  if (!entry.is_table()) return read_named_number(entry, cure, constant);
  if (std::ranges::none_of(std::array{"value", "unit", "label"},
                           [&](const char* key) { return entry.find(key) != nullptr; }))
    entry.refuse("a constant is one number; put its name between quotes if that has a dot");
  entry.allow_only({"value", "unit", "label"});
  read_named_number(entry.require("value", "value = 1.5"), cure, constant);
  constant.set_name(entry.name());
  if (const Entry* unit = entry.find("unit")) constant.set_unit(unit->text());
  if (const Entry* label = entry.find("label")) constant.set_label(label->text());
}

}  // namespace

void read_choices_and_constants(const Entry& document, v1::CampaignSpec& spec) {
  if (const Entry* choices = document.find("choices")) {
    for (const Entry& each : choices->members()) {
      v1::ChoiceSpec& choice = *spec.add_choices();
      choice.set_name(each.name());
      (each.is_table() ? read_options_with_properties : read_listed_options)(each, choice);
    }
  }
  if (const Entry* constants = document.find("constants")) {
    for (const Entry& each : constants->members()) read_constant(each, *spec.add_constants());
  }
}

}  // namespace sextant
