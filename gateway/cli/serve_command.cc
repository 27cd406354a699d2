#include <pthread.h>

#include <csignal>
#include <future>

#include "gateway/cli/command.h"
#include "gateway/cli/output.h"
#include "gateway/http/api.h"
#include "gateway/http/log.h"
#include "gateway/http/server.h"

namespace viewgate {
namespace {

// Threads started after this inherit the mask, so only WaitForStop sees these signals.
sigset_t BlockSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void WaitForStop(const sigset_t& signals, const std::future<void>& serving) {
  const timespec interval{.tv_sec = 1, .tv_nsec = 0};
  while (serving.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    const int number = sigtimedwait(&signals, nullptr, &interval);
    if (number == SIGTERM || number == SIGINT) return;
    if (number == SIGHUP) LogError("this version cannot reload; restart it to apply changes");
  }
}

void Run(const std::filesystem::path& file) {
  const CurrentSnapshot current(LoadSnapshot(ReadConfig(Yaml::Load(file))));
  for (const Diagnostic& warning : current.Get()->warnings) Log(warning);
  const Limits limits = current.Get()->config.limits;
  const sigset_t signals = BlockSignals();

  Api api(current);
  Server server(current.Get()->config.listen);
  Tell("listening on https://" + server.address().Written() + "\n");
  auto serving = std::async(std::launch::async,
                            [&] { server.Run(api, limits.request_time + limits.query_time); });
  WaitForStop(signals, serving);
  server.Stop();
  serving.get();
}

}  // namespace

Command ServeCommand() {
  const auto file = std::make_shared<std::filesystem::path>();
  return {
      .name = "serve",
      .help = "Serve the views over HTTPS until SIGTERM or SIGINT",
      .options = {{"--config", "FILE", "The configuration", Into(*file), Option::Count::kRequired}},
      .run = [file] { Run(*file); }};
}

}  // namespace viewgate
