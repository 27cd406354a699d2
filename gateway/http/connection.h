#pragma once

#include <atomic>
#include <string>

#include "gateway/http/connection_watch.h"
#include "gateway/http/request_reader.h"
#include "gateway/http/response_head.h"
#include "gateway/http/site.h"
#include "gateway/http/transport.h"

namespace viewgate {

// Answers one connection's requests in turn, on the calling thread. Its arguments must outlive it.
class Connection final : private RequestBody {
 public:
  Connection(Transport& transport, ConnectionWatch& watch, Site& site,
             const std::atomic<bool>& draining)
      : transport_(transport),
        watch_(watch),
        site_(site),
        draining_(draining),
        reader_(transport),
        peer_(watch.PeerAddress()) {}

  // Returns once it has sent a response that announces the close. Throws ConnectionLost.
  void Serve();

 private:
  using Clock = ConnectionWatch::Clock;

  Persistence AnswerOne(const ConnectionSettings& settings);
  void Send(std::string head, std::string_view body, Clock::duration patience);
  std::string Read(size_t limit) override;

  Transport& transport_;
  ConnectionWatch& watch_;
  Site& site_;
  const std::atomic<bool>& draining_;
  RequestReader reader_;
  const std::string peer_;
  Clock::time_point received_by_;  // The deadline for all of the current request.
};

}  // namespace viewgate
