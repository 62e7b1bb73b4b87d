#include "core/src/stepwise/history_cursor.h"

namespace sextant {

bool HistoryCursor::fits(History history) const {
  return first_unfinished >= 0 && first_unfinished <= length && length <= std::ssize(history) &&
         (length == 0 || history[length - 1].point == last_point);
}

void HistoryCursor::move_to_end(History history) {
  length = std::ssize(history);
  while (first_unfinished < length && history[first_unfinished].outcome != Outcome::kPending)
    ++first_unfinished;
  if (length > 0) last_point = history.back().point;
}

}  // namespace sextant
