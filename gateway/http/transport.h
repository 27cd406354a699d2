#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace viewgate {

// How long a closing connection still reads, so that its last response is not lost to a reset.
constexpr std::chrono::seconds kLinger(2);

class ClientCertificate;

// The peer has gone or its time ran out, so there is nobody to answer. It is not a std::exception,
// so that it passes the handlers that turn errors into responses.
struct ConnectionLost {};

// A connection's bytes. Both calls block, and throw ConnectionLost.
class Transport {
 public:
  virtual ~Transport() = default;

  // Gives at least one byte.
  virtual size_t Receive(std::span<char> buffer) = 0;
  virtual void Send(std::string_view bytes) = 0;

  // What the client presented, or null. Ask only after a Receive.
  virtual std::shared_ptr<const ClientCertificate> client_certificate() { return nullptr; }
};

}  // namespace viewgate
