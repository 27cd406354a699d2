#include "gateway/cli/output.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace viewgate {
namespace {

[[noreturn]] void Fail() {
  throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

bool Write(std::string_view bytes) {
  return bytes.empty() || std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size();
}

// Poco blocks the signal that would end any other filter whose reader has had enough.
[[noreturn]] void FailUnlessUnwanted() {
  if (errno == EPIPE) std::_Exit(128 + SIGPIPE);
  Fail();
}

}  // namespace

void Print(std::string_view bytes) {
  if (!Write(bytes)) FailUnlessUnwanted();
}

void FlushOutput() {
  if (std::fflush(stdout) != 0) FailUnlessUnwanted();
}

void PrintOrThrow(std::string_view bytes) {
  std::signal(SIGPIPE, SIG_IGN);
  if (!Write(bytes) || std::fflush(stdout) != 0) Fail();
}

void Tell(std::string_view lines) { std::fwrite(lines.data(), 1, lines.size(), stderr); }

}  // namespace viewgate
