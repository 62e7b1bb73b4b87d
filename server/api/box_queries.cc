// The requests that make a model of a campaign's box. The engine only hands them the results.

#include <fmt/format.h>

#include "server/api/requests.h"
#include "server/base/refusal.h"
#include "server/campaign/box_views.h"
#include "server/campaign/requested_designs.h"

namespace sextant {
namespace {

/// What a model is made from, at one moment.
class StoredResults {
 public:
  StoredResults(const Backend& backend, const std::string& name) : backend_(backend), name_(name) {
    load_campaign(backend, name);
    backend.engine.call([&](Coordinator& coordinator) {
      const Campaign& campaign = coordinator.campaign(name);
      id_ = campaign.id();
      revision_ = campaign.record().revision;
      definition_ = campaign.search().definition();
      snapshot_ = campaign.search().driver().snapshot();
    });
  }

  [[nodiscard]] const Problem& problem() const { return definition_->problem(); }

  [[nodiscard]] std::int64_t sample_size() const {
    return std::ranges::count_if(snapshot_->history(), [&](const Evaluation& each) {
      return is_in_sample(*definition_, each);
    });
  }

  /// Calls `use` with the model, while its memory is reserved.
  void with_model(const std::function<void(const BoxModel&)>& use) const {
    MemoryBudget& memory = *backend_.config.memory;
    const double bytes = BoxModel::bytes_for(snapshot_->history().size());
    if (bytes > memory.bytes()) {
      throw Refusal(
          Refusal::Kind::kNotNow,
          fmt::format("the models of {} may need {} of memory, and {} are available; {}", name_,
                      format_bytes(bytes), format_bytes(memory.bytes()), kCureForLittleMemory));
    }
    const MemoryBudget::Reservation reservation(memory, bytes);
    use(BoxModel(definition_->formulation, snapshot_->history(),
                 [this](std::size_t index) { return outputs_at(index); }));
  }

 private:
  [[nodiscard]] SimulationResult outputs_at(std::size_t index) const {
    const std::optional<v1::Evaluation> stored =
        backend_.engine.call([&](Coordinator& coordinator) {
          const Campaign& campaign = coordinator.campaign(name_);
          const bool is_same = campaign.id() == id_ && campaign.record().revision == revision_;
          return is_same ? backend_.store.evaluations().find(id_, snapshot_->id_at(index))
                         : std::nullopt;
        });
    if (!stored)
      throw Refusal(Refusal::Kind::kNotNow,
                    name_ + " was edited while its models were made; ask again");
    return outputs_of(*stored);
  }

  const Backend& backend_;
  std::string name_;
  CampaignId id_ = 0;
  std::int64_t revision_ = 0;
  std::shared_ptr<const Definition> definition_;
  std::optional<Driver::Snapshot> snapshot_;
};

}  // namespace

v1::BoxEffects handle(const Backend& backend, const v1::GetEffectsRequest& request) {
  const StoredResults results(backend, request.name());
  v1::BoxEffects response;
  results.with_model(
      [&](const BoxModel& model) { response = effects_view(results.problem(), model.effects()); });
  response.set_sample_size(results.sample_size());
  return response;
}

v1::PredictResponse handle(const Backend& backend, const v1::PredictRequest& request) {
  // Well within the largest message.
  constexpr std::size_t kMostBytes = std::size_t{48} << 20U;
  v1::PredictResponse response;
  StoredResults(backend, request.name()).with_model([&](const BoxModel& model) {
    std::size_t bytes = 0;
    for (const v1::NumberList& each : request.designs()) {
      const Point design(each.values().begin(), each.values().end());
      bytes += (*response.add_predictions() = prediction_view(design, model.predict(design)))
                   .ByteSizeLong();
      if (bytes <= kMostBytes) continue;
      throw Refusal(
          Refusal::Kind::kInvalid,
          fmt::format(
              "so many predictions do not fit into one answer; ask for at most {} at a time",
              response.predictions_size() - 1));
    }
  });
  return response;
}

}  // namespace sextant
