# A campaign as one HTML page that needs no network.

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

add_library(sextant_report STATIC
  charts.cc evaluation_table.cc html.cc plot.cc report.cc timeline.cc)
sextant_conventions(sextant_report)
sextant_embed(sextant_report report.css evaluation_table.js)
target_link_libraries(sextant_report PUBLIC sextant_view PRIVATE nlohmann_json::nlohmann_json)
