// Units, labels, and names for the elements of lists. They say how a figure is shown, and change
// none.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// Either part may be empty.
struct Caption {
  std::string label;
  std::string unit;

  /// "3.2 mm"
  [[nodiscard]] std::string with_unit(const std::string& figure) const;
  /// "skin [mm]"
  [[nodiscard]] std::string heading(const std::string& name) const;
  /// "Upper skin (skin)", or just the name.
  [[nodiscard]] std::string title(const std::string& name) const;
  /// "Upper skin (skin) [mm]"
  [[nodiscard]] std::string in_full(const std::string& name) const { return heading(title(name)); }
};

/// A formula that is just one output, or its `max` or the like, has that output's unit (and if just
/// one, its label) unless it has its own.
class Labels {
 public:
  explicit Labels(const v1::CampaignSpec& spec);

  /// Of a variable, a constant or an output. "cruise.drag" falls back on "drag".
  [[nodiscard]] Caption of(const std::string& name) const;
  [[nodiscard]] Caption of_constraint(const std::string& name) const;
  /// 0 for the first.
  [[nodiscard]] Caption of_objective(std::size_t place = 0) const;
  /// The names of a list's elements. There are none unless they are as many as its `length`.
  [[nodiscard]] std::span<const std::string> of_elements(const std::string& output,
                                                         std::size_t length) const;

 private:
  [[nodiscard]] std::string without_case(const std::string& name) const;
  [[nodiscard]] Caption of_formula(const std::string& text) const;

  std::set<std::string> cases_;
  std::map<std::string, Caption> by_name_;
  std::map<std::string, Caption> constraints_;
  std::vector<Caption> objectives_;
  std::map<std::string, std::vector<std::string>> elements_;
};

/// These four count `absent_in` as a label, since it changes no result either.
[[nodiscard]] bool has_labels(const v1::CampaignSpec& spec);
[[nodiscard]] bool has_only_labels(const v1::OutputSpec& output);
/// An entry under [outputs] that had nothing else goes too.
[[nodiscard]] v1::CampaignSpec without_labels(v1::CampaignSpec spec);
void clear_labels(v1::OutputSpec& output);

/// Throws InvalidSpec.
void check_labels(const v1::CampaignSpec& spec);

/// On labels that fit none of the outputs of a design that has succeeded.
[[nodiscard]] std::vector<std::string> notes_on_labels(const v1::CampaignSpec& spec,
                                                       const v1::Evaluation& design);

}  // namespace sextant
