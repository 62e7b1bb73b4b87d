// The campaign on which the end-to-end tests of the service run.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <string>
#include <vector>

#include "tests/harness/sandbox.h"

namespace sextant {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

/// Lines to add to the campaign file.
struct Hs71Lines {
  std::string simulation;
  std::string solver = "batch = 4";
  /// Further tables.
  std::string rest;
};

class Hs71Test : public ::testing::Test, public Sandbox {
 public:
  Hs71Test();

  /// Writes NAME.toml.
  void campaign(const Hs71Lines& more, const std::string& name = "hs71");
  /// With a script for sed.
  void edit(const std::string& file, const std::string& script);
  /// Shell lines that each simulation runs first; see hs71.sh.
  void hook(const std::string& code);

  /// How often a simulation was started: any, or that of one evaluation of hs71.
  [[nodiscard]] std::size_t runs() const { return lines("ran.log").size(); }
  [[nodiscard]] std::size_t runs_of(int id) const;
  [[nodiscard]] bool await_runs(std::size_t count) const;
  [[nodiscard]] bool await_file(const std::string& name) const;
  [[nodiscard]] bool await_spooled(int count, const std::string& folder = "sextant-data");

  /// The variables of each evaluation, in order.
  Json points_of(const std::string& name = "hs71");
  /// Those of hs71.toml when it is run in a place of its own, and left alone.
  Json undisturbed_points();
  /// The outcomes of an evaluation's attempts, such as "lost ok".
  std::string attempts_at(int id);

  void expect_converged(const Json& status);
  /// And that it has converged.
  void expect_each_point_simulated_once(const Json& status);
  /// Expects the exit status, and the words on stderr.
  void expect_refusal(const std::string& command, int status, const std::string& words);
};

}  // namespace sextant
