#include "client/view/picture_files.h"

#include <fmt/format.h>
#include <algorithm>
#include "common/text/strings.h"
#include "common/text/wildcards.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

/// Of one design, for one pattern. More would bury the rest of the page.
constexpr std::size_t kMostPictures = 24;

std::vector<std::string> files_matching(const fs::path& folder, const std::string& pattern) {
  std::error_code error;
  if (!has_wildcard(pattern))
    return fs::is_regular_file(folder / pattern, error) ? std::vector{pattern}
                                                        : std::vector<std::string>();
  std::vector<std::string> matches;
  for (fs::recursive_directory_iterator each(folder, error), end; each != end;
       each.increment(error)) {
    const std::string path = each->path().lexically_relative(folder);
    if (matches_wildcards(pattern, path) && each->is_regular_file(error)) matches.push_back(path);
    if (each.depth() >= std::ranges::count(pattern, '/')) each.disable_recursion_pending();
  }
  std::ranges::sort(matches, is_naturally_before);
  return matches;
}

}  // namespace

std::vector<std::pair<std::string, fs::path>> pictures_of(const v1::Evaluation& design,
                                                          const std::string& pattern) {
  std::vector<std::pair<std::string, std::string>> folders;
  if (design.tasks().empty()) folders = {{"", design.folder()}};
  for (const v1::Task& task : design.tasks())
    folders.emplace_back(" in " + task.case_name(), task.folder());
  std::vector<std::pair<std::string, fs::path>> found;
  for (const auto& [where, folder] : folders) {
    if (folder.empty()) continue;
    for (const std::string& path : files_matching(folder, pattern))
      found.emplace_back(path + where, fs::path(folder) / path);
  }
  found.resize(std::min(found.size(), kMostPictures));
  return found;
}

std::optional<std::string> note_on_missing_pictures(const v1::CampaignSpec& spec,
                                                    const v1::Evaluation& design) {
  std::vector<std::string> missing;
  for (const std::string& pattern : spec.report().images()) {
    if (design.has_objective() && pictures_of(design, pattern).empty())
      missing.push_back(in_quotes(pattern));
  }
  if (missing.empty()) return std::nullopt;
  return fmt::format("[report] names {}, which the simulation has not written; check the spelling",
                     listed(missing));
}

}  // namespace sextant
