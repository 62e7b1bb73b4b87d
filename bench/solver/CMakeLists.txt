find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(NLOPT_LIBRARY NAMES nlopt_cxx nlopt REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(sextant-bench ${sources})
sextant_conventions(sextant-bench)
target_compile_definitions(sextant-bench PRIVATE
  SEXTANT_BUILTIN_PROBLEMS="${CMAKE_CURRENT_SOURCE_DIR}/problems.jsonl")
target_link_libraries(sextant-bench PRIVATE
  Sextant::core Eigen3::Eigen CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads
  ${NLOPT_LIBRARY})

if(SEXTANT_BUILD_TESTS)
  # Loose bounds on counts, which do not depend on the machine's speed.
  add_test(NAME Benchmark.BuiltInSetOneAtATime COMMAND sextant-bench
    --live-peers --least-solved 0.9 --most-ratio 0.8 --profiles profiles.svg --save results.csv)
  add_test(NAME Benchmark.BuiltInSetInRounds COMMAND sextant-bench
    --batch 16 --live-peers --least-solved 0.9 --most-ratio 0.8)
  foreach(mode noisy failing units rounded)
    add_test(NAME Benchmark.BuiltInSet.${mode} COMMAND sextant-bench
      --mode ${mode} --level 2 --least-solved 0.9)
  endforeach()
  foreach(mode clean huge-bounds tiny-start offset)
    add_test(NAME Benchmark.Verdicts.${mode} COMMAND sextant-bench
      --mode ${mode} --until-stop --least-solved 0.9 --most-false-verdicts 0)
  endforeach()
  add_test(NAME Benchmark.SlopeErrors COMMAND sextant-bench
    --until-stop --least-slopes-within-errors 0.9)
  add_test(NAME Benchmark.HandOver COMMAND sextant-bench
    --problem can,open-box,bars --hand-over 8 --raise-after 4 --live-peers --most-excess 0.02)
  add_test(NAME Benchmark.HandOverOfOneRoundIsPoor COMMAND sextant-bench
    --problem can,open-box,bars --hand-over 1 --most-excess 0.02)
  set_tests_properties(Benchmark.HandOverOfOneRoundIsPoor PROPERTIES WILL_FAIL TRUE)
  add_test(NAME Benchmark.Effects COMMAND sextant-bench
    ${CMAKE_CURRENT_SOURCE_DIR}/effects.jsonl --effects --most-index-error 0.08)
  add_test(NAME Benchmark.Scatter COMMAND sextant-bench
    ${CMAKE_CURRENT_SOURCE_DIR}/scatter.jsonl --scatter 1 --batch 8 --max-variables 3
    --least-solved 0.9)
  add_test(NAME Benchmark.AParameterIsSet COMMAND sextant-bench
    --set first_radius=1e-9 --set after_exact_step=1,1 --set after_good_step=1,1 --budget 30)
  set_tests_properties(Benchmark.AParameterIsSet PROPERTIES PASS_REGULAR_EXPRESSION "solved 0 of")
  add_test(NAME Benchmark.AnUnknownParameterIsRefused COMMAND sextant-bench --set radius=1)
  set_tests_properties(Benchmark.AnUnknownParameterIsRefused PROPERTIES
    PASS_REGULAR_EXPRESSION "--set radius=1: no such parameter")
endif()
