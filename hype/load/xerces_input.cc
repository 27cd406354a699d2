#include "hype/load/xerces_input.h"

#include <mutex>
#include <string>
#include <utility>
#include <xercesc/util/BinInputStream.hpp>
#include <xercesc/util/PlatformUtils.hpp>
#include <xercesc/util/XMLNetAccessor.hpp>
#include <xercesc/util/XMLUni.hpp>

namespace viewgate {
namespace {

class PieceStream final : public xercesc::BinInputStream {
 public:
  explicit PieceStream(PieceSource pieces) : pieces_(std::move(pieces)) {}

  XMLFilePos curPos() const override { return position_; }
  const XMLCh* getContentType() const override { return nullptr; }

  XMLSize_t readBytes(XMLByte* buffer, XMLSize_t room) override {
    size_t size = 0;
    while (size < room) {
      if (piece_.empty()) piece_ = pieces_();
      if (piece_.empty()) break;
      const size_t count = piece_.copy(reinterpret_cast<char*>(buffer) + size, room - size);
      piece_.remove_prefix(count);
      size += count;
    }
    position_ += size;
    return size;
  }

 private:
  PieceSource pieces_;
  std::string_view piece_;
  XMLFilePos position_ = 0;
};

class PieceInput final : public xercesc::InputSource {
 public:
  explicit PieceInput(PieceSource pieces) : pieces_(std::move(pieces)) {}

  xercesc::BinInputStream* makeStream() const override { return new PieceStream(pieces_); }

 private:
  PieceSource pieces_;
};

}  // namespace

void StartXerces() {
  static std::once_flag once;
  std::call_once(once, [] {
    xercesc::XMLPlatformUtils::Initialize();
    delete std::exchange(xercesc::XMLPlatformUtils::fgNetAccessor, nullptr);
  });
}

std::unique_ptr<xercesc::InputSource> MakeXercesInput(PieceSource pieces, std::string_view id) {
  auto input = std::make_unique<PieceInput>(std::move(pieces));
  input->setSystemId(std::u16string(id.begin(), id.end()).c_str());
  input->setEncoding(xercesc::XMLUni::fgUTF8EncodingString);
  return input;
}

}  // namespace viewgate
