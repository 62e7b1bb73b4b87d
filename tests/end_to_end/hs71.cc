#include "tests/end_to_end/hs71.h"

#include <algorithm>

#include "common/os/shell.h"
#include "tests/harness/checkout.h"

namespace sextant {

Hs71Test::Hs71Test() {
  write("hs71.sh", read_file(source_path("tests/end_to_end/hs71.sh")));
  campaign({});
}

void Hs71Test::campaign(const Hs71Lines& more, const std::string& name) {
  write(name + ".toml", R"([variables]
a = { start = 1, min = 1, max = 5 }
b = { start = 5, min = 1, max = 5 }
c = { start = 5, min = 1, max = 5 }
d = { start = 1, min = 1, max = 5 }
[objective]
minimize = "f"
[constraints]
volume = "product >= 25"
sphere = "squares == 40"
[simulation]
command = "./hs71.sh {{a}} {{b}} {{c}} {{d}}"
files = ["hs71.sh"]
)" + fmt::format("{}\n[solver]\n{}\n{}\n", more.simulation, more.solver, more.rest));
}

void Hs71Test::edit(const std::string& file, const std::string& script) {
  must(shell_words({"sed", "-i", script, file}));
}

void Hs71Test::hook(const std::string& code) {
  replace_file(path() / "hook.sh", code + "\n", kByUmask, Survives::kProcessCrash);
}

std::size_t Hs71Test::runs_of(int id) const {
  return std::ranges::count_if(lines("ran.log"), [id](const std::string& line) {
    return line.starts_with(fmt::format("hs71 {} ", id));
  });
}

bool Hs71Test::await_runs(std::size_t count) const {
  return eventually([&] { return runs() >= count; });
}

bool Hs71Test::await_file(const std::string& name) const {
  return eventually([&] { return has(name); });
}

bool Hs71Test::await_spooled(int count, const std::string& folder) {
  return eventually([&] {
    return run("ls " + folder + "/spool/*.report | wc -l").output == fmt::format("{}\n", count);
  });
}

Json Hs71Test::points_of(const std::string& name) {
  Json points = Json::array();
  for (const Json& evaluation : evaluations(name)) points.push_back(evaluation["variables"]);
  return points;
}

Json Hs71Test::undisturbed_points() {
  must("mkdir calm && cp hs71.toml hs71.sh calm && cd calm && sextant run hs71.toml --workers 3");
  Json points = Json::array();
  for (const Json& evaluation : run("cd calm && sextant export hs71 --format json").json()) {
    points.push_back(evaluation["variables"]);
  }
  return points;
}

std::string Hs71Test::attempts_at(int id) {
  std::string outcomes;
  const Json evaluation = run(fmt::format("sextant logs hs71 {} --json", id)).json();
  for (const Json& attempt : evaluation["attempts"]) {
    if (!outcomes.empty()) outcomes += ' ';
    for (const char letter : attempt["outcome"].get<std::string>().substr(std::size("OUTCOME"))) {
      outcomes += static_cast<char>(std::tolower(letter));
    }
  }
  return outcomes;
}

void Hs71Test::expect_converged(const Json& status) {
  ASSERT_EQ(status["reason"], "converged") << status;
  EXPECT_EQ(status["state"], "finished");
  EXPECT_EQ(status["best"]["feasible"], true);
  // The constraints' own tolerances are worth 2e-3 of the objective.
  EXPECT_NEAR(status["best"]["objective"].get<double>(), 17.0140, 2.5e-3);
}

void Hs71Test::expect_each_point_simulated_once(const Json& status) {
  expect_converged(status);
  EXPECT_EQ(status["evaluations"], runs());
}

void Hs71Test::expect_refusal(const std::string& command, int status, const std::string& words) {
  const Finished finished = run(command);
  EXPECT_EQ(finished.status, status) << command << ": " << finished;
  EXPECT_THAT(finished.error, HasSubstr(words)) << command;
}

}  // namespace sextant
