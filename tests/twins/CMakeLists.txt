viewgate_test(twins_test viewgate_gateway viewgate_model nlohmann_json::nlohmann_json)
# Unoptimised copies of inline functions here would replace the model's and the engine's.
target_compile_options(twins_test PRIVATE -O2)
