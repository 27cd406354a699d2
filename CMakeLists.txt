cmake_minimum_required(VERSION 3.25)
project(viewgate VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(BUILD_TESTING "Build the tests and the benchmark" ON)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(absl REQUIRED)
find_package(fmt REQUIRED)
pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)

add_library(viewgate_warnings INTERFACE)
target_compile_options(viewgate_warnings INTERFACE -Wall -Wextra -Wconversion -Werror)

# Makes the calling folder one library. Includes name their path from the top of the tree.
function(viewgate_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE viewgate_warnings)
endfunction()

add_subdirectory(rewrite)
add_subdirectory(hype)
add_subdirectory(policy)
add_subdirectory(gateway)
add_subdirectory(deploy)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
