// What the store knows of each case: the version that is in force, and the outputs that it gives.
#pragma once

#include <map>
#include <set>
#include <string>

#include "server/store/database.h"
#include "server/store/ids.h"

namespace sextant {

class CaseTable {
 public:
  explicit CaseTable(Database& database) : database_(database) {}

  /// By the case's name.
  [[nodiscard]] std::map<std::string, CaseVersion> versions(CampaignId campaign);
  /// The cases whose version in force has a fingerprint that begins so.
  [[nodiscard]] std::set<std::string> with_prefix(CampaignId campaign, const std::string& prefix);
  /// The version that has had this fingerprint, else a new one.
  [[nodiscard]] CaseVersion version_for(CampaignId campaign, const std::string& case_name,
                                        const std::string& fingerprint);
  /// Afterwards no case has a version in force. The earlier ones can still be found.
  void clear_versions(CampaignId campaign);
  void set_version(CampaignId campaign, const std::string& case_name,
                   const std::string& fingerprint, CaseVersion version);

  /// Has an entry for each case that has succeeded, even if it gave none of the outputs.
  [[nodiscard]] std::map<std::string, std::set<std::string>> outputs(CampaignId campaign);
  void add_outputs(CampaignId campaign, const std::string& case_name,
                   const std::set<std::string>& names);
  void clear_outputs(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
