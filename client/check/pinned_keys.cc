#include "client/check/pinned_keys.h"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "common/simulator/own_source.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"
#include "common/spec/output_sources.h"
#include "common/table/titles.h"

namespace sextant {
namespace {

std::string as_toml(const KeyValue& value, const Field& field) {
  if (field.enum_type() != nullptr)
    return fmt::format(R"("{}")", choices_of(field).at(std::get<std::int64_t>(value)));
  // TOML has JSON's escapes.
  return std::visit(
      [](const auto& each) {
        return nlohmann::json(each).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
      },
      value);
}

std::string as_toml(const v1::OutputSpec& output) {
  std::vector<std::string> pairs;
  for (const Key& key : keys_of_table("outputs")) {
    std::vector<const Field*> fields = {&field_of(output, key)};
    if (!key.field_for_number.empty()) fields.push_back(&field_named(output, key.field_for_number));
    for (const Field* field : fields) {
      for (const KeyValue& value : given_values(output, *field))
        pairs.push_back(key.name + " = " + as_toml(value, *field));
    }
  }
  return fmt::format("{{ {} }}", fmt::join(pairs, ", "));
}

v1::OutputSpec pinned(v1::OutputSpec output, const Reading& reading, OwnSources& sources) {
  const TableOrigin& table = *reading.table;
  const auto pin = [&](const auto& set_key) {
    v1::OutputSpec tried = output;
    set_key(tried);
    if (tried.SerializeAsString() == output.SerializeAsString()) return;
    const Reading again = sources.read(tried);
    // The title of the load case that has this design's maximum would leave out the others.
    if (again.has_same_value(reading) && again.origin.line == reading.origin.line &&
        again.choice == reading.choice)
      output = std::move(tried);
  };
  if (!table.heading.empty())
    pin([&](v1::OutputSpec& each) { each.set_column_name(table.heading); });
  const TableChoice choice(output.table_title(), output.table_number());
  const std::string title =
      table.title + (choice.is_last ? " / last" : "") + (choice.is_all ? " / all" : "");
  if (!table.title.empty()) pin([&](v1::OutputSpec& each) { each.set_table_title(title); });
  pin([&](v1::OutputSpec& each) { set_separator(each, table.separator); });
  return output;
}

}  // namespace

std::map<std::string, std::string> pinned_entries(const Case& one, const RunFiles& files,
                                                  const Readings& readings) {
  std::map<std::string, std::string> entries;
  OwnSources sources(one, files);
  for (const v1::OutputSpec& output : one.outputs) {
    const auto found = readings.find(output.name());
    if (found != readings.end() && found->second.table && found->second.has_value())
      entries[output.name()] = as_toml(pinned(output, found->second, sources));
  }
  return entries;
}

}  // namespace sextant
