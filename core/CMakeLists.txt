# Asked for 3.4, Eigen 5 would decline.
find_package(Eigen3 CONFIG REQUIRED)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Sextant needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
# Only for the header of its Sobol sequence. Not every packager ships Boost's CMake files with that.
find_path(SEXTANT_BOOST_HEADERS boost/random/sobol.hpp REQUIRED)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cc)
add_library(sextant_core STATIC ${sources})
add_library(Sextant::core ALIAS sextant_core)
sextant_conventions(sextant_core)
sextant_precompile(sextant_core <Eigen/Core>)
set_target_properties(sextant_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON)
target_compile_features(sextant_core PUBLIC cxx_std_20)
target_include_directories(sextant_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Eigen and Boost are in no public header, so users of the installed library need neither.
target_include_directories(sextant_core SYSTEM PRIVATE ${SEXTANT_BOOST_HEADERS})
target_link_libraries(sextant_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
# Fused multiply-adds would make a campaign's points depend on the machine that resumes it.
target_compile_options(sextant_core PRIVATE -ffp-contract=off)
# Eigen's loops are several times slower without inlining, and with its checks.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT SEXTANT_SANITIZERS MATCHES "fuzzer")
  target_compile_options(sextant_core PRIVATE -O2)
  if(NOT SEXTANT_SANITIZERS)
    target_compile_definitions(sextant_core PRIVATE EIGEN_NO_DEBUG)
  endif()
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Sextant)
write_basic_package_version_file(SextantConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS sextant_core EXPORT Sextant)
install(DIRECTORY include/sextant TYPE INCLUDE)
install(EXPORT Sextant NAMESPACE Sextant:: FILE SextantConfig.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/SextantConfigVersion.cmake DESTINATION ${package_folder})
