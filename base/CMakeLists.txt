# What the three programs need of the operating system.

add_library(sextant_base STATIC
  event_loop.cc files.cc log.cc process.cc shell.cc shepherds.cc signals.cc system.cc)
sextant_conventions(sextant_base)
target_compile_definitions(sextant_base PRIVATE SEXTANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sextant_base PUBLIC fmt::fmt Threads::Threads PRIVATE spdlog::spdlog)

add_executable(sextant-shepherd shepherd/flock.cc shepherd/main.cc)
sextant_conventions(sextant-shepherd)
# A worker has one for each busy slot, and libraries would double their memory and time to start.
if(NOT SEXTANT_SANITIZERS)
  target_link_options(sextant-shepherd PRIVATE -static)
endif()
add_dependencies(sextant_base sextant-shepherd)
install(TARGETS sextant-shepherd)
