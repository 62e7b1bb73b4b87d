#include "server/store/spec_table.h"

#include "common/os/system.h"
#include "server/store/columns.h"

namespace sextant {

void SpecTable::add(CampaignId campaign, std::int64_t revision, const v1::CampaignSpec& spec) {
  database_.change("INSERT INTO specs VALUES (?, ?, ?, ?)", campaign, revision, unix_time(),
                   Blob{spec.SerializeAsString()});
}

std::optional<v1::CampaignSpec> SpecTable::find(CampaignId campaign, std::int64_t revision) {
  Rows row = database_.query("SELECT spec FROM specs WHERE campaign = ? AND revision = ?", campaign,
                             revision);
  if (!row.next()) return std::nullopt;
  v1::CampaignSpec spec;
  merge_stored(row.text(), spec);
  return spec;
}

}  // namespace sextant
