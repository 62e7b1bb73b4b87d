// SLURM's commands. Each blocks for at most a time limit, and none throws.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/os/process.h"
#include "sextant/v1/status.pb.h"

namespace sextant::slurm {

struct Failure {
  enum class Kind : std::uint8_t {
    kRefused,
    /// The controller gave no answer, so the request may or may not have been carried out.
    kNoAnswer,
    kNotInstalled,
  };

  Kind kind = Kind::kRefused;
  /// SLURM's own, on one line.
  std::string message;
};

template <typename Value>
using Answer = std::variant<Value, Failure>;

/// This process's own, without what a job around it or a user's display settings have put there.
[[nodiscard]] Environment clean_environment();

/// The job's id.
[[nodiscard]] Answer<std::string> submit(const std::string& script, const Environment& environment);

/// This user's jobs of that name, also those that ended in the last few minutes.
[[nodiscard]] Answer<std::vector<v1::Job>> list_jobs(const std::string& name);
/// Reads what list_jobs() has squeue print. Other lines, such as a site's banner, are passed over.
[[nodiscard]] std::vector<v1::Job> parse_jobs(std::string_view listing);

void cancel(const std::vector<std::string>& ids);

/// The addresses of a partition's nodes, or of all.
[[nodiscard]] Answer<std::vector<std::string>> node_addresses(const std::string& partition);

/// For a job that SLURM no longer lists.
inline constexpr std::string_view kGone = "GONE";

/// A state that is not known to be an end counts as alive.
[[nodiscard]] bool has_ended(std::string_view state);
/// Whether it was ended by the clock, a person or the scheduler, whatever it was running.
[[nodiscard]] bool was_ended_from_outside(std::string_view state);
/// Whether a job that pends for this reason will do so for ever.
[[nodiscard]] bool can_never_start(std::string_view reason);

}  // namespace sextant::slurm
