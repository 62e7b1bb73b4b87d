// The campaign with cases on which the end-to-end tests run.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "common/text/strings.h"
#include "tests/end_to_end/hs71.h"
#include "tests/harness/checkout.h"

namespace sextant {

/// The lightest beam that bears each case with a stress of at most 6.
class BeamTest : public Hs71Test {
 public:
  static constexpr const char* kTwoCases =
      "lift = { down = 8, side = 0 }\nwind = { down = 0, side = 1 }\n";

  BeamTest() {
    write("beam.sh", read_file(source_path("tests/end_to_end/beam.sh")));
    beam(kTwoCases);
  }

  /// Writes beam.toml.
  void beam(const std::string& cases, const Hs71Lines& more = {.solver = "batch = 2"}) {
    write("beam.toml", R"([variables]
b = { start = 3, min = 0.1, max = 5 }
h = { start = 3, min = 0.1, max = 5 }
[objective]
minimize = "lift.area"
[constraints]
strength = "stress <= 6"
[simulation]
command = "./beam.sh {{b}} {{h}} {{down}} {{side}}"
files = ["beam.sh"]
)" + fmt::format("{}\n[solver]\n{}\n{}\n[cases]\n{}", more.simulation, more.solver, more.rest,
                 cases));
  }

  Json run_beam(const std::string& options = "") {
    return run("sextant run beam.toml --workers 3 --json " + options).json();
  }

  /// With the largest loads of any cases that bend it one way only, b h^2 = down and b^2 h = side.
  static void expect_optimum(const Json& status, double down = 8, double side = 1) {
    ASSERT_EQ(status["reason"], "converged") << status;
    EXPECT_NEAR(status["best"]["objective"].get<double>(), std::cbrt(down * side), 2e-3);
  }

  /// How often the case was started, for any design.
  [[nodiscard]] std::size_t runs_in(const std::string& case_name) const {
    return std::ranges::count_if(lines("ran.log"), [&](const std::string& line) {
      return split(line, ' ').at(1) == case_name;
    });
  }

  /// Whether the case has run twice for the same design, under whatever ids.
  [[nodiscard]] bool has_repeated(const std::string& case_name) const {
    std::set<std::string> seen;
    return std::ranges::any_of(lines("ran.log"), [&](const std::string& line) {
      return split(line, ' ').at(1) == case_name &&
             !seen.insert(line.substr(line.find(' '))).second;
    });
  }

  /// The statuses of an evaluation's tasks, by the names of their cases: "lift ok, wind failed".
  std::string tasks_at(int id) {
    std::string text;
    const Json evaluation = evaluations("beam").at(id - 1);
    for (const auto& [name, task] : evaluation["cases"].items())
      text += (text.empty() ? "" : ", ") + name + " " + task["status"].get<std::string>();
    return text;
  }
};

}  // namespace sextant
