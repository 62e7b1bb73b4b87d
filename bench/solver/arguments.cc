#include "bench/solver/arguments.h"

#include <map>

namespace sextant::bench {
namespace {

void declare_problem_arguments(CLI::App& app, Arguments& args) {
  app.option_defaults()->group("Problems");
  app.add_option("--group", args.group, "Run only the problems of this group");
  app.add_option("--half", args.half,
                 "Run only this half of the problems: choose constants on 1, and confirm on 2")
      ->check(CLI::IsMember({1, 2}));
  app.add_option("--problem", args.names, "Run only these problems")->delimiter(',');
  app.add_option("--except", args.left_out, "Leave out these problems")->delimiter(',');
  app.add_option("--max-variables", args.most_variables,
                 "Run only problems with at most this many variables");
  std::map<std::string, Mode> modes;
  for (const std::string_view name : kModeNames)
    modes.emplace(name, static_cast<Mode>(modes.size()));
  app.add_option("--mode", args.run.mode,
                 "How each problem is altered: clean (default), noisy, failing, units, rounded, "
                 "relative-noise, stepped, huge-bounds, tiny-start, offset, hidden-properties or "
                 "stock-sizes")
      ->transform(CLI::CheckedTransformer(modes).description(""));
  app.add_option(
      "--originals", args.originals,
      "A file with the smooth forms of nonsmooth problems, on which verdicts are checked");
}

void declare_method_arguments(CLI::App& app, Arguments& args) {
  Settings& settings = args.run.settings;
  app.option_defaults()->group("Method");
  app.add_option("--method", settings.method,
                 "Any method of a campaign file, or nlopt-cobyla or nlopt-slsqp");
  app.add_flag_callback(
      "--global", [&settings] { settings.search = Search::kGlobal; },
      "Search globally, as search = \"global\" in [solver] does");
  app.add_option("--initial-radius", settings.initial_radius,
                 "The length of the first steps, as in [solver]");
  app.add_option("--option", args.method_options,
                 "Set one of the method's own options; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  app.add_option("--set", args.parameters,
                 "Set a constant or a switch of the default method; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  app.add_flag("--resample", settings.resample, "Short for --option resample=true");
  app.add_flag("!--no-model-search", settings.model_search,
               "Short for --option model_search=false");
  app.add_option("--subproblem-solver", settings.subproblem_solver,
                 "Short for --option subproblem_solver=TEXT");
  app.add_option_function<double>(
      "--worthwhile",
      [&settings](double share) {
        settings.worthwhile = {share, true};
      },
      "As in [solver], as a share such as 0.005");
  app.add_option("--seed", settings.seed,
                 "The seed of the method, the noise and the simulated durations");
}

void declare_run_arguments(CLI::App& app, Arguments& args) {
  app.option_defaults()->group("Runs");
  app.add_option("--level", args.run.level,
                 "A problem is solved once this many digits of its objective are right (default 4)")
      ->check(CLI::IsMember({2, 4, 6}));
  app.add_option("--batch", args.batch,
                 "How many simulations run at once; above 1, the cost is counted in rounds")
      ->check(CLI::PositiveNumber);
  app.add_flag("--asynchronous", args.run.asynchronous,
               "Propose a design whenever a slot is free, and count the cost in simulated time");
  app.add_flag("--until-stop", args.run.until_stop,
               "Run with the default tolerances until the method stops, and check its verdict");
  app.add_option(
      "--budget", args.run.budget,
      "The most simulations for a problem; default 100 (n + 1), or four times that with a batch");
  app.add_option("--hand-over", args.hand_over_after,
                 "Instead of the cost, measure the design that is handed over after K rounds of "
                 "n + 1, or of --batch; with --batch 1, after K (n + 1) simulations")
      ->type_name("K,...")
      ->delimiter(',')
      ->check(CLI::PositiveNumber);
  app.add_flag("--cancel", args.run.is_cancelled,
               "With --hand-over: end each run without having told the method its budget");
  app.add_option("--raise-after", args.run.raised_after,
                 "With --hand-over: begin with a budget of this K, and raise it when it is spent")
      ->check(CLI::PositiveNumber);
  app.add_option("--sample", args.run.sample,
                 "First sample the box with K (n + 1) designs, which are not counted")
      ->type_name("K")
      ->check(CLI::PositiveNumber);
  app.add_flag("--effects", args.effects,
               "Instead of a search, measure the model of the box after that sample (default 10)");
  app.add_option(
         "--scatter", args.scatter,
         "Instead of a search, study the scatter of each problem's best_at with so many seeds")
      ->check(CLI::PositiveNumber);
  app.add_flag("--under-scatter", args.under_scatter,
               "Search under each problem's scatter until the method stops, and check its rates");
  app.add_flag("--trace", args.run.trace, "Print a line for each round");
  app.add_option("--jobs", args.jobs, "How many problems run at once, each on a thread")
      ->check(CLI::PositiveNumber);
  app.add_flag("--own-cost", args.own_cost,
               "Instead, measure the method's processor time on large problems");
  app.add_option("--list-cost", args.list_length,
                 "Instead, measure the method's time and memory on a list output of this length")
      ->check(CLI::PositiveNumber);
  app.add_flag("--memory", args.memory,
               "Instead, measure how the method's memory grows with the number of variables");
}

void declare_result_arguments(CLI::App& app, Arguments& args) {
  app.option_defaults()->group("Results");
  app.add_option("--peers", args.peers, "Compare with other solvers' results in this CSV file");
  app.add_option("--paper", args.paper,
                 "Run only the problems in this CSV table from a paper, and compare with it");
  app.add_flag("--live-peers", args.live_peers, "Also run NLopt's COBYLA and SLSQP, and compare");
  app.add_option("--save", args.save, "Write the results to this CSV file");
  app.add_option("--since", args.since,
                 "Compare with a file from --save, and list the problems that got worse");
  app.add_option("--beside", args.beside,
                 "Compare with these files from --save, and draw them in --profiles")
      ->delimiter(',');
  app.add_option("--profiles", args.profiles,
                 "Draw data and performance profiles into this SVG file");
  app.add_option("--least-solved", args.least_solved,
                 "Exit with 1 if a smaller share of the problems is solved, such as 0.9");
  app.add_option("--most-ratio", args.most_ratio,
                 "Exit with 1 if the cost ratio to any other solver is above this");
  app.add_option("--most-excess", args.most_excess,
                 "Exit with 1 if --hand-over finds a larger mean excess, such as 0.1");
  app.add_option("--most-index-error", args.most_index_error,
                 "Exit with 1 if --effects finds a larger error of a total index");
  app.add_option("--most-false-verdicts", args.most_false_verdicts,
                 "Exit with 1 if --until-stop finds more false verdicts than this");
  app.add_option("--least-slopes-within-errors", args.least_slopes_within_errors,
                 "Exit with 1 if --until-stop finds a smaller share of the true slopes within two "
                 "standard errors");
}

}  // namespace

void declare_arguments(CLI::App& app, Arguments& args) {
  app.add_option("FILE", args.problems,
                 "A file with one problem on each line; default: the built-in set");
  declare_problem_arguments(app, args);
  declare_method_arguments(app, args);
  declare_run_arguments(app, args);
  declare_result_arguments(app, args);
  app.footer("Example: sextant-bench problems.jsonl --group constrained --peers peers.csv");
}

}  // namespace sextant::bench
