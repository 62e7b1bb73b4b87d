// The outputs of an evaluation, numbers and lists alike, as text and as JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "common/spec/list_outputs.h"
#include "common/text/number_lists.h"
#include "common/text/numbers.h"

namespace sextant {
namespace v1 {
class Evaluation;
}

/// It reads back exactly, and is empty if the message has no such output.
template <typename Message>
[[nodiscard]] std::string output_text(const Message& evaluation, const std::string& name) {
  if (evaluation.outputs().contains(name)) return format_exact(evaluation.outputs().at(name));
  if (!evaluation.lists().contains(name)) return {};
  return format_list(as_span(evaluation.lists().at(name).values()));
}

/// The same for people to read: a number with so many digits, or the range of a list.
[[nodiscard]] std::string output_in_short(const v1::Evaluation& evaluation, const std::string& name,
                                          int digits);

/// One object, in which a list is an array.
[[nodiscard]] nlohmann::ordered_json outputs_json(const v1::Evaluation& evaluation);

}  // namespace sextant
