#include "core/src/stepwise/history_cursor.h"

namespace sextant {

bool Bookmark::fits(History history) const {
  return unread >= 0 && unread <= length && length <= std::ssize(history) &&
         (length == 0 || history[length - 1].point == last_point);
}

void Bookmark::move_to_end(History history) {
  length = std::ssize(history);
  while (unread < length && history[unread].outcome != Outcome::kPending) ++unread;
  if (length > 0) last_point = history.back().point;
}

}  // namespace sextant
