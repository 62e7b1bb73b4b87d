sextant_test(client_test
  SOURCES campaign_file_test.cc import_test.cc report_test.cc view_test.cc
  LIBRARIES sextant_campaign_file sextant_data sextant_report nlohmann_json::nlohmann_json)
