#include "client/campaign_file/checkout.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>
#include <google/protobuf/util/json_util.h>
#include <map>
#include "client/campaign_file/campaign_file.h"
#include "client/campaign_file/input_files.h"
#include "client/campaign_file/toml_parser.h"
#include "common/os/files.h"
#include "common/spec/spec_changes.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

using StoredFiles = google::protobuf::RepeatedPtrField<v1::InputFile>;

/// Whether an entry of `files`, `templates` or `links` names this path, or a folder above it.
bool names_path(const std::string& written, const std::string& path) {
  const std::string place = place_in_run_folder(written);
  return path == place || path.starts_with(place + "/") ||
         ::fnmatch(place.c_str(), path.c_str(), FNM_PATHNAME | FNM_LEADING_DIR) == 0;
}

class FolderWriter {
 public:
  FolderWriter(const v1::CampaignSpec& spec, fs::path folder)
      : spec_(spec), folder_(std::move(folder)), text_(spec.source().text()) {}

  Checkout write() && {
    const Entry document = parse_toml(text_);
    add_inputs(document.find("simulation"), spec_.files());
    const Entry* cases = document.find("cases");
    for (int i = 0; i < spec_.cases_size(); ++i) {
      const bool is_written = cases != nullptr && std::cmp_less(i, cases->members().size());
      add_inputs(is_written ? cases->members()[i].find("simulation") : nullptr,
                 spec_.cases(i).files());
    }
    add_data_files();

    v1::InputFile own;
    own.set_content(text_.empty() ? spec_as_json() : text_);
    write_one(spec_.name() + (text_.empty() ? ".json" : ".toml"), own);
    // Links last, so that nothing is written through one.
    for (const bool are_links : {false, true}) {
      for (const auto& [path, file] : places_) {
        if ((file->kind() == v1::InputFile::KIND_LINK) == are_links) write_one(path, *file);
      }
    }
    return std::move(checkout_);
  }

 private:
  /// A spec has its files under their names in a run folder, which are not always their own.
  void add_inputs(const Entry* simulation, const StoredFiles& files) {
    for (const v1::InputFile& file : files) {
      const bool is_template = file.kind() == v1::InputFile::KIND_TEMPLATE;
      std::vector<std::string> names = {file.path()};
      if (is_template) names = {file.path() + ".tmpl", file.path() + ".template", file.path()};
      const auto [written, name] =
          entry_for(simulation,
                    is_template ? std::vector{"templates"} : std::vector{"links", "files"}, names);
      add(written, name, file);
    }
  }

  /// The first entry under these keys that has one of the names, and that name.
  static std::pair<std::string, std::string> entry_for(const Entry* simulation,
                                                       const std::vector<const char*>& keys,
                                                       const std::vector<std::string>& names) {
    for (const char* key : keys) {
      const Entry* list = simulation == nullptr ? nullptr : simulation->find(key);
      for (const Entry* item : list == nullptr ? std::vector<const Entry*>() : list->elements()) {
        const auto name = std::ranges::find_if(
            names, [&](const std::string& each) { return names_path(item->text(), each); });
        if (name != names.end()) return {item->text(), *name};
      }
    }
    return {names.back(), names.back()};
  }

  void add_data_files() {
    std::set<std::string> missing;
    for (const v1::FitSpec& fit : spec_.fit()) missing.insert(fit.data());
    for (const v1::InputFile& file : spec_.source().data_files()) {
      add(file.path(), place_in_run_folder(file.path()), file);
      missing.erase(file.path());
    }
    for (const std::string& path : missing)
      checkout_.notes.push_back(
          fmt::format("only the numbers of the data file {} are stored; copy it from {}",
                      in_quotes(path), spec_.source().folder()));
  }

