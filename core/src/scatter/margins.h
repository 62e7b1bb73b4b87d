// What scatter adds to the nominal values of designs, by the models around a few of them.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/src/scatter/study.h"

namespace sextant::scatter {

/// In standard deviations: about as far as a study's copies lie along one direction.
inline constexpr double kLeastReach = 4.0;

/// A design around which there are models.
struct Centre {
  /// Into the history.
  Index design = 0;
  /// Designs that are farther away get the margins of one at about this distance.
  double reach = kLeastReach;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(design, reach);
  }
};

/// The *margin* of a limit state is how far below its threshold the nominal value must stay. That
/// of a flag, or of the simulation's failure, is the whole excess in standard deviations, since its
/// nominal value tells nothing. That of a moment is the mean less the nominal value, or the
/// deviation.
class LocalMargins {
 public:
  /// The study must have a model. The limit states' search space must outlive this.
  LocalMargins(const LimitStates& states, const Study& study, double reach);

  /// In standard deviations. Each other option or constant is very far.
  [[nodiscard]] double distance_to(const Point& design) const;
  /// A column for each design, and a row for each quantity and last for the simulation's failure.
  /// `sizes` is as for a NormalSpace.
  [[nodiscard]] Matrix at(const std::vector<Point>& designs, const Vector& sizes = {}) const;
  /// Makes the margins follow the design even if the study is not finished, as prices need.
  void vary_with_design();
  [[nodiscard]] const Neighbourhood& around() const { return model_.around(); }

  /// For each row, by how much the margin may be missed before a constraint fails too often, or a
  /// moment is wrong.
  Vector tolerances;
  /// As the study's.
  bool is_finished = false;
  bool is_verified = false;
  /// What has a margin that the models do not know well, in words.
  std::vector<std::string> in_doubt;
  /// For each constraint, by how much its nominal value may move if its limit moves by 1. It is
  /// not 1 where the margin is a share of the limit.
  std::vector<double> nominal_per_limit;
  /// Whether the design is held back by a flag, or by where the simulation fails.
  bool is_at_flag = false;
  /// Whether the simulation fails in a region, from which a design must keep away.
  bool has_failing_region = false;

 private:
  struct Limit {
    StateTail state;
    double distance = 0.0;
    /// In standard deviations: what the first order leaves out, and the models' doubt.
    double shift = 0.0;
    bool is_flag = false;
    /// Otherwise one margin does for all designs.
    bool is_near_active = false;
  };

  void add_limits(const LimitStates& states, const Study& study, const Tail& tail);
  [[nodiscard]] Vector margins_of(const Limit& limit, const Matrix& nominals,
                                  const Vector& sizes) const;

  ScatterModel model_;
  double reach_;
  std::vector<Limit> limits_;
  std::vector<Moment> moments_;
};

/// Those of several centres, blended so that each holds alone at its own.
struct Margins {
  /// Leaves out centres that have too few results. The models see only the first `known`
  /// evaluations.
  Margins(const LimitStates& states, const std::vector<Centre>& centres, Index known);

  /// As LocalMargins::at(). A design with an option that no centre has gets no margins, so that a
  /// search cannot rule that option out by the scatter of another.
  [[nodiscard]] Matrix at(const std::vector<Point>& designs, const Vector& sizes = {}) const;
  /// Whether any centre has the design's very options, and its constants.
  [[nodiscard]] bool cover(const Point& design) const;
  /// There must be some.
  [[nodiscard]] const LocalMargins& nearest_to(const Point& design) const;

  std::vector<LocalMargins> local;

 private:
  Indices choices_;
  /// Those of a design that does not scatter.
  Vector none_;
};

}  // namespace sextant::scatter
