#pragma once

#include <chrono>
#include <cstddef>
#include <memory>

#include "gateway/auth/tls_context.h"
#include "gateway/http/message.h"
#include "gateway/http/problem.h"

namespace viewgate {

struct ConnectionSettings {
  std::shared_ptr<Poco::Net::Context> tls;
  std::chrono::steady_clock::duration request_time;
  size_t target_bytes;
};

// What a server serves. Many threads call it at once.
class Site {
 public:
  virtual ~Site() = default;

  // Asked afresh for each connection and each request.
  virtual ConnectionSettings settings() const = 0;

  // Every failure becomes a response, except for ConnectionLost.
  virtual Response Handle(const Request& request, RequestBody& body) = 0;

  // The response to bytes that are not a request. `request` has what could be read of them.
  virtual Response HandleMalformed(const Request& request, const Problem& problem) = 0;
};

}  // namespace viewgate
