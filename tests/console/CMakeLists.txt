find_program(NODE node REQUIRED)

foreach(name IN ITEMS browser modules)
  add_test(NAME console_${name} COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.test.js)
  set_tests_properties(console_${name} PROPERTIES ENVIRONMENT VIEWGATE=$<TARGET_FILE:viewgate>
                                                  TIMEOUT 600)
endforeach()
