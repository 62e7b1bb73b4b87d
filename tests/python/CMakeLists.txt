# pytest, with one test of CTest for each file. They take the package from the build folder.

add_executable(library-points library_points.cc)
sextant_conventions(library-points)
target_link_libraries(library-points PRIVATE Sextant::core)
target_compile_options(library-points PRIVATE -ffp-contract=off)

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "Python." name ${name})
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -m pytest ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1800
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;SEXTANT_BUILD_DIR=${PROJECT_BINARY_DIR}")
endforeach()
# Its long tests build everything three times.
set_tests_properties(Python.packages PROPERTIES TIMEOUT 7200)
