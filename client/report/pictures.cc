#include "client/report/pictures.h"

#include <fmt/format.h>
#include <openssl/evp.h>
#include <algorithm>
#include <filesystem>
#include "client/report/html.h"
#include "client/view/findings.h"
#include "client/view/picture_files.h"
#include "common/os/files.h"
#include "common/spec/earlier_model.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

/// Beyond this, the page is too large for an e-mail.
constexpr std::size_t kLargestPicture = std::size_t{8} << 20U;

/// By its first bytes, so that no other kind of file gets into the page. Empty for any other.
std::string_view media_type_of(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return "image/png";
  if (bytes.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (bytes.starts_with("GIF8")) return "image/gif";
  if (bytes.starts_with("RIFF") && bytes.find("WEBP") == 8) return "image/webp";
  // As an <img>, an SVG can neither run scripts nor load anything.
  return trim(bytes.substr(0, 4096)).starts_with('<') &&
                 bytes.substr(0, 4096).find("<svg") != std::string_view::npos
             ? "image/svg+xml"
             : "";
}

std::string in_base64(std::string_view bytes) {
  const std::vector<unsigned char> plain(bytes.begin(), bytes.end());
  std::vector<unsigned char> encoded(4 * (plain.size() / 3 + 1) + 1);
  const int length = EVP_EncodeBlock(encoded.data(), plain.data(), static_cast<int>(plain.size()));
  return {encoded.begin(), encoded.begin() + length};
}

std::string embedded_picture(const fs::path& file, const std::string& description) {
  try {
    const std::string bytes = read_file(file, kLargestPicture);
    if (const std::string_view type = media_type_of(bytes); !type.empty())
      return fmt::format(R"(<img alt="{}" src="data:{};base64,{}">)", escaped(description), type,
                         in_base64(bytes));
    return element("aside", "This file is no PNG, JPEG, GIF, WebP or SVG picture.");
  } catch (const std::system_error& error) {
    return element("aside", fmt::format("This file cannot be read, or has over {} MiB: {}.",
                                        kLargestPicture >> 20U, error.code().message()));
  }
}

std::string why_no_picture(const CampaignView& campaign, const v1::Evaluation& design) {
  if (design.folder().empty())
    return campaign.location.in_commands_of(fmt::format("it has no run folder, which {} makes anew",
                                                        command_to_renew(campaign.spec, design)));
  std::error_code error;
  return fs::is_directory(design.folder(), error)
             ? "its simulation has not written one"
             : fmt::format("its run folder {} is not on this machine", design.folder());
}

}  // namespace

std::string pictures(const CampaignView& campaign, std::span<const v1::Evaluation> evaluations) {
  const v1::CampaignStatus& status = campaign.status;
  std::vector<std::pair<std::string, std::int64_t>> designs = {{"best design", status.best().id()}};
  if (status.start().id() != status.best().id())
    designs.insert(designs.begin(), {start_in_words(campaign), status.start().id()});

  std::string html;
  for (const std::string& pattern : campaign.spec.report().images()) {
    // Each picture of the start stands beside the same one of the best design.
    std::vector<std::pair<std::string, std::string>> rows;
    for (const auto& [title, id] : designs) {
      const auto design = std::ranges::find(evaluations, id, &v1::Evaluation::id);
      if (design == evaluations.end()) continue;
      const auto files = pictures_of(*design, pattern);
      if (files.empty())
        html += prose("aside", fmt::format("The {} has no {}: {}.", title, pattern,
                                           why_no_picture(campaign, *design)));
      for (const auto& [name, file] : files) {
        const std::string caption =
            fmt::format("{}: {}, evaluation {}{}", name, title, id,
                        design->earlier_model() ? ", from an earlier model" : "");
        auto row = std::ranges::find(rows, name, [](const auto& each) { return each.first; });
        (row == rows.end() ? rows.emplace_back(name, "") : *row).second +=
            figure(caption, embedded_picture(file, caption));
      }
    }
    for (const auto& [name, figures] : rows)
      html += fmt::format(R"(<div class="large">{}</div>)", figures);
  }
  return html;
}

}  // namespace sextant
