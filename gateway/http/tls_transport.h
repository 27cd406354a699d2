#pragma once

#include <Poco/Net/SecureStreamSocket.h>

#include <optional>

#include "gateway/http/connection_watch.h"
#include "gateway/http/transport.h"

namespace viewgate {

// The server's side of TLS on an accepted socket. The handshake is part of the first Receive. It
// closes the socket when destroyed, after cutting `watch`, which must outlive it.
class TlsTransport final : public Transport {
 public:
  TlsTransport(const Poco::Net::StreamSocket& socket, Poco::Net::Context& context,
               ConnectionWatch& watch);
  ~TlsTransport() override { watch_.Cut(); }

  size_t Receive(std::span<char> buffer) override;
  void Send(std::string_view bytes) override;
  std::shared_ptr<const ClientCertificate> client_certificate() override;

  // Ends the stream so that the peer gets all that was sent, even while it is still sending.
  void Finish();

 private:
  Poco::Net::StreamSocket plain_;
  Poco::Net::SecureStreamSocket secure_;
  ConnectionWatch& watch_;
  std::optional<std::shared_ptr<const ClientCertificate>> certificate_;  // Once asked for.
};

}  // namespace viewgate
