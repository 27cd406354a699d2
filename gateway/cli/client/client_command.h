#pragma once

#include "gateway/cli/command.h"

namespace viewgate {

Command ClientCommand();

Command ClientQueryCommand();
Command ClientBatchCommand();

}  // namespace viewgate
