#pragma once

#include <atomic>
#include <chrono>
#include <memory>

#include "gateway/config/listen_address.h"
#include "gateway/http/site.h"

namespace Poco::Net {
class ServerSocket;
}  // namespace Poco::Net

namespace viewgate {

// An HTTPS listener. The process must ignore SIGPIPE.
class Server {
 public:
  // Listens at once; connections wait until Run. Throws InputError.
  explicit Server(const ListenAddress& address);
  ~Server();

  // With the port that the system chose, if 0 was asked for.
  const ListenAddress& address() const { return address_; }

  // Serves until Stop, then gives the requests under way `drain_time` to finish.
  void Run(Site& site, std::chrono::duration<double> drain_time);

  // Any thread may call it.
  void Stop() { draining_ = true; }

 private:
  ListenAddress address_;
  std::unique_ptr<Poco::Net::ServerSocket> listener_;
  std::atomic<bool> draining_ = false;
};

}  // namespace viewgate