  /// What lay outside the campaign file's folder comes into it, and its entry is rewritten.
  void add(const std::string& written, const std::string& name, const v1::InputFile& file) {
    if (lies_outside(written) && !moved_.contains(written)) {
      const std::string own = place_in_run_folder(written);
      // A file of that name may be there already. Only an absolute path keeps a folder out of the
      // name.
      const fs::path parent = moved_[written] =
          places_.contains(name) ? fmt::format("outside-{}", moved_.size() + 1) : "";
      const std::string now =
          parent.empty() ? own : (fs::absolute(folder_) / parent / own).string();
      for (const char quote : {'"', '\''}) {
        const std::string before = quote + written + quote;
        for (std::size_t at = 0; (at = text_.find(before, at)) != std::string::npos;
             at += now.size())
          text_.replace(at + 1, written.size(), now);
      }
      checkout_.notes.push_back(fmt::format("{} lay outside the campaign's folder, and is now {}",
                                            in_quotes(written), in_quotes(now)));
    }
    places_.try_emplace(lies_outside(written) ? moved_[written] / name : fs::path(name), &file);
  }

  [[nodiscard]] std::string spec_as_json() {
    checkout_.notes.emplace_back(
        "it was submitted through the API without a campaign file, so its spec is written as JSON");
    std::string json;
    std::ignore = google::protobuf::util::MessageToJsonString(spec_, &json);
    return json + "\n";
  }

  void write_one(const fs::path& place, const v1::InputFile& file) {
    const fs::path path = folder_ / place;
    fs::create_directories(file.kind() == v1::InputFile::KIND_FOLDER ? path : path.parent_path());
    if (file.kind() == v1::InputFile::KIND_FOLDER) return;
    checkout_.files.push_back(path);
    if (file.kind() == v1::InputFile::KIND_LINK) {
      checkout_.notes.push_back(
          fmt::format("{} is not stored, and so is a link to {} as that is today",
                      in_quotes(place.string()), file.link().path()));
      return fs::create_symlink(file.link().path(), path);
    }
    write_all(open_file(path, O_WRONLY | O_CREAT | O_EXCL, file.executable() ? 0777 : kByUmask),
              file.content());
  }

  const v1::CampaignSpec& spec_;
  fs::path folder_;
  std::string text_;
  /// By their paths in the folder.
  std::map<fs::path, const v1::InputFile*> places_;
  /// For each entry that lay outside, the folder in which it now lies.
  std::map<std::string, fs::path> moved_;
  Checkout checkout_;
};

/// Reads the folder as `run` would, and says where that gives another campaign.
std::vector<std::string> notes_on_differences(v1::CampaignSpec stored, const fs::path& file) {
  try {
    v1::CampaignSpec written = read_campaign_file(file, Aim::kExploring).spec;
    // The coordinator has added the warm start, and a deadline may count from now.
    stored.mutable_constraints()->MergeFrom(stored.start().dropped());
    for (v1::CampaignSpec* each : {&stored, &written}) {
      each->clear_start();
      each->mutable_slurm()->clear_deadline_unix_seconds();
    }
    const std::vector<std::string> changes = spec_changes(stored, written);
    if (changes.empty()) return {};
    return {"the folder does not give quite the same campaign: " + listed(changes)};
  } catch (const CampaignFileError& error) {
    return {std::string("the folder cannot be run as it is: ") + error.what()};
  }
}

}  // namespace

Checkout check_out(const v1::CampaignSpec& spec, const fs::path& folder) {
  if (folder.empty() ||
      (fs::exists(folder) && (!fs::is_directory(folder) || !fs::is_empty(folder))))
    throw std::invalid_argument(
        fmt::format("{} is not a new or empty folder; name one, since nothing is overwritten",
                    in_quotes(folder.string())));
  Checkout checkout = FolderWriter(spec, folder).write();
  if (spec.source().text().empty()) return checkout;
  std::ranges::copy(notes_on_differences(spec, checkout.files.front()),
                    std::back_inserter(checkout.notes));
  return checkout;
}

}  // namespace sextant
