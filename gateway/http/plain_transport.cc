#include "gateway/http/plain_transport.h"

#include <sys/socket.h>

#include <array>

namespace viewgate {
namespace {

size_t Transferred(ssize_t count) {
  if (count <= 0) throw ConnectionLost();
  return static_cast<size_t>(count);
}

}  // namespace

size_t PlainTransport::Receive(std::span<char> buffer) {
  return Transferred(recv(descriptor_, buffer.data(), buffer.size(), 0));
}

void PlainTransport::Send(std::string_view bytes) {
  while (!bytes.empty()) {
    bytes.remove_prefix(Transferred(send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL)));
  }
}

void PlainTransport::Finish() {
  watch_.Enter(ConnectionWatch::Phase::kTalking, ConnectionWatch::Clock::now() + kLinger);
  shutdown(descriptor_, SHUT_WR);
  std::array<char, 4096> unwanted;
  while (recv(descriptor_, unwanted.data(), unwanted.size(), 0) > 0) {
  }
}

}  // namespace viewgate
