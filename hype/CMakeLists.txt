find_package(XercesC REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
pkg_check_modules(hwy REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

viewgate_library(viewgate_hype)
target_link_libraries(
  viewgate_hype
  PUBLIC viewgate_rewrite XercesC::XercesC
  PRIVATE ICU::uc PkgConfig::hwy PkgConfig::re2 PkgConfig::xxhash Threads::Threads ZLIB::ZLIB)
# Highway has each include itself once for each instruction set.
set_source_files_properties(bits/kernels.cc expression/text_search.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The build ID is the version of the store cache.
target_link_options(viewgate_hype INTERFACE LINKER:--build-id)

include(CheckLibraryExists)
check_library_exists(xxhash XXH3_128bits_dispatch "${xxhash_LIBDIR}" XXHASH_HAS_DISPATCH)
if(XXHASH_HAS_DISPATCH)
  set_source_files_properties(cache/checksum.cc PROPERTIES COMPILE_DEFINITIONS
                                                           VIEWGATE_XXHASH_DISPATCH)
endif()
