// How the views write a design's numbers, and what they call its objectives.
#pragma once

#include <array>
#include <string>

#include <functional>
#include "common/spec/labels.h"
#include "common/text/layout.h"
#include "sextant/problem.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

inline constexpr int kDesignDigits = 7;

[[nodiscard]] std::string design_figure(double value);

/// An allowed value of a discrete variable has all its digits. Any other is rounded to `digits`,
/// unless it would then pass for an allowed one. A choice has its option's name.
[[nodiscard]] std::string variable_figure(const Variable& variable, double value,
                                          int digits = kDesignDigits);

/// For a campaign with two objectives: their labels or formulas, or "objective 1" and "objective 2"
/// for those that are too long for a table's heading.
[[nodiscard]] std::array<std::string, 2> objective_labels(const v1::CampaignSpec& spec);

/// A figure within two standard errors of 0 may well have the other sign.
[[nodiscard]] bool is_about_zero(double value, double error);
/// With the digits whose place is at least its standard error, and always with the first.
[[nodiscard]] std::string estimate_figure(double value, double error);

/// "-3.4%" and "3.4%". Both are empty where a percentage would say nothing.
[[nodiscard]] std::string change_figure(double value, double base);
[[nodiscard]] std::string share_figure(double part, double whole, int digits = 2);
/// " (text)", or nothing for no text.
[[nodiscard]] std::string in_brackets(const std::string& text);

/// "2031-05-17 18:00 UTC"
[[nodiscard]] std::string date_figure(double time);

/// "violation 1.3 MPa at strength". The number is for a design without a worst miss.
[[nodiscard]] std::string violation_in_words(const v1::WorstMiss& miss, double violation);

/// Whether a design lies outside the bounds or the allowed values, and so is no candidate at all.
[[nodiscard]] inline bool is_ruled_out(const v1::WorstMiss& miss) {
  return miss.tolerances() == kInfinity;
}

inline constexpr const char* kLabelHeading = "label";

/// For a table whose rows begin with names. Each gets its unit, and a last column has the labels.
[[nodiscard]] Table with_captions(Table table,
                                  const std::function<Caption(const std::string&)>& caption_of);
[[nodiscard]] Table with_captions(Table table, const Labels& labels);

/// The same with their units, to head columns and axes.
[[nodiscard]] std::array<std::string, 2> objective_headings(const v1::CampaignSpec& spec);

}  // namespace sextant
