sextant_test(server_tests
  SOURCES claim_test.cc engine_test.cc ledger_test.cc parsers_test.cc store_test.cc
  LIBRARIES sextant_coordinator sextant_campaign_file)
