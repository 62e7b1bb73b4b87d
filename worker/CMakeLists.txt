add_subdirectory(simulator)

add_library(sextant_work STATIC attempt.cc job.cc link.cc run_folders.cc spec_cache.cc worker.cc)
sextant_conventions(sextant_work)
target_link_libraries(sextant_work PUBLIC sextant_access sextant_simulator)

add_executable(sextant-worker main.cc)
sextant_conventions(sextant-worker)
target_link_libraries(sextant-worker PRIVATE sextant_work CLI11::CLI11)
install(TARGETS sextant-worker)
