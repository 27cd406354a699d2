#include "tests/bench/baselines.h"

#include <stdexcept>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/sax2/SAX2XMLReader.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/PlatformUtils.hpp>
#include <xercesc/util/XMLUni.hpp>

namespace viewgate::bench {

void PassOverWithSax(const Source& source) {
  xercesc::XMLPlatformUtils::Initialize();
  xercesc::DefaultHandler ignore;
  const std::unique_ptr<xercesc::SAX2XMLReader> reader(
      xercesc::XMLReaderFactory::createXMLReader());
  reader->setFeature(xercesc::XMLUni::fgSAX2CoreValidation, false);
  reader->setFeature(xercesc::XMLUni::fgXercesSchema, false);
  reader->setFeature(xercesc::XMLUni::fgXercesLoadExternalDTD, false);
  reader->setContentHandler(&ignore);
  for (const std::string& file : source.files) {
    reader->parse(file.c_str());
    if (reader->getErrorCount() > 0) throw std::runtime_error("Xerces cannot parse " + file);
  }
}

Work ReadingMemory() {
  constexpr size_t kBytes = size_t{1} << 30;
  // The search is memchr, which the C library vectorises.
  return [block = std::string(kBytes, 'a') + 'z'] { return Outcome{.bytes = block.find('z')}; };
}

}  // namespace viewgate::bench
