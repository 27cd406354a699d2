#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/model/tree.h"

namespace viewgate::model {

class MalformedXml : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// These read with libxml2, which the product does not use. They throw MalformedXml.
Tree ReadXml(std::string_view xml);
Tree ReadXmlFile(const std::filesystem::path& file);

// Writes an element with the namespaces that it needs, or a document with a DTD for its IDs.
std::string WriteXml(const Node& node);

}  // namespace viewgate::model
