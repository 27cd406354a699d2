viewgate_library(viewgate_rewrite)
target_link_libraries(
  viewgate_rewrite
  PUBLIC fmt::fmt absl::fixed_array absl::flat_hash_map absl::flat_hash_set absl::inlined_vector
         absl::span
  PRIVATE PkgConfig::re2)
