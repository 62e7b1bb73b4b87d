#include "client/commands/design_request.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "client/campaign_file/campaign_file.h"
#include "client/commands/submission.h"
#include "client/connection/errors.h"
#include "client/follow/follow.h"
#include "client/follow/local_worker.h"
#include "client/view/designs.h"
#include "client/view/json.h"
#include "common/os/system.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// The evaluations that were asked for, of which each result is fetched once.
class Awaited {
 public:
  Awaited(Connection& connection, const v1::RequestDesignsResponse& response)
      : connection_(connection),
        response_(response),
        left_(response.ids().begin(), response.ids().end()) {}

  /// They end in about the order of their ids, so it looks only at the first that have not.
  bool have_all_ended() {
    constexpr std::size_t kAtOnce = 64;
    while (!left_.empty()) {
      const std::int64_t first = *left_.begin();
      fetch(kAtOnce);
      if (left_.contains(first)) return false;
    }
    return true;
  }

  /// In the order of the request. Any that a cancel or an edit has withdrawn are missing.
  std::vector<v1::Evaluation> evaluations() {
    if (!left_.empty()) fetch(left_.size());
    std::vector<v1::Evaluation> all;
    for (const std::int64_t id : response_.ids()) {
      if (found_.contains(id)) all.push_back(found_.at(id));
    }
    return all;
  }

 private:
  void fetch(std::size_t most) {
    auto request = about<v1::ListEvaluationsRequest>(response_.status().name());
    for (auto id = left_.begin(); id != left_.end() && std::cmp_less(request.ids_size(), most);) {
      request.add_ids(*id++);
    }
    std::vector<v1::Evaluation> fetched = fetch_evaluations(connection_, request);
    for (const std::int64_t id : request.ids()) {
      left_.erase(id);
      found_.erase(id);
    }
    for (v1::Evaluation& each : fetched) {
      const std::int64_t id = each.id();
      if (is_pending(each)) left_.insert(id);
      found_[id] = std::move(each);
    }
  }

  Connection& connection_;
  const v1::RequestDesignsResponse& response_;
  std::set<std::int64_t> left_;
  std::map<std::int64_t, v1::Evaluation> found_;
};

void print_request(const Connection& connection, const v1::RequestDesignsResponse& response) {
  print_notes(connection, response);
  const std::int64_t count = std::ssize(std::set(response.ids().begin(), response.ids().end()));
  fmt::print(stderr, "{}: {}, {} of them new\n", printable(response.status().name()),
             counted(count, "design"), response.added());
  if (const std::int64_t earlier = response.status().requested_pending() - count;
      earlier > 0 && response.added() > 0) {
    fmt::print(stderr,
               "note: designs that were asked for earlier come first; `sextant cancel` would "
               "withdraw them\n");
  }
}

}  // namespace

void add_request_arguments(CLI::App& command, RequestArguments& arguments) {
  add_file_argument(command, arguments.file);
  add_on_change_flags(command, arguments.on_change);
  add_workers_option(command, arguments.workers,
                     "Simulations at a time, on this machine [default: the coordinator's workers "
                     "or pool, else one for each CPU]");
}

CheckedSpec read_file_to_simulate(const CommonOptions& common, const RequestArguments& arguments) {
  if (!common.location.access.empty() && arguments.workers > 0)
    throw std::invalid_argument(
        "--workers needs the state folder itself; with --access, leave it out");
  return read_campaign_file(arguments.file, Aim::kExploring);
}

v1::RequestDesignsRequest request_for(v1::CampaignSpec spec, const RequestArguments& arguments) {
  v1::RequestDesignsRequest request;
  *request.mutable_spec() = std::move(spec);
  request.set_on_change(arguments.on_change);
  request.set_without_pool(arguments.workers > 0);
  return request;
}

void print_notes(const Connection& connection, const v1::RequestDesignsResponse& response) {
  for (const std::string& note : response.notes())
    fmt::print(stderr, "note: {}\n", printable(connection.location().in_commands_of(note)));
}

bool wait_for(const std::function<bool(const v1::CampaignStatus&)>& is_done, Connection& connection,
              const v1::CampaignStatus& status, int slots, const Interruption& interruption) {
  const bool has_others = status.has_pool() || status.workers() > 0;
  std::optional<LocalWorker> worker;
  const auto attend = [&] {
    // A coordinator of its own may also follow one that has gone.
    if (!worker && connection.location().access.empty() &&
        (slots > 0 || !has_others || connection.is_private()))
      worker.emplace(connection.location(), status.name(),
                     slots > 0 ? slots : static_cast<int>(usable_cpus().size()));
    if (worker) worker->keep_running();
  };
  if (follow(connection, status, interruption, attend, is_done)) return true;
  if (worker && !has_others && status.is_exploring()) {
    pause_if_possible(connection, status.name());
    fmt::print(stderr,
               "Interrupted. Every finished simulation is stored; repeat the command to go on.\n");
  } else {
    fmt::print(stderr, "The designs stay in the queue; repeat the command to wait for them.\n");
  }
  return false;
}

int simulate_designs(const CommonOptions& common, const RequestArguments& arguments,
                     const ChooseDesigns& choose) {
  CheckedSpec campaign = read_file_to_simulate(common, arguments);
  v1::RequestDesignsRequest request = request_for(std::move(campaign.spec), arguments);

  const Interruption interruption;
  Connection connection(common.location, Need::kToCreate);
  choose(connection, *campaign.definition, request);
  const v1::RequestDesignsResponse response = connection.call(request);
  print_request(connection, response);
  Awaited awaited(connection, response);
  if (request.spec().has_slurm() && connection.is_private() && arguments.workers == 0 &&
      response.added() > 0)
    fmt::print(stderr,
               "note: this works on this machine; with sextantd running, it would use the [slurm] "
               "table\n");
  if (!awaited.have_all_ended() &&
      !wait_for([&](const v1::CampaignStatus& /*status*/) { return awaited.have_all_ended(); },
                connection, response.status(), arguments.workers, interruption))
    return kExitInterrupted;
  const std::vector<v1::Evaluation> designs = awaited.evaluations();
  const CampaignView view = fetch_campaign(connection, request.spec().name());
  const bool is_whole =
      std::ssize(designs) == response.ids_size() && std::ranges::none_of(designs, is_pending);
  if (!is_whole)
    fmt::print(stderr, "Not all of the {} were simulated. {}\n", response.ids_size(),
               printable(as_sentence(view.status.explanation())));
  print_result(common.json ? designs_json(view.spec, designs)
                           : designs_page(view, designs, request.sample_size() > 0,
                                          Terminal::of_standard_output()));
  return is_whole && std::ranges::any_of(designs, &v1::Evaluation::has_objective)
             ? kExitDone
             : kExitNoFeasiblePoint;
}

}  // namespace sextant
