# The coordinator's state and rules, which know nothing of gRPC.
sextant_library(sextant_coordinator base store campaign workers slurm pool engine)
target_link_libraries(sextant_coordinator
  PUBLIC sextant_state_folder PRIVATE SQLiteCpp SQLite3::SQLite3)

sextant_library(sextant_daemon api daemon)
target_link_libraries(sextant_daemon
  PUBLIC sextant_access sextant_coordinator PRIVATE OpenSSL::Crypto)

sextant_program(sextantd daemon/main.cc)
target_link_libraries(sextantd PRIVATE sextant_daemon CLI11::CLI11)
add_dependencies(sextantd sextant-shepherd)

sextant_use_precompiled(sextant_program_headers sextant_coordinator sextant_daemon sextantd)
