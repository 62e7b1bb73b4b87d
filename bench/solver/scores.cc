#include "bench/solver/scores.h"

#include <fstream>
#include <sstream>

#include "sextant/method.h"

namespace sextant::bench {
namespace {

using Row = std::map<std::string, std::string>;

constexpr std::array<const char*, 3> kMeasureColumns = {"simulations", "rounds", "time"};

/// These files have names and numbers only, so no cell is quoted.
std::vector<Row> read_rows(const std::filesystem::path& file) {
  std::ifstream input(file);
  if (!input) throw std::runtime_error("cannot read " + file.string() + "; check the path");
  std::vector<std::string> header;
  std::vector<Row> rows;
  for (std::string line; std::getline(input, line);) {
    if (line.ends_with('\r')) line.pop_back();
    std::istringstream cells(line);
    if (header.empty()) {
      for (std::string cell; std::getline(cells, cell, ',');) header.push_back(cell);
      continue;
    }
    Row& row = rows.emplace_back();
    for (const std::string& column : header) std::getline(cells, row[column], ',');
  }
  return rows;
}

std::optional<double> number_in(const std::string& cell) {
  return cell.empty() ? std::nullopt : std::optional(std::stod(cell));
}

std::vector<Scores> by_solver(const std::vector<Row>& rows, const std::string& column) {
  std::map<std::string, Scores> solvers;
  for (const Row& row : rows) {
    if (!row.contains(column)) continue;
    const std::string& name = row.at("solver");
    solvers.try_emplace(name, Scores{name}).first->second.costs[row.at("problem")] =
        number_in(row.at(column));
  }
  std::vector<Scores> peers;
  peers.reserve(solvers.size());
  for (auto& entry : solvers) peers.push_back(std::move(entry.second));
  return peers;
}

std::array<double, 3> measures_of(const Cost& cost) {
  return {static_cast<double>(cost.simulations), static_cast<double>(cost.rounds), cost.time};
}

}  // namespace

Scores scores_of(std::string solver, const std::vector<RunResult>& results, Measure measure) {
  Scores scores{std::move(solver)};
  for (const RunResult& result : results) {
    std::optional<double>& cost = scores.costs[result.problem];
    if (result.cost) cost = measures_of(*result.cost)[static_cast<std::size_t>(measure)];
  }
  return scores;
}

std::vector<Scores> read_peers(const std::filesystem::path& file, const RunOptions& options) {
  const std::string column =
      options.width == 1 ? "simulations" : "rounds_" + std::to_string(options.width);
  // The modes that only restate a problem are compared with the peers' clean results.
  const Mode mode = options.mode >= Mode::kHugeBounds ? Mode::kClean : options.mode;
  std::vector<Row> rows = read_rows(file);
  std::erase_if(rows, [&](Row& row) {
    return row.contains("mode") && (row["mode"] != kModeNames[static_cast<std::size_t>(mode)] ||
                                    row["level"] != std::to_string(options.level));
  });
  return by_solver(rows, column);
}

std::vector<Scores> read_objectives_after(const std::filesystem::path& file, int after) {
  return by_solver(read_rows(file), "after_" + std::to_string(after));
}

std::map<std::string, double> read_least_model_errors(const std::filesystem::path& file) {
  std::map<std::string, double> least;
  for (Row& row : read_rows(file)) {
    double& own = least.try_emplace(row["problem"], kInfinity).first->second;
    own = std::min(own, std::stod(row["model_error"]));
  }
  return least;
}

Scores spent_until_stop(const std::vector<RunResult>& results) {
  Scores scores;
  for (const RunResult& result : results) {
    std::optional<double>& cost = scores.costs[result.problem];
    if (result.cost) cost = result.simulations;
  }
  return scores;
}

Scores read_spent_until_stop(const std::filesystem::path& file) {
  Scores scores{file.stem().string() + ", to the stop"};
  for (Row& row : read_rows(file)) {
    const bool is_right = !row["simulations"].empty() && row["false_verdict"] != "1" &&
                          row["reason"] == to_string(StopReason::kConverged);
    scores.costs[row["problem"]] = is_right ? number_in(row["spent"]) : std::nullopt;
  }
  return scores;
}

Scores read_paper(const std::filesystem::path& file) {
  Scores scores{"the paper"};
  for (Row& row : read_rows(file)) {
    std::optional<double>& cost = scores.costs[row["problem"]] = number_in(row["ecdfo"]);
    if (row["outcome"] == "solved") {
      cost = std::stod(row["gradient_evaluations"]) * (std::stod(row["n"]) + 1.0);
    }
  }
  return scores;
}

void write_results(const std::filesystem::path& file, const std::vector<RunResult>& results) {
  std::ofstream output(file);
  output << "problem,simulations,rounds,time,spent,reason,seconds,true_criticality,false_verdict,"
            "slopes,slopes_within_two_errors\n";
  for (const RunResult& result : results) {
    output << result.problem << ',';
    for (const double measure : measures_of(result.cost.value_or(Cost{}))) {
      if (result.cost) output << measure;
      output << ',';
    }
    output << result.simulations << ',' << result.reason << ',' << result.seconds << ',';
    if (result.true_criticality) output << *result.true_criticality;
    output << ',' << (result.is_false_verdict ? 1 : 0) << ',' << result.slopes.stated << ','
           << result.slopes.within_two_errors << '\n';
  }
  if (!output.flush()) throw std::runtime_error("cannot write " + file.string());
}

Scores read_results(const std::filesystem::path& file, Measure measure) {
  Scores scores{file.stem().string()};
  for (Row& row : read_rows(file)) {
    scores.costs[row["problem"]] =
        number_in(row[kMeasureColumns[static_cast<std::size_t>(measure)]]);
  }
  return scores;
}

}  // namespace sextant::bench
