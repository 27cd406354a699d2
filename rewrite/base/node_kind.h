#pragma once

#include <cstdint>

namespace viewgate {

enum class NodeKind : uint8_t { kDocument, kElement, kAttribute, kText };

}  // namespace viewgate
