#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "hype/load/dtd_file.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

// Where something stands in a DTD file. It keeps the file's text alive. What comes out of an
// internal parameter entity stands at the reference to that entity.
struct DtdPlace {
  std::shared_ptr<const DtdFile> file{};
  Span span{};

  std::string_view Text() const;
  // "file:line"
  std::string Describe() const;

  // The place of `part`, which is given in bytes of Text().
  DtdPlace Part(Span part) const;
  // The first place within this one where `name` stands as a whole name, or else all of this one.
  DtdPlace OfName(std::string_view name) const;

  Diagnostic Diagnose(std::string message, std::string hint = "") const;
};

}  // namespace viewgate
