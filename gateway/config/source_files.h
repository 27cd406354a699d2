#pragma once

#include "gateway/config/config.h"

namespace viewgate {

// The source's options, with each file that its patterns match now, once. Throws InputError if a
// pattern matches nothing or a folder cannot be read.
SourceOptions FindSourceFiles(const SourceConfig& source);

}  // namespace viewgate
