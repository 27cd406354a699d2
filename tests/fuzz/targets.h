#pragma once

// Each target takes any bytes. It fails by a sanitizer's report, by Require, or by letting an
// exception out: it catches only those that the product documents.

#include <string_view>

namespace viewgate::fuzz {

void FuzzQuery(std::string_view input);
void FuzzView(std::string_view input);
void FuzzJwt(std::string_view input);
void FuzzBatch(std::string_view input);
void FuzzCache(std::string_view input);
void FuzzCatalog(std::string_view input);
void FuzzSource(std::string_view input);
void FuzzHttp(std::string_view input);
void FuzzYaml(std::string_view input);

// Ends the run as a crash unless the promise holds.
void Require(bool holds, std::string_view promise);
void RequireSame(std::string_view one, std::string_view other, std::string_view promise);

// Removes the text up to the first `separator`, and that too, from `rest`, and returns it.
std::string_view TakeUntil(char separator, std::string_view& rest);

}  // namespace viewgate::fuzz
