# What all commands share: the command line and the way to a coordinator.
add_library(sextant_client STATIC commands.cc connection.cc)
sextant_conventions(sextant_client)
target_link_libraries(sextant_client PUBLIC sextant_access sextant_text CLI11::CLI11)

add_executable(sextant main.cc run_commands.cc service_commands.cc steering_commands.cc
  control/following.cc control/local_worker.cc control/logs.cc control/progress.cc
  control/resources.cc tune_command.cc tuning/trials.cc tuning/verdict.cc)
sextant_conventions(sextant)
target_link_libraries(sextant PRIVATE sextant_user_commands)
install(TARGETS sextant)

add_subdirectory(campaign_file)
add_subdirectory(view)
add_subdirectory(data)
add_subdirectory(report)
add_subdirectory(setup)

add_library(sextant_user_commands STATIC result_commands.cc setup_commands.cc)
sextant_conventions(sextant_user_commands)
target_link_libraries(sextant_user_commands
  PUBLIC sextant_campaign_file sextant_data sextant_report sextant_setup)
