// A campaign in memory: its record, its evaluations and its queue, kept in step with the store.
//
// Only the record is always there. The rest is *loaded* when it is first needed.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "common/os/system.h"
#include "server/campaign/queue.h"
#include "server/campaign/search.h"
#include "server/store/store.h"

namespace sextant {

/// The reasons that are no method's or driver's. See CampaignStatus.reason.
inline constexpr std::string_view kReasonPaused = "paused";
inline constexpr std::string_view kReasonCancelled = "cancelled";

class Campaign {
 public:
  /// It is loaded only if its evaluations take at most so many bytes. The definition may be null.
  Campaign(Store& store, CampaignRecord record, double most_bytes,
           std::shared_ptr<const Definition> definition = nullptr);
  Campaign(const Campaign&) = delete;
  Campaign& operator=(const Campaign&) = delete;

  /// Goes on loading for about so long. Returns whether that has ended, well or not.
  bool load_for(Seconds time) const;
  /// Loads it whole. False if it does not fit into the memory. Then all that needs its evaluations
  /// or its queue throws Refusal.
  [[nodiscard]] bool try_to_load() const;
  [[nodiscard]] bool is_loaded() const { return loaded_ && loaded_->is_whole; }
  /// Why try_to_load() has failed, with the cure.
  [[nodiscard]] std::string why_not_loaded() const;
  /// Frees all but the record, unless it is active. Returns whether there was anything to free.
  bool unload();

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const CampaignRecord& record() const { return record_; }
  [[nodiscard]] CampaignId id() const { return record_.id; }
  [[nodiscard]] const std::string& name() const { return record_.name; }
  /// Tells it from others of its name, also in other stores.
  [[nodiscard]] std::uint32_t mark() const;
  /// As Evaluation.revision. The record has the random id of that revision.
  [[nodiscard]] std::int64_t revision_number() const { return loaded().revision_number; }
  [[nodiscard]] const Definition& definition() const;
  [[nodiscard]] const Cases& cases() const { return definition().cases; }
  /// Without the contents of its files.
  [[nodiscard]] const v1::CampaignSpec& spec() const { return definition().spec; }
  [[nodiscard]] v1::CampaignSpec whole_spec() const;
  /// See notes_on().
  [[nodiscard]] const std::vector<std::string>& notes() const { return loaded().notes; }
  [[nodiscard]] const CampaignSearch& search() const { return loaded().search; }
  [[nodiscard]] const EvaluationLog& evaluations() const { return search().evaluations(); }
  [[nodiscard]] Driver& driver() { return loaded().search.driver(); }
  [[nodiscard]] const Queue& queue() const { return loaded().queue; }
  [[nodiscard]] Queue& queue() { return loaded().queue; }

  [[nodiscard]] bool is_running() const {
    return record_.state == v1::CampaignStatus::STATE_RUNNING;
  }
  [[nodiscard]] bool is_finished() const {
    return record_.state == v1::CampaignStatus::STATE_FINISHED;
  }
  /// It runs, or was stopped while it ran, only for requested designs.
  [[nodiscard]] bool explores() const { return record_.earlier.has_value(); }
  /// It runs, or still has simulations that do.
  [[nodiscard]] bool is_active() const {
    return is_running() || (is_loaded() ? !queue().running().empty() : had_running_attempts_);
  }
  [[nodiscard]] std::int64_t budget() const { return search().driver().budget(); }
  /// Whether the file or `resume` has given one.
  [[nodiscard]] bool has_max_evaluations() const {
    return record_.budget || spec().solver().has_max_evaluations();
  }
  [[nodiscard]] std::optional<std::int64_t> max_rounds() const {
    return search().driver().max_rounds();
  }
  /// The task to simulate next, if one may start.
  [[nodiscard]] std::optional<TaskId> next_task(const TaskFilter& filter = {});
  /// As Queue::accept().
  bool accept(const v1::Report& report);
  /// While it is closing, running simulations go on but none starts.
  void set_closing(bool is_closing) { is_closing_ = is_closing; }

  /// The time to allow for a case's next simulation, going by those so far. Nothing before the
  /// first.
  [[nodiscard]] std::optional<double> expected_seconds(CaseIndex index) const;

  /// Changes the record, here and in the store.
  template <typename Change>
  void update(const Change& change) {
    change(record_);
    store_.campaigns().update(record_);
    if (is_loaded()) update_driver();
  }
  /// After its evaluations were changed in the store, in a way that the method did not ask for.
  void restart_method();
  /// After its spec was changed in the store.
  void reload(std::shared_ptr<const Definition> definition);

  void pause(std::string_view reason, const std::string& explanation);
  /// Ends its running simulations too.
  void finish(std::string_view reason, const std::string& explanation);
  /// Failures that have paused it no longer count, and its pool gets a new chance.
  void resume();
  /// The same, and the search goes on after any requested designs.
  void resume_search();
  /// The same, only for requested designs.
  void explore(bool uses_pool);
  /// Returns to the earlier state, unless a design has refuted the verdict that it had.
  void end_exploring();

  /// Whether it has paused or finished since the last call.
  bool take_stop_event() { return std::exchange(has_just_stopped_, false); }

 private:
  struct Loaded {
    Loaded(Store& store, CampaignId campaign, CampaignSearch empty)
        : search(std::move(empty)), queue(store, campaign, search) {}

    CampaignSearch search;
    Queue queue;
    std::int64_t revision_number = 0;
    std::vector<std::string> notes;
    EvaluationId read_through = 0;
    bool is_whole = false;
  };

  [[nodiscard]] Loaded& loaded() const;
  void begin_loading() const;
  /// Until the deadline, in steady_time(), or until the evaluations take over so many bytes.
  void read_evaluations(double deadline, double most_bytes) const;
  /// Tells the driver its budget and which failures no longer count towards a pause, and the queue
  /// whether the search runs.
  void update_driver() const;
  void stop(v1::CampaignStatus::State state, std::string_view reason,
            const std::string& explanation);

  Store& store_;
  CampaignRecord record_;
  double most_bytes_;
  /// These mirror the store, so to load them changes nothing.
  mutable std::shared_ptr<const Definition> definition_;
  mutable std::unique_ptr<Loaded> loaded_;
  mutable bool is_too_large_ = false;
  bool had_running_attempts_;
  bool is_closing_ = false;
  bool has_just_stopped_ = false;
};

using Campaigns = std::map<CampaignId, Campaign>;

}  // namespace sextant
