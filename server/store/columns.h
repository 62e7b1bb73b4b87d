// Between protobuf's messages and SQLite's columns.
#pragma once

#include <google/protobuf/message.h>

#include <optional>
#include <stdexcept>
#include <string>

namespace sextant {

/// For a column that holds a message, or a part of one.
inline void merge_stored(const std::string& bytes, google::protobuf::Message& message) {
  if (!message.MergeFromString(bytes)) {
    throw std::runtime_error("the store holds a damaged " + std::string(message.GetTypeName()));
  }
}

/// For a column that is NULL if a field is not set.
inline std::optional<double> value_if(bool present, double value) {
  return present ? std::optional(value) : std::nullopt;
}

}  // namespace sextant
