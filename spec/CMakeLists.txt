# What a campaign spec means and which rules it obeys, for all three programs.

add_library(sextant_spec STATIC
  campaign_folder.cc changes.cc conversion.cc insight.cc notification.cc number_format.cc
  output_sources.cc output_syntax.cc stages.cc text_template.cc validation.cc)
sextant_conventions(sextant_spec)
set_target_properties(sextant_spec PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sextant_spec PUBLIC Sextant::core sextant_messages sextant_text)
