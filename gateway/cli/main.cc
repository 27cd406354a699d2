#include <span>

#include "gateway/cli/command_line.h"
#include "hype/allocator_settings.h"

int main(int argc, char** argv) {
  viewgate::KeepFreedMemoryForReuse();
  return static_cast<int>(viewgate::RunCommandLine(std::span(argv, static_cast<size_t>(argc))));
}
