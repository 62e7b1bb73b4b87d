cmake_minimum_required(VERSION 3.25)
project(Sextant VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Constrained optimization of expensive simulations, without derivatives")

option(SEXTANT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SEXTANT_BUILD_BENCH "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Conventions.cmake)

add_subdirectory(core)
if(SEXTANT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
