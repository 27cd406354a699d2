#include "hype/load/catalog_reader.h"

#include <fmt/core.h>

#include <array>
#include <map>
#include <optional>
#include <utility>
#include <xercesc/framework/XMLElementDecl.hpp>

#include "hype/load/local_path.h"
#include "hype/load/xml_scanner.h"
#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;
using Kind = CatalogEntry::Kind;
using Attributes = std::map<std::string, std::string, std::less<>>;

struct EntryForm {
  std::string_view element;
  Kind kind;
  std::string_view key_attribute;
  std::string_view target_attribute;
};

constexpr auto kForms = std::to_array<EntryForm>(
    {{"system", Kind::kSystem, "systemId", "uri"},
     {"rewriteSystem", Kind::kRewriteSystem, "systemIdStartString", "rewritePrefix"},
     {"systemSuffix", Kind::kSystemSuffix, "systemIdSuffix", "uri"},
     {"delegateSystem", Kind::kDelegateSystem, "systemIdStartString", "catalog"},
     {"public", Kind::kPublic, "publicId", "uri"},
     {"delegatePublic", Kind::kDelegatePublic, "publicIdStartString", "catalog"},
     {"nextCatalog", Kind::kNextCatalog, "", "catalog"}});

class CatalogReader : public XmlScanner {
 public:
  explicit CatalogReader(const fs::path& file)
      : XmlScanner(ByteReader::OfFile(file), {.path = file}), folders_{FolderOf(file)} {}

  std::vector<CatalogEntry> Read() && {
    Scan();
    return std::move(entries_);
  }

 private:
  // A catalog's DTD adds nothing that we use.
  std::shared_ptr<const DtdFile> FindDtd(const ExternalId&, const FileOrigin&) override {
    return nullptr;
  }

  void startElement(const xercesc::XMLElementDecl& element, unsigned, const XMLCh*,
                    const xercesc::RefVectorOf<xercesc::XMLAttr>& list, XMLSize_t count,
                    bool is_empty, bool is_root) override {
    const std::string name = ToUtf8(element.getBaseName());
    if (is_root && name != "catalog") {
      Fail(fmt::format("this is not an XML catalog: its root is '{}', not 'catalog'", name));
    }
    Attributes attributes;
    for (size_t i = 0; i < count; ++i) {
      attributes[ToUtf8(list.elementAt(i)->getQName())] = ToUtf8(list.elementAt(i)->getValue());
    }
    folders_.push_back(BaseFolder(attributes));
    for (const EntryForm& form : kForms) {
      if (form.element == name) AddEntry(form, attributes);
    }
    if (is_empty) folders_.pop_back();
  }

  void endElement(const xercesc::XMLElementDecl&, unsigned, bool, const XMLCh*) override {
    folders_.pop_back();
  }

  std::optional<fs::path> Resolve(std::string_view reference) const {
    const std::optional<fs::path>& folder = folders_.back();
    std::optional<fs::path> path = LocalPath(reference, folder.value_or(""));
    return folder || (path && path->is_absolute()) ? path : std::nullopt;
  }

  std::optional<fs::path> BaseFolder(const Attributes& attributes) const {
    const auto base = attributes.find("xml:base");
    if (base == attributes.end()) return folders_.back();
    const std::optional<fs::path> path = Resolve(base->second);
    return path ? std::optional(FolderOf(*path)) : std::nullopt;
  }

  void AddEntry(const EntryForm& form, const Attributes& attributes) {
    const auto value_of = [&](std::string_view name) {
      const auto found = attributes.find(name);
      if (found == attributes.end()) {
        Fail(fmt::format("a '{}' entry needs the attribute '{}'", form.element, name));
      }
      return found->second;
    };
    std::string key = form.key_attribute.empty() ? "" : value_of(form.key_attribute);
    if (form.kind == Kind::kPublic || form.kind == Kind::kDelegatePublic) key = NormalPublicId(key);
    if (const std::optional<fs::path> target = Resolve(value_of(form.target_attribute))) {
      entries_.push_back({form.kind, std::move(key), *target});
    }
  }

  // What relative references start from, for each open element; null under a base on the network.
  std::vector<std::optional<fs::path>> folders_;
  std::vector<CatalogEntry> entries_;
};

}  // namespace

std::vector<CatalogEntry> ReadCatalog(const fs::path& file) { return CatalogReader(file).Read(); }

std::string NormalPublicId(std::string_view id) {
  std::string normal;
  for (const char c : id) {
    if (!IsXmlSpace(c)) {
      normal += c;
    } else if (!normal.empty() && normal.back() != ' ') {
      normal += ' ';
    }
  }
  if (normal.ends_with(' ')) normal.pop_back();
  return normal;
}

}  // namespace viewgate
