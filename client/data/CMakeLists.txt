# Evaluations out of and into a campaign, as tables.

add_library(sextant_data STATIC
  csv_export.cc csv_import.cc import_header.cc spreadsheet_numbers.cc)
sextant_conventions(sextant_data)
target_link_libraries(sextant_data PUBLIC sextant_view)
