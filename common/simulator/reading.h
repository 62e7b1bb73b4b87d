// A value as it was found in a simulation's files, and the choice among several.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "common/text/numbers.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

/// A file that a simulation wrote.
struct ResultFile {
  /// As the user knows it, such as "stdout".
  std::string name;
  std::filesystem::path path;

  /// "NAME, line 12"
  [[nodiscard]] std::string place(std::size_t line) const;
};

/// A number, or what stands in its place.
struct Reading {
  ReadNumber number;
  /// Where it was found.
  std::string origin;
};

using Readings = std::map<std::string, Reading, std::less<>>;

/// Is given each value of one output, in the order of its file.
using TakeReading = std::function<void(Reading)>;

/// Keeps the first, last, largest or smallest of the readings that it is offered. It never falls
/// back from a value that is unreadable to one that is not: that would hide a divergence.
class Choice {
 public:
  explicit Choice(v1::OutputSpec::Take take) : take_(take) {}

  void offer(Reading reading);
  [[nodiscard]] const std::optional<Reading>& chosen() const { return chosen_; }

 private:
  [[nodiscard]] bool prefers(const ReadNumber& offered, const ReadNumber& held) const;

  v1::OutputSpec::Take take_;
  std::optional<Reading> chosen_;
};

}  // namespace sextant
