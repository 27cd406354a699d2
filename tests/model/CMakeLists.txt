find_package(ICU REQUIRED COMPONENTS uc)
find_package(LibXml2 REQUIRED)

viewgate_library(viewgate_model)
target_link_libraries(
  viewgate_model
  PUBLIC viewgate_policy viewgate_hype
  PRIVATE ICU::uc LibXml2::LibXml2 PkgConfig::re2 fmt::fmt nlohmann_json::nlohmann_json)
