#pragma once

#include <stdexcept>

namespace viewgate {

// Why a credential proves nothing. It is for the operator, and never quotes a key or a token.
class CredentialError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace viewgate
