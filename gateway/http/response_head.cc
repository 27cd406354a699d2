#include "gateway/http/response_head.h"

#include <Poco/DateTimeFormat.h>
#include <Poco/DateTimeFormatter.h>
#include <Poco/Net/HTTPResponse.h>

#include <ctime>
#include <stdexcept>

namespace viewgate {
namespace {

// Room for a small body too, and still a size that malloc keeps at hand for each thread.
constexpr size_t kUsualBytes = 1000;

const std::string& CurrentDate() {
  thread_local std::time_t formatted_at = 0;
  thread_local std::string date;
  if (const std::time_t now = std::time(nullptr); now != formatted_at) {
    formatted_at = now;
    date = Poco::DateTimeFormatter::format(Poco::Timestamp::fromEpochTime(now),
                                           Poco::DateTimeFormat::HTTP_FORMAT);
  }
  return date;
}

void AppendHeader(std::string_view name, std::string_view value, std::string& head) {
  if (value.find('\r') != value.npos || value.find('\n') != value.npos) {
    throw std::logic_error("a response header holds a line break");
  }
  head.append(name).append(": ").append(value).append("\r\n");
}

}  // namespace

std::string_view ReasonPhrase(int status) {
  using Poco::Net::HTTPResponse;
  return HTTPResponse::getReasonForStatus(static_cast<HTTPResponse::HTTPStatus>(status));
}

std::string WriteResponseHead(const Response& response, Persistence persistence) {
  std::string head;
  head.reserve(kUsualBytes);
  head.append("HTTP/1.1 ").append(std::to_string(response.status)).append(" ");
  head.append(ReasonPhrase(response.status)).append("\r\n");
  AppendHeader("Date", CurrentDate(), head);
  if (!response.content_type.empty()) AppendHeader("Content-Type", response.content_type, head);
  if (response.status != 204 && response.status != 304) {
    AppendHeader("Content-Length", std::to_string(response.body.size()), head);
  }
  for (const Header& header : response.headers) AppendHeader(header.name, header.value, head);
  if (persistence == Persistence::kClose) AppendHeader("Connection", "close", head);
  head += "\r\n";
  return head;
}

}  // namespace viewgate
