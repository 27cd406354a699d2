find_package(LibXml2 REQUIRED)
find_package(pugixml REQUIRED)

viewgate_test(conformance_test viewgate_model LibXml2::LibXml2 nlohmann_json::nlohmann_json
              pugixml::pugixml PkgConfig::re2)
# Unoptimised copies of inline functions here would replace the model's and the engine's.
target_compile_options(conformance_test PRIVATE -O2)
