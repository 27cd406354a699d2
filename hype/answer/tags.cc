#include "hype/answer/tags.h"

#include <string>
#include <string_view>

namespace viewgate {

Tags::Tags(const QualifiedName& name) : name_(name), has_namespace_(!name.uri.empty()) {
  const std::string written = name.Written();
  bytes_.append("><").append(written).append("></").append(written).append(">/>");
  bytes_.append(Padded::kPadding, ' ');
  const std::string_view start(bytes_.data(), written.size() + 2);
  const std::string_view end(start.data() + start.size() + 1, written.size() + 3);
  starts_ = {Padded{start.substr(1)}, Padded{start}};
  ends_ = {Padded{end}, Padded{{end.data() + end.size(), 2}}};
}

}  // namespace viewgate
