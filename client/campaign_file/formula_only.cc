#include "client/campaign_file/formula_only.h"

#include <re2/re2.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "client/campaign_file/input_files.h"
#include "common/os/files.h"
#include "common/spec/conversion.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

/// "allow" for skin.allow, since a program may put the name together.
std::string last_part(const std::string& name) {
  return name.substr(name.rfind('.') + 1);
}

bool is_script(const fs::path& path) {
  static const RE2 kScript(R"((?i)\.(?:awk|bash|jl|js|lua|m|pl|py|r|rb|sh|tcl))");
  std::error_code unreadable;
  const fs::file_status status = fs::status(path, unreadable);
  return fs::is_regular_file(status) && fs::file_size(path, unreadable) <= kLargestCopiedFile &&
         ((status.permissions() & fs::perms::owner_exec) != fs::perms::none ||
          RE2::FullMatch(path.extension().string(), kScript));
}

/// Looks for names in the texts that make up a simulation, and in the scripts that those name.
class NameSearch {
 public:
  explicit NameSearch(const v1::CampaignSpec& spec) : campaign_folder_(spec.source().folder()) {
    for (const Variable& each : to_variables(spec)) {
      const std::string word = last_part(each.name);
      unseen_.emplace(word, each.name);
      if (each.is_chosen()) continue;
      // A program may count through load1 and load2, or take them all.
      unseen_.emplace(word.substr(0, word.find_last_not_of("_0123456789") + 1), each.name);
      unseen_.emplace("SEXTANT_CONSTANTS", each.name);
    }
  }

  void read_simulation(const Case& one) {
    read_script(one.simulation.command(), campaign_folder_);
    for (const v1::EnvironmentVariable& each : one.simulation.env())
      read_script(each.value(), campaign_folder_);
    for (const v1::CaseValue& each : one.own.values()) read_script(each.text(), campaign_folder_);
    for (const v1::InputFile* file : one.files) {
      if (!read_files_.insert(file).second) continue;
      if (file->has_link()) follow(file->link().path());
      const bool runs = file->executable() || is_script(campaign_folder_ / file->path());
      runs ? read_script(file->content(), campaign_folder_) : read_words(file->content());
    }
  }

  [[nodiscard]] bool has_seen(const std::string& name) const {
    return has_unread_script_ || seen_.contains(name);
  }

 private:
  static bool is_binary(std::string_view text) { return text.find('\0') != std::string_view::npos; }

  void read_words(std::string_view text) {
    // A compiled program has every short word somewhere.
    if (is_binary(text) && text.find(kParametersJson) == std::string_view::npos) return;
    static const RE2 kWord(R"(([\pL\pM\pN_]+))");
    re2::StringPiece rest(text.data(), text.size());
    for (std::string word; RE2::FindAndConsume(&rest, kWord, &word);) {
      while (const auto found = unseen_.extract(composed(word))) seen_.insert(found.mapped());
    }
  }

  void read_script(std::string_view text, const fs::path& folder) {
    read_words(text);
    if (is_binary(text)) return;
    static const RE2 kPath(R"(([\pL\pM\pN_./+-]+))");
    re2::StringPiece rest(text.data(), text.size());
    for (std::string word; RE2::FindAndConsume(&rest, kPath, &word);) {
      // What stands before a slash may be a variable that holds the folder, as in $HERE/solve.py.
      const std::string below = word.substr(word.find('/') + 1);
      for (const fs::path& path :
           {folder / word, folder / below, campaign_folder_ / below, folder / (word + ".py")})
        follow(path);
    }
  }

  void follow(const fs::path& path) {
    if (!tried_.insert(path.lexically_normal()).second || !is_script(path)) return;
    std::error_code error;
    if (!read_scripts_.insert(fs::canonical(path, error)).second) return;
    try {
      read_script(read_file(path), path.parent_path());
    } catch (const std::system_error&) {
      has_unread_script_ = true;
    }
  }

  fs::path campaign_folder_;
  /// The names that each word would show.
  std::multimap<std::string, std::string> unseen_;
  std::set<std::string> seen_;
  bool has_unread_script_ = false;
  std::set<const v1::InputFile*> read_files_;
  std::set<fs::path> tried_;
  std::set<fs::path> read_scripts_;
};

/// A variable that no formula names must be read somewhere. If that place is not in sight, the
/// constants may be read there too.
bool sees_variables_read(const std::vector<Variable>& variables,
                         const std::set<std::string>& in_formulas, const NameSearch& search) {
  bool sees_any = false;
  for (const Variable& each : variables) {
    sees_any = sees_any || search.has_seen(each.name);
    if (each.is_chosen() && !each.is_choice() && !in_formulas.contains(each.name) &&
        !search.has_seen(each.name))
      return false;
  }
  return sees_any;
}

}  // namespace

void find_formula_only(CheckedSpec& checked) {
  v1::CampaignSpec& spec = checked.spec;
  if (spec.constants().empty() && spec.choices().empty()) return;
  const std::set<std::string> in_formulas = names_in_formulas(spec);
  const std::vector<Variable>& variables = checked.definition->problem().variables;
  const auto may_be_formula_only = [&](const Variable& each) {
    return !each.is_chosen() && in_formulas.contains(each.name);
  };
  if (std::ranges::none_of(variables, may_be_formula_only)) return;

  NameSearch search(spec);
  bool go_by_position = true;
  const Cases cases(spec);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    search.read_simulation(cases.resolve(index));
    go_by_position = go_by_position &&
                     cases.simulation(index).protocol() != v1::SimulationSpec::PROTOCOL_SEXTANT;
  }
  if (!go_by_position && !sees_variables_read(variables, in_formulas, search)) return;
  for (const Variable& each : variables) {
    if (may_be_formula_only(each) && !search.has_seen(each.name)) spec.add_formula_only(each.name);
  }
  checked.definition = std::make_shared<const Definition>(spec);
}

}  // namespace sextant
