#include "gateway/config/served_source.h"

namespace viewgate {

bool IsUpToDate(const ServedSource& source, const SourceOptions& options) {
  return source.options == options && AreUnchanged(source.loaded.files);
}

}  // namespace viewgate
