find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(Poco REQUIRED COMPONENTS Net NetSSL)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)

# Copies a file of the tree to where `#include "embedded/PATH.inc"` yields it as a string literal.
function(viewgate_embed path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${path})
  file(READ ${PROJECT_SOURCE_DIR}/${path} text)
  file(CONFIGURE OUTPUT embedded/${path}.inc CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
endfunction()

foreach(name IN ITEMS hospital.xml research.dtd viewgate.yaml ward.dtd)
  viewgate_embed(deploy/example/${name})
endforeach()
viewgate_embed(gateway/http/openapi.json)

include(console/embed.cmake)
viewgate_embed_console()

viewgate_library(viewgate_gateway)
target_include_directories(viewgate_gateway PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(
  viewgate_gateway
  PUBLIC viewgate_policy
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json OpenSSL::SSL PkgConfig::re2 Poco::NetSSL Threads::Threads
          yaml-cpp)
target_link_libraries(viewgate_gateway PRIVATE absl::strings absl::time PkgConfig::re2)
target_link_libraries(viewgate_gateway PRIVATE PkgConfig::prometheus PkgConfig::systemd ZLIB::ZLIB)
set_source_files_properties(cli/command_line.cc PROPERTIES
                            COMPILE_DEFINITIONS VIEWGATE_VERSION="${PROJECT_VERSION}")

add_executable(viewgate cli/main.cc)
viewgate_unite_by_folder(viewgate)
target_link_libraries(viewgate PRIVATE viewgate_gateway viewgate_warnings)
