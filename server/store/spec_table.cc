#include "server/store/spec_table.h"

#include <utility>
#include <vector>

#include "common/os/system.h"
#include "common/spec/definition.h"
#include "common/spec/digest.h"
#include "server/store/columns.h"

namespace sextant {
namespace {

/// As spec_contents.kind.
enum class PartKind : std::uint8_t { kFile, kMeasurements };

/// A smaller part is about as cheap to repeat as to refer to.
constexpr std::size_t kLeastSharedBytes = 512;

}  // namespace

void SpecTable::add(CampaignId campaign, std::int64_t revision, v1::CampaignSpec spec) {
  const auto share = [&](PartKind kind, std::int64_t position, const std::string& bytes) {
    if (bytes.size() < kLeastSharedBytes) return false;
    const std::string digest = digest_of(bytes);
    if (database_.integer("SELECT count(*) FROM contents WHERE digest = ?", digest) == 0)
      database_.change("INSERT INTO contents VALUES (?, ?)", digest, Blob{bytes});
    database_.change("INSERT INTO spec_contents VALUES (?, ?, ?, ?, ?)", campaign, revision, kind,
                     position, digest);
    return true;
  };
  std::int64_t position = 0;
  for (v1::InputFile* file : all_files_of(spec)) {
    if (share(PartKind::kFile, position++, file->content())) file->clear_content();
  }
  position = 0;
  for (v1::FitSpec& fit : *spec.mutable_fit()) {
    if (share(PartKind::kMeasurements, position++, fit.measurements().SerializeAsString()))
      fit.clear_measurements();
  }
  database_.change("INSERT INTO specs VALUES (?, ?, ?, ?)", campaign, revision, unix_time(),
                   Blob{spec.SerializeAsString()});
}

std::optional<v1::CampaignSpec> SpecTable::find(CampaignId campaign, std::int64_t revision,
                                                Files files) {
  Rows row = database_.query("SELECT spec FROM specs WHERE campaign = ? AND revision = ?", campaign,
                             revision);
  if (!row.next()) return std::nullopt;
  v1::CampaignSpec spec;
  merge_stored(row.text(), spec);
  const std::vector<v1::InputFile*> all_files = all_files_of(spec);
  for (v1::InputFile* file : all_files) {
    if (files == Files::kAsDigests) file->set_content(digest_of(file->content()));
  }
  Rows part = database_.query(
      "SELECT kind, position, CASE WHEN kind = 0 AND ?1 THEN digest ELSE content END"
      " FROM spec_contents LEFT JOIN contents USING (digest)"
      " WHERE campaign = ?2 AND revision = ?3 AND (kind != 0 OR ?4)",
      files == Files::kAsDigests, campaign, revision, files != Files::kSkipped);
  while (part.next()) {
    const bool is_file = static_cast<PartKind>(part.integer()) == PartKind::kFile;
    const auto position = static_cast<std::size_t>(part.integer());
    std::string content = part.text();
    if (content.empty() ||
        position >= (is_file ? all_files.size() : static_cast<std::size_t>(spec.fit_size())))
      throw std::runtime_error("the store has lost an input of " + spec.name());
    if (is_file) {
      all_files[position]->set_content(std::move(content));
    } else {
      merge_stored(content, *spec.mutable_fit(static_cast<int>(position))->mutable_measurements());
    }
  }
  return spec;
}

void SpecTable::remove_unused_contents() {
  database_.change("DELETE FROM contents WHERE digest NOT IN (SELECT digest FROM spec_contents)");
}

std::vector<SpecTable::Submission> SpecTable::submissions(CampaignId campaign) {
  std::vector<Submission> all;
  Rows row = database_.query(
      "SELECT revision, submitted_time FROM specs WHERE campaign = ? ORDER BY rowid", campaign);
  while (row.next()) all.push_back({row.integer(), row.real()});
  return all;
}

}  // namespace sextant
