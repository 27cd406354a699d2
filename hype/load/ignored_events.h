#pragma once

#include <xercesc/framework/XMLDocumentHandler.hpp>
#include <xercesc/validators/DTD/DocTypeHandler.hpp>

namespace viewgate {

// Xerces's document and DTD events, each doing nothing until it is overridden.
class IgnoredEvents : public xercesc::XMLDocumentHandler, public xercesc::DocTypeHandler {
 protected:
  void XMLDecl(const XMLCh*, const XMLCh*, const XMLCh*, const XMLCh*) override {}
  void startDocument() override {}
  void endDocument() override {}
  void resetDocument() override {}
  void startElement(const xercesc::XMLElementDecl&, unsigned, const XMLCh*,
                    const xercesc::RefVectorOf<xercesc::XMLAttr>&, XMLSize_t, bool, bool) override {
  }
  void endElement(const xercesc::XMLElementDecl&, unsigned, bool, const XMLCh*) override {}
  void docCharacters(const XMLCh*, XMLSize_t, bool) override {}
  void ignorableWhitespace(const XMLCh*, XMLSize_t, bool) override {}
  void docComment(const XMLCh*) override {}
  void docPI(const XMLCh*, const XMLCh*) override {}
  void startEntityReference(const xercesc::XMLEntityDecl&) override {}
  void endEntityReference(const xercesc::XMLEntityDecl&) override {}

  void TextDecl(const XMLCh*, const XMLCh*) override {}
  void resetDocType() override {}
  void elementDecl(const xercesc::DTDElementDecl&, bool) override {}
  void startAttList(const xercesc::DTDElementDecl&) override {}
  void attDef(const xercesc::DTDElementDecl&, const xercesc::DTDAttDef&, bool) override {}
  void endAttList(const xercesc::DTDElementDecl&) override {}
  void notationDecl(const xercesc::XMLNotationDecl&, bool) override {}
  void doctypeComment(const XMLCh*) override {}
  void doctypePI(const XMLCh*, const XMLCh*) override {}
  void doctypeWhitespace(const XMLCh*, XMLSize_t) override {}
};

}  // namespace viewgate
