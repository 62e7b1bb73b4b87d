// Makes one number, or a list, of an output's many values, as its keys `take` and `last` say.
#pragma once

#include <functional>
#include <optional>

#include "common/simulator/reading.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

/// Goes through all values of an output. It gives the same ones each time that it is called.
using ReadValues = std::function<void(const TakeReading&)>;

/// None if there is no value. It never falls back from a value that is unreadable to one that is
/// not, since that would hide a divergence. With `last`, it reads twice, so as to keep no more
/// values than count.
[[nodiscard]] std::optional<Reading> choose(const v1::OutputSpec& output,
                                            const ReadValues& read_whole);

}  // namespace sextant
