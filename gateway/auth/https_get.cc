#include "gateway/auth/https_get.h"

#include <Poco/Net/Context.h>
#include <Poco/Net/DNS.h>
#include <Poco/Net/HTTPClientSession.h>
#include <Poco/Net/HTTPRequest.h>
#include <Poco/Net/HTTPResponse.h>
#include <Poco/Net/SecureStreamSocket.h>
#include <Poco/URI.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/socket.h>
#include <unistd.h>

#include <condition_variable>
#include <thread>

#include "gateway/auth/tls_context.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {
namespace {

namespace net = Poco::Net;
using Clock = std::chrono::steady_clock;

constexpr size_t kGreatestBytes = size_t{1} << 20;
constexpr std::chrono::seconds kFetchTime(10);
constexpr std::chrono::seconds kConnectTime(3);  // For each of a host's addresses.

// Shuts a socket down at a deadline or on `stop`. Poco's timeouts are for each read, so a server
// that drips would outlast them.
class SocketDeadline {
 public:
  SocketDeadline(const net::Socket& socket, Clock::time_point deadline, const std::stop_token& stop)
      // A descriptor of our own, as Poco may close its one at any time.
      : descriptor_(fcntl(socket.impl()->sockfd(), F_DUPFD_CLOEXEC, 0)),
        timer_([this, deadline, stop](const std::stop_token& over) {
          const std::stop_callback on_stop(stop, [this] { shutdown(descriptor_, SHUT_RDWR); });
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any().wait_until(lock, over, deadline, [] { return false; });
          if (!over.stop_requested()) shutdown(descriptor_, SHUT_RDWR);
        }) {}

  ~SocketDeadline() {
    timer_.request_stop();
    timer_.join();
    close(descriptor_);
  }

 private:
  const int descriptor_;
  std::jthread timer_;
};

net::Context::Ptr ClientContext() {
  net::Context::Params settings;
  settings.loadDefaultCAs = false;
  settings.dhUse2048Bits = true;
  net::Context::Ptr context(new net::Context(net::Context::TLS_CLIENT_USE, settings));
  context->requireMinimumProtocol(net::Context::PROTO_TLSV1_2);
  // OpenSSL verifies the chain and the name. Poco would skip the name on loopback.
  context->enableExtendedCertificateVerification(false);
  SSL_CTX_set_verify(context->sslContext(), SSL_VERIFY_PEER, nullptr);
  // Many servers end a body by just closing. A document that is cut short will not parse.
  SSL_CTX_set_options(context->sslContext(), SSL_OP_IGNORE_UNEXPECTED_EOF);
  return context;
}

void ExpectHost(net::Context& context, const std::string& host) {
  X509_VERIFY_PARAM* checks = SSL_CTX_get0_param(context.sslContext());
  X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
  if (X509_VERIFY_PARAM_set1_ip_asc(checks, host.c_str()) != 1 &&
      X509_VERIFY_PARAM_set1_host(checks, host.data(), host.size()) != 1) {
    throw Poco::IOException("the host's name is malformed");
  }
  ERR_clear_error();
}

net::StreamSocket Connect(const Poco::URI& uri, Clock::time_point deadline,
                          const std::stop_token& stop) {
  net::IPAddress literal;
  const auto addresses = net::IPAddress::tryParse(uri.getHost(), literal)
                             ? net::HostEntry::AddressList{literal}
                             : net::DNS::hostByName(uri.getHost(), /*hintFlags=*/0).addresses();
  std::string failure = "the host has no address";
  for (const net::IPAddress& address : addresses) {
    if (stop.stop_requested() || Clock::now() >= deadline) break;
    try {
      net::StreamSocket socket(address.family());
      const SocketDeadline limit(socket, deadline, stop);
      socket.connect({address, uri.getPort()}, Poco::Timespan(kConnectTime.count(), 0));
      return socket;
    } catch (const Poco::Exception& error) {
      failure = error.displayText();
    }
  }
  throw Poco::IOException(failure);
}

std::string Exchange(const net::StreamSocket& secure, const Poco::URI& uri) {
  net::HTTPClientSession session(secure);
  const std::string target = uri.getPathAndQuery();
  net::HTTPRequest request("GET", target.starts_with('/') ? target : "/" + target, "HTTP/1.1");
  request.setHost(uri.getHost(), uri.getPort());
  request.set("Accept", "application/json, application/jwk-set+json");
  request.set("User-Agent", "viewgate");
  session.sendRequest(request);
  net::HTTPResponse response;
  std::istream& stream = session.receiveResponse(response);
  if (const int status = response.getStatus(); status != 200) {
    throw Poco::IOException(fmt::format("the status is {}{}", status,
                                        status / 100 == 3 ? ", and no redirect is followed" : ""));
  }
  std::string body(kGreatestBytes + 1, '\0');
  stream.read(body.data(), static_cast<std::streamsize>(body.size()));
  if (stream.bad()) throw Poco::IOException("the answer broke off");
  if (stream.gcount() > std::streamsize{kGreatestBytes})
    throw Poco::IOException("it is over 1 MiB");
  return body.substr(0, static_cast<size_t>(stream.gcount()));
}

}  // namespace

bool IsHttpsUrl(const std::string& url) {
  try {
    const Poco::URI uri(url);
    return uri.getScheme() == "https" && !uri.getHost().empty() && uri.getUserInfo().empty();
  } catch (const Poco::Exception&) {
    return false;
  }
}

void CheckAuthorities(const std::filesystem::path& ca_file) {
  TrustAuthorities(*ClientContext(), ca_file);
}

std::string HttpsGet(const std::string& url, const std::optional<std::filesystem::path>& ca_file,
                     const std::stop_token& stop) {
  const Clock::time_point deadline = Clock::now() + kFetchTime;
  std::string failure;
  try {
    if (!IsHttpsUrl(url)) throw Poco::IOException("it is not an https URL");
    const Poco::URI uri(url);
    net::Context::Ptr context = ClientContext();
    if (ca_file) {
      TrustAuthorities(*context, *ca_file);
    } else {
      SSL_CTX_set_default_verify_paths(context->sslContext());
    }
    ExpectHost(*context, uri.getHost());
    const net::StreamSocket plain = Connect(uri, deadline, stop);
    const SocketDeadline limit(plain, deadline, stop);
    std::string body =
        Exchange(net::SecureStreamSocket::attach(plain, uri.getHost(), context), uri);
    if (Clock::now() < deadline) return body;
  } catch (const Poco::Exception& error) {
    failure = error.message().empty() ? error.name() : error.message();
  }
  ERR_clear_error();
  if (Clock::now() >= deadline) failure = "no whole answer came in 10 seconds";
  const bool untrusted = failure.find("certificate verify failed") != std::string::npos;
  throw InputError(Diagnostic{
      "cannot fetch: " + failure,
      untrusted ? "the certificate must name this host, and 'ca_file' or the system must trust it"
                : "",
      url});
}

}  // namespace viewgate
