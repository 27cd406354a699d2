#include "gateway/client/gunzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "gateway/client/response_error.h"

namespace viewgate {

// Poco's stream would not say whether the closing checksum ever came.
std::string Gunzip(std::string_view bytes, size_t greatest_bytes) {
  constexpr int kGzipOnly = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kGzipOnly) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> end(&stream, inflateEnd);
  std::string text;
  std::array<char, 65536> piece{};
  while (true) {
    const size_t offered = std::min(bytes.size(), piece.size());
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      RefuseResponse("its gzip is damaged or cut short");
    bytes.remove_prefix(offered - stream.avail_in);
    const size_t made = piece.size() - stream.avail_out;
    if (made > greatest_bytes - text.size()) RefuseSize(greatest_bytes);
    text.append(piece.data(), made);
    if (status != Z_STREAM_END) continue;
    if (bytes.empty()) return text;
    inflateReset(&stream);  // Another member follows.
  }
}

}  // namespace viewgate
