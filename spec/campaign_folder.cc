#include "proto/discard.h"

#include <system_error>

#include "base/log.h"

namespace sextant {

void remove_folders(const std::filesystem::path& runs_folder, const v1::Discard& discard) {
  for (const std::string& name : discard.folders()) {
    const std::filesystem::path folder = runs_folder / discard.campaign() / name;
    std::error_code error;
    std::filesystem::remove_all(folder, error);
    if (error) logging::warning("cannot remove {}: {}", folder.string(), error.message());
  }
}

}  // namespace sextant
