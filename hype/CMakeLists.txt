find_package(XercesC REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
pkg_check_modules(hwy REQUIRED IMPORTED_TARGET libhwy)

viewgate_library(viewgate_hype)
target_link_libraries(
  viewgate_hype
  PUBLIC viewgate_rewrite XercesC::XercesC
  PRIVATE ICU::uc PkgConfig::hwy PkgConfig::re2 Threads::Threads ZLIB::ZLIB)
