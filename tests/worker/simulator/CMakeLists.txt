sextant_test(simulator_test
  SOURCES results_test.cc run_folder_test.cc
  LIBRARIES sextant_campaign_file sextant_simulator)
