# The coordinator's state and rules, which know nothing of gRPC.
add_library(sextant_coordinator STATIC
  campaign/campaign.cc campaign/definition.cc campaign/editing.cc campaign/handover.cc
  campaign/ledger.cc campaign/notifying.cc campaign/planner.cc campaign/queue.cc
  campaign/revision.cc campaign/variable_map.cc campaign/views.cc
  slurm/commands.cc slurm/cost_limits.cc slurm/job_script.cc slurm/jobs.cc slurm/pool.cc
  store/database.cc store/schema.cc store/store.cc
  workers/dispatch.cc workers/run_folders.cc workers/worker_state.cc workers/workforce.cc
  coordinator.cc effects.cc engine.cc daemon/addresses.cc daemon/claim.cc daemon/credentials.cc)
sextant_conventions(sextant_coordinator)
set_target_properties(sextant_coordinator PROPERTIES UNITY_BUILD_BATCH_SIZE 15)
target_link_libraries(sextant_coordinator
  PUBLIC sextant_access sextant_spec
  PRIVATE SQLiteCpp SQLite::SQLite3 OpenSSL::Crypto PkgConfig::RE2)

add_library(sextant_api STATIC
  api/answering.cc api/api_server.cc api/changes.cc api/queries.cc api/work_service.cc
  daemon/daemon.cc)
sextant_conventions(sextant_api)
target_link_libraries(sextant_api PUBLIC sextant_coordinator)

add_executable(sextantd main.cc)
sextant_conventions(sextantd)
target_link_libraries(sextantd PRIVATE sextant_api CLI11::CLI11)
install(TARGETS sextantd)
