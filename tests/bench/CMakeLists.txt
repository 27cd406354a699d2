find_package(pugixml REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(bench_worker ${sources})
set_target_properties(bench_worker PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(bench_worker PRIVATE viewgate_policy viewgate_warnings pugixml::pugixml
                                           nlohmann_json::nlohmann_json)
