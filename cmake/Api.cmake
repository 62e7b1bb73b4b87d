# The C++ code of proto/: the messages, which need no gRPC, and the stubs that call the services.

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
set(message_files campaign coordinator history insight scatter status work)
set(service_files coordinator work)

list(TRANSFORM message_files REPLACE ".+" "${PROJECT_SOURCE_DIR}/proto/sextant/v1/\\0.proto"
  OUTPUT_VARIABLE protos)
list(TRANSFORM message_files REPLACE ".+" "${generated}/sextant/v1/\\0.pb.cc"
  OUTPUT_VARIABLE message_sources)
list(TRANSFORM service_files REPLACE ".+" "${generated}/sextant/v1/\\0.grpc.pb.cc"
  OUTPUT_VARIABLE service_sources)
list(TRANSFORM message_sources REPLACE "cc$" "h" OUTPUT_VARIABLE message_headers)
list(TRANSFORM service_sources REPLACE "cc$" "h" OUTPUT_VARIABLE service_headers)

add_custom_command(
  OUTPUT ${message_sources} ${message_headers} ${service_sources} ${service_headers}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --cpp_out=${generated}
    --grpc_out=${generated} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${protos}
  DEPENDS ${protos}
  COMMENT "Generating the API's code")
add_custom_target(sextant_generated DEPENDS ${message_sources} ${service_sources})

add_library(sextant_messages STATIC ${message_sources})
add_dependencies(sextant_messages sextant_generated)
target_include_directories(sextant_messages SYSTEM PUBLIC ${generated})
target_link_libraries(sextant_messages PUBLIC protobuf::libprotobuf)
# protoc gives each file's tables the same names.
set_target_properties(sextant_messages PROPERTIES UNITY_BUILD OFF)

add_library(sextant_stubs STATIC ${service_sources})
target_link_libraries(sextant_stubs PUBLIC sextant_messages gRPC::grpc++)

install(FILES ${protos} DESTINATION ${CMAKE_INSTALL_DATADIR}/sextant/proto/sextant/v1)
