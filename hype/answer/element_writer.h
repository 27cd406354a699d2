#pragma once

#include "hype/answer/output.h"
#include "hype/answer/tag_writer.h"
#include "hype/view/view_content.h"

namespace viewgate {

// Writes a view element and all that the view shows below it, as XML that stands on its own.
class ElementWriter {
 public:
  ElementWriter(const Store& store, ViewContent& content, Output& output)
      : store_(store), content_(content), tags_(output) {}

  void Write(ContentNode element);

 private:
  void Open(ContentNode element);
  void WriteVerbatim(const QualifiedName& name, SourceNode element);
  const QualifiedName& WithoutClash(SourceNode attribute, const QualifiedName& owner,
                                    SourceNode element);

  const Store& store_;
  ViewContent& content_;
  TagWriter tags_;
  Vector<ContentNode> pending_;  // A stack. An entry with no shape is an end tag.
  Vector<SourceNode> ends_;
  Deque<QualifiedName> renamed_;
};

}  // namespace viewgate
