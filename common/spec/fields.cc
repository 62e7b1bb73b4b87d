#include "common/spec/fields.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "common/spec/keys.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

[[noreturn]] void throw_unsupported(const Field& field) {
  throw std::logic_error(std::string(field.full_name()) + " has a type that no key can have");
}

/// The keys of the table whose message is `wanted`, at or below `table`. Null if there is none.
const std::vector<Key>* find_keys(const google::protobuf::Descriptor* wanted, const Message& table,
                                  const std::vector<Key>& keys) {
  if (table.GetDescriptor() == wanted) return &keys;
  for (const Key& key : keys) {
    if (key.keys.empty()) continue;
    const Message& inner = *google::protobuf::MessageFactory::generated_factory()->GetPrototype(
        field_of(table, key).message_type());
    if (const std::vector<Key>* found = find_keys(wanted, inner, key.keys)) return found;
  }
  return nullptr;
}

}  // namespace

const Field& field_named(const Message& table, const std::string& name) {
  if (const Field* field = table.GetDescriptor()->FindFieldByName(name)) return *field;
  throw std::logic_error(fmt::format("a key is declared, but {} in campaign.proto has no field {}",
                                     table.GetDescriptor()->name(), name));
}

const Field& field_of(const Message& table, const Key& key) {
  return field_named(table, key.field.empty() ? key.name : key.field);
}

KeyValue value_of(const Message& table, const Field& field) {
  const google::protobuf::Reflection& reflection = *table.GetReflection();
  switch (field.cpp_type()) {
    case Field::CPPTYPE_BOOL:
      return reflection.GetBool(table, &field);
    case Field::CPPTYPE_UINT32:
      return std::int64_t{reflection.GetUInt32(table, &field)};
    case Field::CPPTYPE_UINT64:
      return static_cast<std::int64_t>(reflection.GetUInt64(table, &field));
    case Field::CPPTYPE_INT64:
      return reflection.GetInt64(table, &field);
    case Field::CPPTYPE_ENUM:
      return std::int64_t{reflection.GetEnumValue(table, &field)};
    case Field::CPPTYPE_DOUBLE:
      return reflection.GetDouble(table, &field);
    case Field::CPPTYPE_STRING:
      return reflection.GetString(table, &field);
    default:
      throw_unsupported(field);
  }
}

std::vector<KeyValue> given_values(const Message& table, const Field& field) {
  const google::protobuf::Reflection& reflection = *table.GetReflection();
  std::vector<KeyValue> values;
  if (!field.is_repeated()) {
    if (reflection.HasField(table, &field)) values.push_back(value_of(table, field));
    return values;
  }
  const bool has_numbers = field.cpp_type() == Field::CPPTYPE_DOUBLE;
  if (!has_numbers && field.cpp_type() != Field::CPPTYPE_STRING) throw_unsupported(field);
  for (int i = 0; i < reflection.FieldSize(table, &field); ++i) {
    values.push_back(has_numbers ? KeyValue(reflection.GetRepeatedDouble(table, &field, i))
                                 : KeyValue(reflection.GetRepeatedString(table, &field, i)));
  }
  return values;
}

std::vector<const Message*> given_tables(const Message& table, const Field& field) {
  const google::protobuf::Reflection& reflection = *table.GetReflection();
  std::vector<const Message*> tables;
  if (!field.is_repeated()) {
    if (reflection.HasField(table, &field)) tables.push_back(&reflection.GetMessage(table, &field));
    return tables;
  }
  for (int i = 0; i < reflection.FieldSize(table, &field); ++i) {
    tables.push_back(&reflection.GetRepeatedMessage(table, &field, i));
  }
  return tables;
}

void put_value(Message& table, const Field& field, const KeyValue& value) {
  const google::protobuf::Reflection& reflection = *table.GetReflection();
  const auto whole = [&] { return std::get<std::int64_t>(value); };
  if (field.is_repeated() && field.cpp_type() == Field::CPPTYPE_DOUBLE)
    return reflection.AddDouble(&table, &field, std::get<double>(value));
  if (field.is_repeated())
    return reflection.AddString(&table, &field, std::get<std::string>(value));
  switch (field.cpp_type()) {
    case Field::CPPTYPE_BOOL:
      return reflection.SetBool(&table, &field, std::get<bool>(value));
    case Field::CPPTYPE_UINT32:
      return reflection.SetUInt32(&table, &field, static_cast<std::uint32_t>(whole()));
    case Field::CPPTYPE_UINT64:
      return reflection.SetUInt64(&table, &field, static_cast<std::uint64_t>(whole()));
    case Field::CPPTYPE_INT64:
      return reflection.SetInt64(&table, &field, whole());
    case Field::CPPTYPE_ENUM:
      return reflection.SetEnumValue(&table, &field, static_cast<int>(whole()));
    case Field::CPPTYPE_DOUBLE:
      // A default may be declared as 300 as well as 300.0.
      return reflection.SetDouble(&table, &field,
                                  std::holds_alternative<double>(value)
                                      ? std::get<double>(value)
                                      : static_cast<double>(whole()));
    case Field::CPPTYPE_STRING:
      return reflection.SetString(&table, &field, std::get<std::string>(value));
    default:
      throw_unsupported(field);
  }
}

Message& put_table(Message& table, const Field& field) {
  const google::protobuf::Reflection& reflection = *table.GetReflection();
  return field.is_repeated() ? *reflection.AddMessage(&table, &field)
                             : *reflection.MutableMessage(&table, &field);
}

std::vector<std::string> choices_of(const Field& field) {
  const google::protobuf::EnumDescriptor& values = *field.enum_type();
  std::vector<std::string> words;
  for (int i = 0; i < values.value_count(); ++i) {
    // Each value begins with the enum's name and '_', as protobuf's style guide asks.
    std::string word = lower_case(values.value(i)->name().substr(values.name().size() + 1));
    std::ranges::replace(word, '_', '-');
    words.push_back(std::move(word));
  }
  return words;
}

void fill_in_defaults(Message& table) {
  const std::vector<Key>* keys =
      find_keys(table.GetDescriptor(), v1::CampaignSpec::default_instance(), campaign_keys());
  if (keys == nullptr)
    throw std::logic_error(std::string(table.GetTypeName()) + " is no table of a campaign");
  for (const Key& key : *keys) {
    if (!key.default_value) continue;
    const Field& field = field_of(table, key);
    if (given_values(table, field).empty()) put_value(table, field, *key.default_value);
  }
}

}  // namespace sextant
