#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <xercesc/sax/InputSource.hpp>

namespace viewgate {

// Gives UTF-8 text a piece at a time, and then an empty piece.
using PieceSource = std::function<std::string_view()>;

// Starts Xerces, once, with no means of reaching the network. Any thread may call it.
void StartXerces();

// Input that Xerces reads as UTF-8, whatever encoding it declares. `id` is ASCII.
std::unique_ptr<xercesc::InputSource> MakeXercesInput(PieceSource pieces, std::string_view id);

}  // namespace viewgate
