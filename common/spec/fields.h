// Gets and sets the field of a spec that a key stands for, by protobuf's reflection.
#pragma once

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

#include <string>
#include <vector>

#include "common/spec/key.h"

namespace sextant {

using Field = google::protobuf::FieldDescriptor;
using Message = google::protobuf::Message;

/// These two throw std::logic_error if campaign.proto gives the table no such field.
[[nodiscard]] const Field& field_named(const Message& table, const std::string& name);
[[nodiscard]] const Field& field_of(const Message& table, const Key& key);

/// Of a field that is not repeated. If it is not set, that is false, 0 or empty.
[[nodiscard]] KeyValue value_of(const Message& table, const Field& field);
/// All values of a repeated field. Of another field its value, if it is set.
[[nodiscard]] std::vector<KeyValue> given_values(const Message& table, const Field& field);
/// The same, for a field that holds messages.
[[nodiscard]] std::vector<const Message*> given_tables(const Message& table, const Field& field);

/// Appends the value to a repeated field, which must hold text or doubles, and sets any other
/// field.
void put_value(Message& table, const Field& field, const KeyValue& value);
/// Appends a message to a repeated field, and gives that of any other field.
[[nodiscard]] Message& put_table(Message& table, const Field& field);

/// The words for the values of a field's enum, in their order: "best" for KEEP_BEST.
[[nodiscard]] std::vector<std::string> choices_of(const Field& field);

/// Gives each key of this table that is not set its default_value, if it has one.
void fill_in_defaults(Message& table);

/// `with_defaults(spec.slurm()).nodes()` is the user's value, or else the declared default. Specs
/// are stored without defaults, so that they say only what the user said.
template <typename Table>
[[nodiscard]] Table with_defaults(Table table) {
  fill_in_defaults(table);
  return table;
}

}  // namespace sextant
