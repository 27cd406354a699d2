#pragma once

// The pointer encodings write the document node as its root element, and so cannot tell the two
// apart.

#include <cstddef>
#include <string>
#include <vector>

#include "gateway/client/batch.h"

namespace viewgate {

// The answers whose first item may be the document, as far as the queries and the sizes tell.
std::vector<size_t> MayStartWithDocument(const std::vector<std::string>& queries,
                                         const DecodedBatch& answers);

// A query that is true if `query` selects the document.
std::string SelectsDocument(const std::string& query);

}  // namespace viewgate
