viewgate_library(viewgate_rewrite)
target_link_libraries(viewgate_rewrite PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set
                                              absl::inlined_vector PRIVATE PkgConfig::re2)
