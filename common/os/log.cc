#include "common/os/log.h"

#include <spdlog/sinks/rotating_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <array>
#include <memory>

namespace sextant::logging {
namespace {

spdlog::level::level_enum to_spdlog(Level level) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  return kLevels.at(static_cast<std::size_t>(level));
}

}  // namespace

void set_up(const Options& options) {
  constexpr std::size_t kFileBytes = 16 << 20;
  constexpr std::size_t kOlderFiles = 3;

  const auto logger = std::make_shared<spdlog::logger>("sextant");
  if (options.to_console) {
    logger->sinks().push_back(std::make_shared<spdlog::sinks::stderr_sink_mt>());
  }
  if (!options.file.empty()) {
    logger->sinks().push_back(std::make_shared<spdlog::sinks::rotating_file_sink_mt>(
        options.file.string(), kFileBytes, kOlderFiles));
  }
  logger->set_pattern("%Y-%m-%d %H:%M:%S.%e %l: %v");
  logger->set_level(options.is_quiet ? spdlog::level::warn : spdlog::level::info);
  if (options.is_verbose) logger->set_level(spdlog::level::debug);
  logger->flush_on(spdlog::level::debug);
  // A full disk is reported by those who need the room, and need not be told for each line.
  logger->set_error_handler([](const std::string&) {});
  spdlog::set_default_logger(logger);
}

void write(Level level, std::string_view message) {
  spdlog::log(to_spdlog(level), "{}", message);
}

}  // namespace sextant::logging
