# The worker's dealings with a simulation: its inputs, and the reading of its outputs.

add_library(sextant_simulator STATIC
  assignments.cc diagnosis.cc drivers.cc json_values.cc open_logs.cc patterns.cc reading.cc
  results.cc run_folder.cc tables.cc)
sextant_conventions(sextant_simulator)
set_target_properties(sextant_simulator PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sextant_simulator PUBLIC sextant_spec PRIVATE nlohmann_json::nlohmann_json)
