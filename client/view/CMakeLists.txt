# Campaigns in words, tables and JSON.

add_library(sextant_view STATIC
  advice.cc campaign.cc chart.cc findings.cc json.cc limits.cc outcome.cc page.cc status.cc
  summary.cc watch.cc)
sextant_conventions(sextant_view)
set_target_properties(sextant_view PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sextant_view
  PUBLIC sextant_client sextant_spec PRIVATE nlohmann_json::nlohmann_json)
