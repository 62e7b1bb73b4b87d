# Getting a campaign ready: a starter to edit, and a trial of its simulation.

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

add_library(sextant_setup STATIC check.cc check_page.cc starter.cc)
sextant_conventions(sextant_setup)
sextant_embed(sextant_setup starter/campaign.toml starter/simulate.sh)
target_link_libraries(sextant_setup
  PUBLIC sextant_simulator sextant_view PRIVATE nlohmann_json::nlohmann_json)
