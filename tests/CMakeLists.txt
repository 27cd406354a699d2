find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)

# Makes one test program from the calling folder's sources; ctest runs it as one test.
function(viewgate_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  # Test bodies are slow to optimise and quick to run.
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE VIEWGATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE GTest::gmock GTest::gtest_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

add_subdirectory(model)
add_subdirectory(rewrite)
add_subdirectory(hype/engine)
add_subdirectory(hype/load)
add_subdirectory(policy)
add_subdirectory(gateway)
add_subdirectory(conformance)
add_subdirectory(e2e)
add_subdirectory(bench)
