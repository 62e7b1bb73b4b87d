find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(NLOPT_LIBRARY nlopt_cxx REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(sextant-bench ${sources})
sextant_conventions(sextant-bench)
target_compile_definitions(sextant-bench PRIVATE
  SEXTANT_BUILTIN_PROBLEMS="${CMAKE_CURRENT_SOURCE_DIR}/problems.jsonl")
target_link_libraries(sextant-bench PRIVATE
  Sextant::core Eigen3::Eigen CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads
  ${NLOPT_LIBRARY})
