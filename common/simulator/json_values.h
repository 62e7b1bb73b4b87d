// Outputs in JSON as simulations write it, with NaN, Infinity and Fortran's numbers.
#pragma once

#include <functional>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "common/simulator/reading.h"

namespace sextant {

class JsonValues {
 public:
  /// Throws std::runtime_error if the file cannot be read or is no JSON.
  explicit JsonValues(SharedFile file);
  ~JsonValues();

  [[nodiscard]] const ResultFile& file() const { return *file_; }

  /// Each member of the outermost object. Those of inner objects are named "outer.inner". An array
  /// is a list.
  void read_members(const std::function<void(std::string_view, const Reading&)>& take) const;

  /// Each value at the path; of an array there, each element. Returns whether there was an array.
  bool read_path(const std::string& path, const TakeReading& take) const;

 private:
  SharedFile file_;
  std::unique_ptr<nlohmann::json> document_;
};

}  // namespace sextant
