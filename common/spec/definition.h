// A campaign's spec, and the optimization problem that it states.
#pragma once

#include <memory>
#include <utility>
#include <variant>

#include "common/spec/cases.h"
#include "common/spec/job_types.h"
#include "common/spec/labels.h"
#include "sextant/evaluation.h"
#include "sextant/formulation.h"
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"
#include "sextant/warm_start.h"

namespace sextant {

/// The input files of the campaign, those of its cases, and the data files of its fits.
[[nodiscard]] std::vector<v1::InputFile*> all_files_of(v1::CampaignSpec& spec);

/// Never changes, so threads may share it. An edit of the campaign makes a new one.
struct Definition {
  /// Parses the formulas, and makes the problem. It checks no rule of the campaign file, so that a
  /// stored campaign opens whatever later releases refuse. Throws InvalidProblem.
  explicit Definition(v1::CampaignSpec whole_spec);
  Definition(const Definition&) = delete;
  Definition& operator=(const Definition&) = delete;

  [[nodiscard]] const Problem& problem() const { return formulation.problem(); }

  /// Those of a stored result's outputs that the formulas use.
  [[nodiscard]] std::pair<Outputs, ListOutputs> needed_outputs_of(
      const v1::Evaluation& result) const;
  /// The objective and the constraints that the formulas give for a stored result.
  [[nodiscard]] std::variant<Responses, Undefined> responses_of(const v1::Evaluation& result) const;

  /// Whether the design is inside the bounds and the linear constraints and on allowed values and
  /// the present constants, and so may be simulated. For a scattered copy, only the inputs that
  /// do not scatter count.
  [[nodiscard]] bool allows(const Point& point, Purpose purpose) const;
  [[nodiscard]] bool allows(const Evaluation& evaluation) const {
    return allows(evaluation.point, evaluation.provenance.purpose);
  }

  /// Without the contents of its files.
  v1::CampaignSpec spec;
  Settings settings;
  Formulation formulation;
  Cases cases;
  Labels labels;
  std::vector<JobType> job_types;
  /// Empty unless the campaign that [start] names has finished.
  WarmStart warm_start;
  /// What version_needed_to_simulate() gives.
  std::uint32_t spec_version;
};

/// A spec that has passed check_spec(), and the definition that was made in checking it.
struct CheckedSpec {
  /// With the contents of its files.
  v1::CampaignSpec spec;
  std::shared_ptr<const Definition> definition;
};

[[nodiscard]] Point point_of(const v1::Evaluation& evaluation);
[[nodiscard]] SimulationResult outputs_of(const v1::Evaluation& evaluation);

}  // namespace sextant
