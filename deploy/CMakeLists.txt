# What is installed beside the programs, and the packages. `./dev package` makes both.

# Only the tarball has it.
add_executable(sextant-launcher launcher.cc)
sextant_conventions(sextant-launcher)
target_include_directories(sextant-launcher PRIVATE ${PROJECT_SOURCE_DIR})
if(SEXTANT_LINKS_STATICALLY)
  target_link_options(sextant-launcher PRIVATE -static)
endif()
add_dependencies(sextant sextant-launcher)

set(data ${CMAKE_INSTALL_DATADIR})
install(DIRECTORY slurm systemd DESTINATION ${data}/sextant)
install(FILES systemd/sextantd.service DESTINATION lib/systemd/user)
foreach(program sextant sextantd sextant-worker)
  install(FILES completion/sextant.bash
    DESTINATION ${data}/bash-completion/completions RENAME ${program})
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION ${data}/sextant USE_SOURCE_PERMISSIONS
  PATTERN sextant-data EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${data}/doc/sextant)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md
  DESTINATION ${data}/doc/sextant)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME sextant)
set(CPACK_PACKAGE_CONTACT "The Sextant developers")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
