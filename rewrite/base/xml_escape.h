#pragma once

#include <string>
#include <string_view>

namespace viewgate {

// Fit for content and for an attribute in double quotes. What XML cannot hold becomes U+FFFD.
std::string XmlEscaped(std::string_view text);

}  // namespace viewgate
