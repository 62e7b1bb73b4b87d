include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

sextant_library(sextant_connection connection)
target_link_libraries(sextant_connection PUBLIC sextant_access)

sextant_library(sextant_campaign_file campaign_file spreadsheet)
target_link_libraries(sextant_campaign_file
  PUBLIC sextant_spec sextant_table PRIVATE tomlplusplus::tomlplusplus)

# Campaigns as text, JSON, CSV and HTML.
sextant_library(sextant_views view data report)
sextant_embed(sextant_views
  report/report.css report/evaluation_table.js report/parallel_coordinates.js)
target_link_libraries(sextant_views
  PUBLIC sextant_connection PRIVATE sextant_campaign_file nlohmann_json::nlohmann_json OpenSSL::Crypto)

# The work of the commands that do more than call the coordinator and print its answer.
sextant_library(sextant_command_parts check follow tuning)
target_link_libraries(sextant_command_parts
  PUBLIC sextant_simulator sextant_views PRIVATE nlohmann_json::nlohmann_json)

sextant_program(sextant commands/main.cc commands)
sextant_embed(sextant commands/starter/campaign.toml commands/starter/simulate.sh)
target_link_libraries(sextant PRIVATE sextant_campaign_file sextant_command_parts CLI11::CLI11)
add_dependencies(sextant sextant-shepherd)
# In any build, since CLI11 alone would take ten seconds for each command's file.
set_target_properties(sextant PROPERTIES UNITY_BUILD ON)

sextant_use_precompiled(sextant_program_headers
  sextant_connection sextant_campaign_file sextant_views sextant_command_parts sextant)
