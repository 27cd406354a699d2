#pragma once

#include <cstddef>
#include <map>
#include <string>

namespace viewgate::model {

// How often each thing has happened, by its name.
using Occurrences = std::map<std::string, size_t>;

}  // namespace viewgate::model
