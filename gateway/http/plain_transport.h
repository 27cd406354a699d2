#pragma once

#include "gateway/http/connection_watch.h"
#include "gateway/http/transport.h"

namespace viewgate {

// A blocking socket without TLS, for the admin listener. The socket and `watch` must outlive it.
class PlainTransport final : public Transport {
 public:
  PlainTransport(int descriptor, ConnectionWatch& watch) : descriptor_(descriptor), watch_(watch) {}

  size_t Receive(std::span<char> buffer) override;
  void Send(std::string_view bytes) override;

  // Ends the stream so that the peer gets all that was sent, even while it is still sending.
  void Finish();

 private:
  int descriptor_;
  ConnectionWatch& watch_;
};

}  // namespace viewgate
