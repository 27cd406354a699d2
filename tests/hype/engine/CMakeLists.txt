pkg_check_modules(hwy REQUIRED IMPORTED_TARGET libhwy)

viewgate_test(engine_test viewgate_model PkgConfig::hwy)
