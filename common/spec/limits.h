// Limits on a campaign's size. They exist so that a mistake is refused at once. Whether the memory
// suffices for a campaign within them is for campaign_size.h to say.
#pragma once

#include <cstddef>

namespace sextant {

inline constexpr int kMaxVariables = 2'000;
inline constexpr int kMaxConstraints = 100'000;
inline constexpr int kMaxOutputs = 100'000;
inline constexpr int kMaxCases = 10'000;
/// Of all lists of one design together. They travel as one message, and are stored as one row.
inline constexpr std::size_t kMaxListNumbers = 4'000'000;
inline constexpr int kMaxInputFiles = 20'000;
inline constexpr int kMaxBatch = 100'000;
inline constexpr int kMaxEvaluations = 1'000'000'000;
/// Of nodes, CPUs and tries, so that their products stay within 64 bits.
inline constexpr int kMaxCount = 1'000'000;
/// A century: longer than any wait, and short enough for every clock's arithmetic.
inline constexpr double kMaxSeconds = 100 * 365 * 86400.0;
/// Leaves room for a suffix within the 255 bytes of a file's name.
inline constexpr std::size_t kMaxNameBytes = 200;
/// Leaves room for the run folder within the 4096 bytes of a path.
inline constexpr int kMaxPathBytes = 2'000;
/// Of the command, and of an environment variable. Linux takes 128 KiB, with the numbers filled in.
inline constexpr int kMaxCommandBytes = 100'000;
/// A whole spec with its files, which travels as one message and is stored as one row.
inline constexpr std::size_t kMaxSpecBytes = std::size_t{96} << 20U;

}  // namespace sextant
