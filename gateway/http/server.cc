#include "gateway/http/server.h"

#include <Poco/Net/ServerSocket.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/resource.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "gateway/http/connection.h"
#include "gateway/http/connection_pool.h"
#include "gateway/http/log.h"
#include "gateway/http/tls_transport.h"

namespace viewgate {
namespace {

using Clock = ConnectionPool::Clock;
using Poco::Net::ServerSocket;
using Poco::Net::StreamSocket;

constexpr rlim_t kGreatestConnections = 4096;
constexpr std::chrono::milliseconds kSweepInterval(50);
// While draining, an idle connection has this long to send a request that was on its way.
constexpr std::chrono::milliseconds kIdleGrace(500);

// Takes all the descriptors that the process may have, and leaves some for files.
size_t ConnectionCapacity() {
  rlimit descriptors{};
  getrlimit(RLIMIT_NOFILE, &descriptors);
  const rlimit raised{descriptors.rlim_max, descriptors.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) descriptors = raised;
  return std::min(kGreatestConnections, descriptors.rlim_cur / 4 * 3);
}

void Serve(const StreamSocket& socket, ConnectionWatch& watch, Site& site,
           const std::atomic<bool>& draining) {
  try {
    TlsTransport transport(socket, *site.settings().tls, watch);
    Connection(transport, watch, site, draining).Serve();
    transport.Finish();
  } catch (const ConnectionLost&) {
    return;
  } catch (const std::exception& error) {
    LogError(fmt::format("a connection failed: {}", error.what()));
  }
}

// Says whether a connection was there.
bool Accept(ServerSocket& listener, std::chrono::milliseconds wait, ConnectionPool& pool,
            Site& site, const std::atomic<bool>& draining) {
  pollfd ready{.fd = listener.impl()->sockfd(), .events = POLLIN, .revents = 0};
  if (poll(&ready, 1, static_cast<int>(wait.count())) <= 0) return false;
  try {
    StreamSocket socket = listener.acceptConnection();
    socket.setNoDelay(true);
    pool.Start(socket.impl()->sockfd(), [socket, &site, &draining](ConnectionWatch& watch) {
      Serve(socket, watch, site, draining);
    });
  } catch (const Poco::Exception& error) {
    if (error.code() == EMFILE || error.code() == ENFILE) pool.CutLongestWaiting();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

void Drain(ConnectionPool& pool, std::chrono::duration<double> drain_time) {
  const Clock::time_point start = Clock::now();
  while (!pool.empty() && Clock::now() - start < drain_time) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (Clock::now() - start > kIdleGrace) pool.CutIdleSince(Clock::now() - kIdleGrace);
    pool.Sweep();
  }
}

}  // namespace

Server::Server(const ListenAddress& address)
    : address_(address), listener_(std::make_unique<ServerSocket>()) {
  try {
    // With Poco's default of SO_REUSEPORT, a second gateway would silently share the port.
    listener_->bind(Poco::Net::SocketAddress(address.host, address.port), /*reuseAddress=*/true,
                    /*reusePort=*/false);
    listener_->listen(kGreatestConnections);
    listener_->setBlocking(false);
    address_.port = listener_->address().port();
  } catch (const Poco::Exception& error) {
    const std::string cause = error.code() > 0 ? std::strerror(error.code()) : error.displayText();
    throw InputError(Diagnostic{fmt::format("cannot listen on {}: {}", address.Written(), cause),
                                error.code() == EADDRINUSE
                                    ? "stop the program that has the port, or change 'listen'"
                                    : "check 'listen' in the configuration"});
  }
}

Server::~Server() = default;

void Server::Run(Site& site, std::chrono::duration<double> drain_time) {
  ConnectionPool pool(ConnectionCapacity());
  for (Clock::time_point swept = Clock::now(); !draining_;) {
    Accept(*listener_, kSweepInterval, pool, site, draining_);
    if (Clock::now() - swept >= kSweepInterval) {
      pool.Sweep();
      swept = Clock::now();
    }
  }
  // Connections in the backlog are open as far as their peers know.
  for (rlim_t left = kGreatestConnections; left > 0; --left) {
    if (!Accept(*listener_, {}, pool, site, draining_)) break;
  }
  listener_->close();
  Drain(pool, drain_time);
}

}  // namespace viewgate
