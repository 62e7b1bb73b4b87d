add_executable(sextant-service-bench
  cases.cc exploring.cc instruments.cc large_logs.cc load.cc long_lists.cc main.cc overhead.cc
  stand_ins.cc)
sextant_conventions(sextant-service-bench)
target_link_libraries(sextant-service-bench
  PRIVATE sextant_campaign_file sextant_connection sextant_harness sextant_work)
target_compile_options(sextant-service-bench PRIVATE -O0)
