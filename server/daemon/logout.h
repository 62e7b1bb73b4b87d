// Whether systemd's logind will end this process when its user logs out.
#pragma once

namespace sextant {

[[nodiscard]] bool is_killed_at_logout();

}  // namespace sextant
