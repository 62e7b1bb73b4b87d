// Where the tests were built from. Only checkout.cc has these paths compiled in, so that ccache can
// serve the tests of one checkout from another.
#pragma once

#include <string>

namespace sextant {

/// The absolute path of the checkout, or of something in it, such as "docs/api.md".
[[nodiscard]] std::string source_path(const std::string& relative = "");
[[nodiscard]] std::string build_folder();

}  // namespace sextant
