// Specs for unit tests, written as users write them.
#pragma once

#include <string>

#include "client/campaign_file/campaign_file.h"
#include "sextant/v1/campaign.pb.h"
#include "tests/harness/scratch_folder.h"

namespace sextant {

/// Minimizes the output `drag` over `x` and `y`. The lines follow the command, under [simulation].
inline std::string drag_campaign(const std::string& more_lines = "",
                                 const std::string& command = "./run.sh") {
  return "[variables]\nx = { start = 1, min = -10, max = 10 }\ny = 2\n"
         "[objective]\nminimize = 'drag'\n"
         "[simulation]\ncommand = '" +
         command + "'\n" + more_lines + "\n";
}

inline v1::CampaignSpec spec_from_toml(ScratchFolder& folder, std::string_view text) {
  return read_campaign_file(folder.write("wing.toml", text)).spec;
}

inline v1::CampaignSpec spec_from_toml(std::string_view text) {
  ScratchFolder folder;
  return spec_from_toml(folder, text);
}

}  // namespace sextant
