// Chooses the powers in which each output is modelled, by their likelihood.
#pragma once

#include "core/src/model/local_frame.h"
#include "core/src/model/modelled_outputs.h"
#include "core/src/model/output_model.h"

namespace sextant {

/// For one output: the exponent of all its variables, and its own power.
struct PowerChoice {
  double exponent = 1.0;
  Power own = {};
};

/// Each variable's Power::rate. It is 0 unless its lower bound is above 0.
[[nodiscard]] Vector variable_rates(const Observations& observations, Index centre,
                                    const LocalFrame& frame, const Sample& sample);

/// The logarithms that an output may be modelled in. The one with the Power::rate r has its pole at
/// a change of -1 / r.
struct Logarithms {
  /// For the output's `observed` value at the centre. `changes` has a column for each of `outputs`.
  Logarithms(const ModelledOutputs& outputs, Index output, double observed,
             const OutputChanges& changes);

  /// The rate, if its pole lies beyond the sample and beyond the nearer limit. Otherwise 0.
  [[nodiscard]] double admitted(double rate) const;

  double least_change;
  double most_change;
  /// That of the output's own logarithm, whose pole is at 0. Under a limit of 0 it is that of the
  /// ratio in the usual forms, `ratio - 1 <= 0` and `1 - ratio >= 0`.
  double own_rate = 0.0;
  /// 1 if the output has only an upper limit, -1 if it has only a lower one, and otherwise 0.
  double side = 0.0;
};

/// The powers with these rates and one exponent.
[[nodiscard]] Powers powers_of(const Vector& rates, double exponent);

/// Gives a choice for each output.
[[nodiscard]] std::vector<PowerChoice> likeliest_powers(const Sample& sample,
                                                        const ChosenChanges& changes,
                                                        const Vector& variable_rates,
                                                        const std::vector<Logarithms>& logarithms);

}  // namespace sextant
