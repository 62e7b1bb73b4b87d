// A result as the columns `outputs` and `lists` hold it, in evaluations and in tasks.
#pragma once

#include <string>

#include "sextant/v1/status.pb.h"

namespace sextant {

[[nodiscard]] inline std::string output_bytes(const v1::Evaluation& result) {
  v1::Evaluation part;
  *part.mutable_outputs() = result.outputs();
  return part.SerializeAsString();
}

[[nodiscard]] inline std::string list_bytes(const v1::Evaluation& result) {
  v1::Evaluation part;
  *part.mutable_lists() = result.lists();
  return part.SerializeAsString();
}

}  // namespace sextant
