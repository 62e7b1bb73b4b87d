#include "bench/service/cases.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include "bench/service/instruments.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

/// The valley's campaign, whose objective is the worst of so many cases, each with a `number`.
std::string valley_with_cases(const std::string& command, int cases, const std::string& solver) {
  std::string text = valley(command, solver) + "[cases]\n";
  for (int number = 0; number < cases; ++number)
    text += fmt::format("case{0} = {{ number = {0} }}\n", number);
  constexpr std::string_view kObjective = "minimize = 'height'";
  return text.replace(text.find(kObjective), kObjective.size(), "minimize = 'max(height)'");
}

}  // namespace

void measure_cases_against_one_script() {
  constexpr int kCases = 8;
  constexpr int kDesigns = 40;
  const std::string solver = fmt::format("batch = 4\nmax_evaluations = {}", kDesigns);
  for (const double seconds : {1.0, 0.1}) {
    const auto time_of = [](const std::string& campaign) {
      Sandbox sandbox;
      sandbox.write("valley.toml", campaign);
      Json status;
      const double time = seconds_of(
          [&] { status = sandbox.run("sextant run valley.toml --workers 32 --json").json(); });
      if (status["evaluations"] != kDesigns)
        throw std::runtime_error("it ended as " + status.dump());
      return std::pair(time, status["rounds"].get<int>());
    };
    const auto [apart, rounds_apart] = time_of(
        valley_with_cases(fmt::format("sleep {}; echo height=VALUE", seconds), kCases, solver));
    const auto [together, rounds_together] = time_of(valley(
        fmt::format("for i in $(seq {}); do sleep {}; done; echo height=VALUE", kCases, seconds),
        solver));
    fmt::print(
        "{} cases of {} s on 32 slots: {:.1f} s in {} rounds as tasks, {:.1f} s in {} rounds in "
        "one script; {:.3f} of the time\n",
        kCases, seconds, apart, rounds_apart, together, rounds_together, apart / together);
  }
}

void measure_cost_of_waiting() {
  constexpr int kCases = 3000;
  const std::string independent =
      valley_with_cases("echo height=VALUE", kCases, "batch = 1\nmax_evaluations = 2");
  std::string before_one = independent + "last = { number = 0, after = [";
  for (int number = 0; number < kCases; ++number) before_one += fmt::format("'case{}', ", number);
  std::string after_one = independent;
  RE2::GlobalReplace(&after_one, R"((number = [1-9]\d*))", R"(\1, after = 'case0')");
  for (const auto& [shape, text] :
       {std::pair("independent", independent), std::pair("before one", before_one + "] }\n"),
        std::pair("after one", after_one)}) {
    Sandbox sandbox;
    sandbox.write("valley.toml", text);
    const pid_t coordinator = sandbox.start_coordinator().pid();
    sandbox.start_worker("--slots 16");
    const double seconds = seconds_of([&] { sandbox.must("sextant submit valley.toml --wait"); });
    fmt::print("two designs of {} cases {}: {:.1f} s, with {:.1f} s of the coordinator's CPU\n",
               kCases, shape, seconds, cpu_seconds(coordinator));
  }
}

void measure_cost_of_a_task() {
  constexpr int kTasks = 20'000;
  for (const int cases : {10, 100, 1'000, 10'000}) {
    Sandbox sandbox;
    // All in one round, so that the slots stay full and the method takes no part.
    const int designs = kTasks / cases;
    sandbox.write("valley.toml",
                  valley_with_cases("echo height=VALUE", cases,
                                    fmt::format("batch = {0}\nmax_evaluations = {0}", designs)));
    const pid_t coordinator = sandbox.start_coordinator().pid();
    const pid_t worker = sandbox.start_worker("--slots 32").pid();
    Json status;
    const double seconds = seconds_of(
        [&] { status = sandbox.run("sextant submit valley.toml --wait --json").json(); });
    const double method = status["method_seconds"];
    const double tasks = status["evaluations"].get<double>() * cases;
    fmt::print(
        "{:5} cases, {:.0f} tasks: {:.2f} ms each, with {:.3f} ms of the coordinator's CPU and "
        "{:.3f} ms of the worker's; the coordinator has {:.0f} MB; the method took {:.1f} s more\n",
        cases, tasks, 1e3 * (seconds - method) / tasks,
        1e3 * (cpu_seconds(coordinator) - method) / tasks, 1e3 * cpu_seconds(worker) / tasks,
        peak_megabytes(coordinator), method);
  }
}

}  // namespace sextant
