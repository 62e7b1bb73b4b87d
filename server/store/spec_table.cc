#include "server/store/spec_table.h"

#include "common/os/system.h"
#include "server/store/columns.h"

namespace sextant {

void SpecTable::add(CampaignId campaign, std::int64_t revision, const v1::CampaignSpec& spec) {
  database_.change("INSERT INTO specs VALUES (?, ?, ?, ?)", campaign, revision, unix_time(),
                   Blob{spec.SerializeAsString()});
}

std::optional<v1::CampaignSpec> SpecTable::find(CampaignId campaign, std::int64_t revision) {
  const std::optional<std::string> bytes = find_serialized(campaign, revision);
  if (!bytes) return std::nullopt;
  v1::CampaignSpec spec;
  merge_stored(*bytes, spec);
  return spec;
}

std::optional<std::string> SpecTable::find_serialized(CampaignId campaign, std::int64_t revision) {
  Rows row = database_.query("SELECT spec FROM specs WHERE campaign = ? AND revision = ?", campaign,
                             revision);
  return row.next() ? std::optional(row.text()) : std::nullopt;
}

std::int64_t SpecTable::count(CampaignId campaign) {
  return database_.integer("SELECT count(*) FROM specs WHERE campaign = ?", campaign);
}

}  // namespace sextant
