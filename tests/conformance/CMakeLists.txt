find_package(LibXml2 REQUIRED)
find_package(pugixml REQUIRED)

viewgate_test(conformance_test viewgate_model LibXml2::LibXml2 nlohmann_json::nlohmann_json
              pugixml::pugixml PkgConfig::re2)
