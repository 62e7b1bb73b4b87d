// A campaign in memory: its record, its evaluations and its queue, kept in step with the store.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "server/campaign/queue.h"
#include "server/campaign/search.h"
#include "server/store/store.h"

namespace sextant {

/// The reasons that are no method's or driver's. See CampaignStatus.reason.
inline constexpr std::string_view kReasonPaused = "paused";
inline constexpr std::string_view kReasonCancelled = "cancelled";

class Campaign {
 public:
  /// Reads its spec and its evaluations from the store.
  Campaign(Store& store, const CampaignRecord& record);
  /// For one that was just stored, so that its definition is at hand.
  Campaign(Store& store, CampaignRecord record, std::shared_ptr<const Definition> definition);
  Campaign(const Campaign&) = delete;
  Campaign& operator=(const Campaign&) = delete;

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const CampaignRecord& record() const { return record_; }
  [[nodiscard]] CampaignId id() const { return record_.id; }
  [[nodiscard]] const std::string& name() const { return record_.name; }
  /// Tells it from others of its name, also in other stores.
  [[nodiscard]] std::uint32_t mark() const;
  /// As Evaluation.revision. The record has the random id of that revision.
  [[nodiscard]] std::int64_t revision_number() const { return revision_number_; }
  [[nodiscard]] const Definition& definition() const { return *search_.definition(); }
  [[nodiscard]] const Cases& cases() const { return definition().cases; }
  /// Without the contents of its files.
  [[nodiscard]] const v1::CampaignSpec& spec() const { return definition().spec; }
  [[nodiscard]] v1::CampaignSpec whole_spec() const;
  /// See notes_on().
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const CampaignSearch& search() const { return search_; }
  [[nodiscard]] const EvaluationLog& evaluations() const { return search_.evaluations(); }
  [[nodiscard]] Driver& driver() { return search_.driver(); }
  [[nodiscard]] const Queue& queue() const { return queue_; }
  [[nodiscard]] Queue& queue() { return queue_; }

  [[nodiscard]] bool is_running() const {
    return record_.state == v1::CampaignStatus::STATE_RUNNING;
  }
  [[nodiscard]] bool is_finished() const {
    return record_.state == v1::CampaignStatus::STATE_FINISHED;
  }
  [[nodiscard]] std::int64_t budget() const { return search_.driver().budget(); }
  /// Whether the file or `resume` has given one.
  [[nodiscard]] bool has_max_evaluations() const {
    return record_.budget || spec().solver().has_max_evaluations();
  }
  [[nodiscard]] std::optional<std::int64_t> max_rounds() const {
    return search_.driver().max_rounds();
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
    update_driver();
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

  /// Whether it has paused or finished since the last call.
  bool take_stop_event() { return std::exchange(has_just_stopped_, false); }

 private:
  void load();
  /// Tells the driver its budget, and which failures no longer count towards a pause.
  void update_driver();
  void stop(v1::CampaignStatus::State state, std::string_view reason,
            const std::string& explanation);

  Store& store_;
  CampaignRecord record_;
  CampaignSearch search_;
  Queue queue_;
  std::int64_t revision_number_ = 0;
  std::vector<std::string> notes_;
  bool is_closing_ = false;
  bool has_just_stopped_ = false;
};

using Campaigns = std::map<CampaignId, Campaign>;

}  // namespace sextant
