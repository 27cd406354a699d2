#include "gateway/cli/output.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

namespace viewgate {
namespace {

[[noreturn]] void Fail() {
  throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

}  // namespace

void Print(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size()) Fail();
}

void FlushOutput() {
  if (std::fflush(stdout) != 0) Fail();
}

void PrintOrThrow(std::string_view bytes) {
  std::signal(SIGPIPE, SIG_IGN);
  Print(bytes);
  FlushOutput();
}

void Tell(std::string_view lines) { std::fwrite(lines.data(), 1, lines.size(), stderr); }

}  // namespace viewgate
