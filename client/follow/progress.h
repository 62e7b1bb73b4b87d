// The line on stderr that shows how a campaign is getting on.
#pragma once

#include <string>

#include "sextant/v1/status.pb.h"

namespace sextant {

/// Redrawn on a terminal. Elsewhere it is plain lines, one for each change but few in a second.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(const v1::CampaignStatus& status);
  /// On a line of its own.
  void say(const std::string& text);

 private:
  void print_line();

  bool redraws_;
  std::string line_;
  std::string printed_;
  double printed_at_ = 0.0;
};

}  // namespace sextant
