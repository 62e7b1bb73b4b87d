find_package(Eigen3 CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
sextant_test(core_tests SOURCES ${sources} ${PROJECT_SOURCE_DIR}/bench/solver/halves.cc
  LIBRARIES Sextant::core Eigen3::Eigen rapidcheck)
sextant_precompile(core_tests <Eigen/Core> <gmock/gmock.h>)
