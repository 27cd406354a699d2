#pragma once

#include "gateway/cli/command.h"

namespace viewgate {

Command XpathCommand();

Command XpathContainsCommand();

}  // namespace viewgate
