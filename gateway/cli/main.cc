#include <span>

#include "gateway/cli/command_line.h"

int main(int argc, char** argv) {
  return static_cast<int>(viewgate::RunCommandLine(std::span(argv, static_cast<size_t>(argc))));
}
