#pragma once

#include "gateway/cli/command.h"

namespace viewgate {

Command XpathCommand();

Command XpathContainsCommand();
Command XpathMinimizeCommand();

}  // namespace viewgate
