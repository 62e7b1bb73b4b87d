#include "client/campaign_file/input_files.h"

#include <fmt/format.h>
#include <fnmatch.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/os/files.h"
#include "common/spec/limits.h"
#include "common/spec/output_sources.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "common/text/wildcards.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;
using InputKind = v1::InputFile::Kind;

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code no_folder;
  for (const fs::directory_entry& item : fs::directory_iterator(folder, no_folder)) {
    names.push_back(item.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

fs::path without_final_slash(const fs::path& path) {
  return path.has_filename() ? path : path.parent_path();
}

class InputGatherer {
 public:
  InputGatherer(fs::path campaign_file, std::set<std::string> results)
      : campaign_file_(std::move(campaign_file)), generated_(std::move(results)) {
    generated_.emplace(kParametersJson);
  }

  /// `simulation` is that table of the campaign or of a case, or null.
  void gather(const Entry* simulation,
              google::protobuf::RepeatedPtrField<v1::InputFile>& files) && {
    if (simulation == nullptr) return;
    add_all(simulation->find("templates"), v1::InputFile::KIND_TEMPLATE);
    add_all(simulation->find("links"), v1::InputFile::KIND_LINK);
    add_all(simulation->find("files"), v1::InputFile::KIND_COPY);
    for (auto& [path, file] : files_) *files.Add() = std::move(file);
  }

 private:
  /// What is added first wins over the contents of a folder that is added later.
  void add_all(const Entry* list, InputKind kind) {
    if (list == nullptr) return;
    for (const Entry* item : list->elements()) {
      try {
        for (const fs::path& written : paths_named_by(*item)) add_named(*item, written, kind);
      } catch (const std::system_error& error) {
        item->refuse(printable(error.what()));
      }
    }
  }

  [[nodiscard]] fs::path source_of(const fs::path& written) const {
    return campaign_file_.parent_path() / written;
  }

  /// For what a folder or a wildcard brings along. A state folder holds secrets, and it and the
  /// campaign file change between submissions.
  [[nodiscard]] bool is_input(const fs::path& path) const {
    if (fs::is_directory(path))
      return path.filename() != ".git" && !fs::exists(path / "sextant.db");
    std::error_code came_from_stdin;
    return fs::is_regular_file(path) && !fs::equivalent(path, campaign_file_, came_from_stdin);
  }

  [[nodiscard]] std::vector<fs::path> paths_named_by(const Entry& item) const {
    if (item.text().empty()) item.refuse("a name is empty; remove it");
    const fs::path written = without_final_slash(item.text());
    if (fs::exists(source_of(written))) return {written};
    const fs::path folder = source_of(written).parent_path();
    const std::vector<std::string> neighbours = names_in(folder);
    std::vector<fs::path> matches;
    for (const std::string& name : neighbours) {
      if (::fnmatch(written.filename().c_str(), name.c_str(), FNM_PERIOD) == 0 &&
          is_input(folder / name)) {
        matches.push_back(written.parent_path() / name);
      }
    }
    if (!matches.empty()) return matches;
    std::string cure = "give its path from the campaign file's folder";
    if (item.text().find('\\') != std::string::npos) cure += ", with / between its parts";
    if (const auto nearest = nearest_word(written.filename().string(), neighbours)) {
      cure = fmt::format("did you mean {}?", in_quotes(*nearest));
    }
    item.refuse(fmt::format("{} does not exist in {}; {}", in_quotes(item.text()),
                            printable(campaign_file_.parent_path().string()), cure));
  }

  void add_named(const Entry& item, const fs::path& written, InputKind kind) {
    const fs::path source = source_of(written);
    fs::path place = place_in_run_folder(written);
    if (kind == v1::InputFile::KIND_TEMPLATE) {
      if (fs::is_directory(source)) {
        item.refuse(in_quotes(item.text()) +
                    " is a folder; name its templates, as in 'case/*.tmpl'");
      }
      if (place.extension() == ".tmpl" || place.extension() == ".template")
        place.replace_extension();
    }
    const fs::path& earlier = named_.try_emplace(place, source).first->second;
    if (earlier != source && !fs::equivalent(earlier, source)) {
      item.refuse(fmt::format("{} and {} would both be written as {}; remove or rename one",
                              in_quotes(earlier.filename().string()), in_quotes(item.text()),
                              in_quotes(place.string())));
    }
    add(item, source, place, kind);
  }

  void add(const Entry& item, const fs::path& source, const fs::path& place, InputKind kind) {
    if (files_.contains(place)) return;
    if (kind == v1::InputFile::KIND_COPY) {
      if (fs::is_directory(source)) return add_folder(item, source, place);
      // Left over from a run by hand.
      if (generated_.contains(place)) return;
      if (fs::file_size(source) > kLargestCopiedFile) kind = v1::InputFile::KIND_LINK;
    }
    v1::InputFile& file = new_file(item, place, kind);
    if (kind == v1::InputFile::KIND_LINK) return describe_link(source, *file.mutable_link());
    bytes_ += fs::file_size(source);
    if (bytes_ > kMaxSpecBytes) {
      item.refuse(fmt::format("the files come to more than {} MiB; move the large ones to `links`",
                              kMaxSpecBytes >> 20U));
    }
    file.set_content(read_file(source));
    file.set_executable((fs::status(source).permissions() & fs::perms::owner_exec) !=
                        fs::perms::none);
  }

  void add_folder(const Entry& item, const fs::path& source, const fs::path& place) {
    if (place != ".") new_file(item, place, v1::InputFile::KIND_FOLDER);
    for (const fs::directory_entry& inner : fs::directory_iterator(source)) {
      const fs::path& path = inner.path();
      const fs::path inner_place = (place / path.filename()).lexically_normal();
      const auto is_result = [&](const std::string& name) {
        return matches_wildcards(name, inner_place.string());
      };
      // Left over from a run by hand.
      if (!inner.is_directory() && std::ranges::any_of(generated_, is_result)) continue;
      if (is_input(path)) add(item, path, inner_place, v1::InputFile::KIND_COPY);
    }
  }

  v1::InputFile& new_file(const Entry& item, const fs::path& place, InputKind kind) {
    if (std::cmp_greater_equal(files_.size(), kMaxInputFiles)) {
      item.refuse(
          fmt::format("there are over {} files; move their folder to `links`", kMaxInputFiles));
    }
    if (!is_utf8(place.string())) {
      item.refuse(fmt::format("the name {} is not in UTF-8; rename it", in_quotes(place.string())));
    }
    v1::InputFile& file = files_[place];
    file.set_path(place);
    file.set_kind(kind);
    return file;
  }

  static void describe_link(const fs::path& source, v1::LinkTarget& target) {
    target.set_path(fs::canonical(source));
    struct stat status {};
    if (::stat(source.c_str(), &status) == 0 && S_ISREG(status.st_mode)) {
      target.set_size(static_cast<std::uint64_t>(status.st_size));
      target.set_modified_unix_seconds(status.st_mtime);
    }
  }

  fs::path campaign_file_;
  /// Files that each run makes for itself.
  std::set<std::string> generated_;
  /// The source of each place that the campaign file names itself.
  std::map<std::string, fs::path> named_;
  std::map<std::string, v1::InputFile> files_;
  std::uintmax_t bytes_ = 0;
};

}  // namespace

bool lies_outside(const fs::path& written) {
  const fs::path path = written.lexically_normal();
  return path.is_absolute() || *path.begin() == "..";
}

fs::path place_in_run_folder(const fs::path& written) {
  const fs::path path = without_final_slash(written.lexically_normal());
  return lies_outside(path) ? path.filename() : path;
}

void add_input_files(const Entry& document, const std::filesystem::path& campaign_file,
                     v1::CampaignSpec& spec) {
  const std::vector<v1::OutputSpec> outputs(spec.outputs().begin(), spec.outputs().end());
  std::set<std::string> results = result_files(spec.simulation(), outputs);
  for (const v1::CaseSpec& each : spec.cases()) results.merge(result_files(each.simulation(), {}));
  InputGatherer(campaign_file, results).gather(document.find("simulation"), *spec.mutable_files());
  for (int index = 0; index < spec.cases_size(); ++index) {
    const Entry& own = document.find("cases")->members()[index];
    InputGatherer(campaign_file, results)
        .gather(own.find("simulation"), *spec.mutable_cases(index)->mutable_files());
  }
}

}  // namespace sextant
