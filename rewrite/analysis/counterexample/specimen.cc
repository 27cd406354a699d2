#include "rewrite/analysis/counterexample/specimen.h"

#include <fmt/core.h>

#include <map>
#include <string_view>

namespace viewgate {
namespace {

std::string Escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_special = std::string_view("&<>\"\t\n\r").find(c) != std::string_view::npos;
    escaped += is_special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

class Writer {
 public:
  explicit Writer(const Specimen& nodes) : nodes_(nodes) {
    for (const SpecimenNode& node : nodes) {
      const std::string prefix = fmt::format("n{}", prefixes_.size() - 1);
      if (prefixes_.try_emplace(node.name.uri, prefix + ":").second) {
        declarations_ += fmt::format(" xmlns:{}=\"{}\"", prefix, Escaped(node.name.uri));
      }
    }
  }

  // It recurses no deeper than the code that made the specimen.
  std::string Element(size_t index) const {
    std::string tag = NameOf(index) + (index == 1 ? declarations_ : "");
    std::string content;
    for (size_t i = index + 1; i < nodes_[index].end; i = nodes_[i].end) {
      if (nodes_[i].kind == NodeKind::kAttribute) {
        tag += fmt::format(" {}=\"{}\"", NameOf(i), Escaped(nodes_[i].value));
      } else {
        content += nodes_[i].kind == NodeKind::kText ? Escaped(nodes_[i].value) : Element(i);
      }
    }
    if (content.empty()) return fmt::format("<{}/>", tag);
    return fmt::format("<{}>{}</{}>", tag, content, NameOf(index));
  }

 private:
  std::string NameOf(size_t index) const {
    return prefixes_.at(nodes_[index].name.uri) + nodes_[index].name.local;
  }

  const Specimen& nodes_;
  std::map<std::string, std::string> prefixes_ = {{"", ""}, {std::string(kXmlNamespace), "xml:"}};
  std::string declarations_;
};

}  // namespace

std::string WriteSpecimen(const Specimen& specimen) { return Writer(specimen).Element(1); }

}  // namespace viewgate
