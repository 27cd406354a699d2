#pragma once

#include <vector>

#include "hype/load/byte_reader.h"
#include "hype/load/dtd_finder.h"
#include "hype/load/load_source.h"
#include "hype/store/store_builder.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

struct Document {
  StoreBuilder content{};
  std::vector<Diagnostic> warnings{};
};

// Reads one XML document. Several threads may share `options` and `dtds`. Throws InputError.
Document ReadDocument(ByteReader bytes, FileOrigin origin, const SourceOptions& options,
                      DtdFinder& dtds);

}  // namespace viewgate
