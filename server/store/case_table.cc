#include "server/store/case_table.h"

namespace sextant {

std::map<std::string, CaseVersion> CaseTable::versions(CampaignId campaign) {
  std::map<std::string, CaseVersion> all;
  Rows row = database_.query(
      "SELECT case_name, version FROM case_versions WHERE campaign = ? AND is_current", campaign);
  while (row.next()) {
    const std::string name = row.text();
    all[name] = row.integer();
  }
  return all;
}

std::set<std::string> CaseTable::with_prefix(CampaignId campaign, const std::string& prefix) {
  std::set<std::string> names;
  Rows row = database_.query(
      "SELECT case_name FROM case_versions"
      " WHERE campaign = ? AND is_current AND instr(fingerprint, ?) = 1",
      campaign, prefix);
  while (row.next()) names.insert(row.text());
  return names;
}

CaseVersion CaseTable::version_for(CampaignId campaign, const std::string& case_name,
                                   const std::string& fingerprint) {
  return database_.integer(
      "SELECT coalesce(max(CASE WHEN fingerprint = ? THEN version END), max(version) + 1, 1)"
      " FROM case_versions WHERE campaign = ? AND case_name = ?",
      fingerprint, campaign, case_name);
}

void CaseTable::clear_versions(CampaignId campaign) {
  database_.change("UPDATE case_versions SET is_current = 0 WHERE campaign = ?", campaign);
}

void CaseTable::set_version(CampaignId campaign, const std::string& case_name,
                            const std::string& fingerprint, CaseVersion version) {
  // A version that loses its fingerprint keeps a row, so that its number is not given out again.
  database_.change(
      "UPDATE OR REPLACE case_versions SET fingerprint = 'version ' || version"
      " WHERE campaign = ? AND case_name = ? AND fingerprint = ? AND version != ?",
      campaign, case_name, fingerprint, version);
  database_.change("REPLACE INTO case_versions VALUES (?, ?, ?, ?, 1)", campaign, case_name,
                   fingerprint, version);
}

std::map<std::string, std::set<std::string>> CaseTable::outputs(CampaignId campaign) {
  std::map<std::string, std::set<std::string>> all;
  Rows row =
      database_.query("SELECT case_name, output FROM case_outputs WHERE campaign = ?", campaign);
  while (row.next()) {
    std::set<std::string>& names = all[row.text()];
    if (const std::string name = row.text(); !name.empty()) names.insert(name);
  }
  return all;
}

void CaseTable::add_outputs(CampaignId campaign, const std::string& case_name,
                            const std::set<std::string>& names) {
  const auto add = [&](const std::string& name) {
    database_.change("INSERT OR IGNORE INTO case_outputs VALUES (?, ?, ?)", campaign, case_name,
                     name);
  };
  add("");
  for (const std::string& name : names) add(name);
}

void CaseTable::clear_outputs(CampaignId campaign) {
  database_.change("DELETE FROM case_outputs WHERE campaign = ?", campaign);
}

}  // namespace sextant
