// Times one engine in a process of its own, so that its peak memory is its own too. It reads a job
// as JSON from standard input, and writes its figures as JSON. benchmark.py makes the jobs.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "hype/allocator_settings.h"
#include "tests/bench/contender.h"

namespace viewgate::bench {
namespace {

using Json = nlohmann::json;

constexpr size_t kFewestRuns = 3;
constexpr double kSecondsPerQuestion = 0.3;

template <typename Work>
double SecondsFor(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// One run to warm up, then the median.
Json Measure(const std::function<size_t()>& run) {
  const size_t count = run();
  std::vector<double> times;
  for (double total = 0; times.size() < kFewestRuns || total < kSecondsPerQuestion;) {
    total += times.emplace_back(SecondsFor([&] {
      if (run() != count) throw std::runtime_error("two runs gave different counts");
    }));
  }
  std::sort(times.begin(), times.end());
  return {{"count", count}, {"seconds", times[times.size() / 2]}, {"fastest", times[0]}};
}

size_t PeakBytes() {
  std::ifstream status("/proc/self/status");
  size_t kibibytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  status >> kibibytes;
  return kibibytes * 1024;
}

Json RunJob(const Json& job) {
  const Source source = {job.at("files"), job.at("root")};
  const std::string engine = job.at("engine");
  std::unique_ptr<Contender> contender;
  Json figures = {{"results", Json::array()}};
  figures["load_seconds"] = SecondsFor([&] {
    contender = engine == "pugixml" ? LoadPugixml(source) : LoadViewgate(source, engine);
  });
  for (const Json& question : job.at("questions")) {
    figures["results"].push_back(Measure(contender->Prepare(
        {question.at("query"), question.at("view"), question.at("parameters")})));
  }
  figures["peak_bytes"] = PeakBytes();
  return figures;
}

}  // namespace
}  // namespace viewgate::bench

int main() {
  viewgate::KeepFreedMemoryForReuse();
  try {
    std::cout << viewgate::bench::RunJob(nlohmann::json::parse(std::cin)) << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
