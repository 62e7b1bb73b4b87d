sextant_test(service_tests
  SOURCES access_test.cc chaos_test.cc editing_test.cc faults_test.cc hs71.cc
    run_folders_test.cc run_test.cc slurm_test.cc steering_test.cc store_test.cc two_stages_test.cc
  LIBRARIES sextant_harness sextant_client sextant_campaign_file)
set_target_properties(service_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
