#include "policy/dtd/dtd.h"

namespace viewgate {

DtdPlace DtdInstruction::PlaceOf(Span part) const {
  const std::string_view text = place.Text();
  if (!text.ends_with(data + "?>")) return place;
  const size_t start = text.size() - data.size() - 2;
  return place.Part({start + part.begin, start + part.end});
}

}  // namespace viewgate
