#include "common/simulator/result_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <stdexcept>

#include "common/spec/output_sources.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "common/text/wildcards.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<std::string>;

constexpr std::string_view kSetAsideMark = ".before-attempt-";

bool is_set_aside(std::string_view path) {
  return path.find(kSetAsideMark) != std::string_view::npos;
}

bool is_file(const fs::path& path) {
  std::error_code unreachable;
  return fs::is_regular_file(path, unreachable);
}

Paths entries_of(const fs::path& folder) {
  Paths names;
  std::error_code no_folder;
  for (fs::directory_iterator entry(folder, no_folder); entry != fs::directory_iterator();
       entry.increment(no_folder))
    names.push_back(entry->path().filename());
  return names;
}

/// What lies in those folders and matches one more part of a path. All are relative to `root`.
Paths matches_in(const fs::path& root, const Paths& folders, std::string_view part) {
  Paths matches;
  for (const fs::path folder : folders) {
    std::error_code unreachable;
    if (!has_wildcard(part)) {
      if (fs::exists(root / folder / part, unreachable)) matches.push_back(folder / part);
      continue;
    }
    for (const std::string& name : entries_of(root / folder)) {
      if (matches_wildcards(part, name)) matches.push_back(folder / name);
    }
  }
  return matches;
}

/// Leaves out Sextant's own files, and the links to inputs and earlier cases, which others share.
Paths matching_files(const Case& one, const fs::path& root, std::string_view pattern) {
  std::set<std::string_view> foreign = own_files(one.simulation);
  for (const v1::InputFile* input : one.files) {
    if (input->kind() == v1::InputFile::KIND_LINK) foreign.insert(input->path());
  }
  foreign.insert(one.own.after().begin(), one.own.after().end());
  Paths paths = {""};
  for (const std::string_view part : split(pattern, '/')) {
    paths = matches_in(root, paths, part);
    std::erase_if(paths, [&](const std::string& path) { return foreign.contains(path); });
  }
  std::erase_if(paths, [&](const std::string& path) { return !is_file(root / path); });
  std::ranges::sort(paths, is_naturally_before);
  return paths;
}

SharedFile shared_file(std::string_view name, fs::path path) {
  return std::make_shared<const ResultFile>(printable(name), std::move(path));
}

ResultFiles within_limit(ResultFiles files, std::string_view name) {
  std::uintmax_t bytes = 0;
  for (const SharedFile& file : files) {
    std::error_code is_gone;
    const std::uintmax_t size = fs::file_size(file->path, is_gone);
    bytes += is_gone ? 0 : size;
  }
  if (bytes <= kMostBytesToRead) return files;
  throw std::runtime_error(fmt::format(
      "{} has {:.1f} GiB, and the limit is {} GiB; have the simulation write less there, or end "
      "the command with `tail` or `grep` to make a smaller file",
      name, static_cast<double>(bytes) / (1U << 30U), kMostBytesToRead >> 30U));
}

}  // namespace

RunFiles run_files_in(const fs::path& folder) {
  return {folder, folder / kOutputLog, folder / kErrorLog};
}

ResultFiles find_written_files(const Case& one, const RunFiles& run, std::string_view name) {
  fs::path path = run.folder / name;
  if (name == kStandardOutput) path = run.standard_output;
  if (name == kStandardError) path = run.standard_error;
  ResultFiles files;
  if (is_file(path)) {
    files.push_back(shared_file(name, path));
  } else if (has_wildcard(name)) {
    for (const std::string& match : matching_files(one, run.folder, name)) {
      if (!is_set_aside(match)) files.push_back(shared_file(match, run.folder / match));
    }
  }
  return within_limit(std::move(files), name);
}

ResultFiles find_files_since_start(const Case& one, const RunFiles& run, std::string_view name) {
  ResultFiles fresh = find_written_files(one, run, name);
  if (fresh.empty() || !has_wildcard(name) || !one.simulation.restartable()) return fresh;
  // An attempt replaces all that is not before its first file. Attempts are taken from the latest.
  std::map<std::string, Paths, decltype(&is_naturally_before)> by_attempt(&is_naturally_before);
  const std::string set_aside = fmt::format("{}{}*", name, kSetAsideMark);
  for (const std::string& path : matching_files(one, run.folder, set_aside))
    by_attempt[path.substr(path.rfind(kSetAsideMark))].push_back(path);
  std::string first = fresh.front()->path.lexically_relative(run.folder);
  for (const auto& [attempt, paths] : std::views::reverse(by_attempt)) {
    for (const std::string& path : std::views::reverse(paths)) {
      const std::string original = path.substr(0, path.rfind(kSetAsideMark));
      if (!is_naturally_before(original, first)) continue;
      first = original;
      fresh.insert(fresh.begin(), shared_file(path, run.folder / path));
    }
  }
  return within_limit(std::move(fresh), name);
}

std::string lack_of_file(const RunFiles& run, std::string_view name) {
  std::string lack = fmt::format("the simulation did not write {}", name);
  Paths folders = {""};
  for (const std::string_view part : split(name, '/')) {
    Paths matches = matches_in(run.folder, folders, part);
    if (!matches.empty()) {
      folders = std::move(matches);
      continue;
    }
    const fs::path folder = std::ranges::max(folders, is_naturally_before);
    Paths names = entries_of(run.folder / folder);
    std::erase_if(names, [](const std::string& each) {
      return is_set_aside(each) || each == kParametersJson || each == kOutputLog ||
             each == kErrorLog;
    });
    if (const auto nearest = nearest_word(part, names))
      return fmt::format("{}; did you mean {}?", lack, in_quotes((folder / *nearest).string()));
    std::ranges::sort(names, is_naturally_before);
    if (names.empty()) return lack;
    return fmt::format("{}; {} has {}", lack,
                       folder.empty() ? "its folder" : in_quotes(folder.string()),
                       printable(listed(names)));
  }
  return lack;
}

void set_earlier_results_aside(const Case& one, const fs::path& folder, int attempt) {
  for (const std::string& name : result_files(one)) {
    for (const std::string& match :
         has_wildcard(name) ? matching_files(one, folder, name) : Paths{name}) {
      const fs::path path = folder / match;
      if (!is_set_aside(match) && fs::exists(fs::symlink_status(path)))
        fs::rename(path, fmt::format("{}{}{}", path.string(), kSetAsideMark, attempt));
    }
  }
}

}  // namespace sextant
