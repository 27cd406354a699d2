#include "gateway/http/authenticate.h"

#include "gateway/auth/client_certificate.h"
#include "gateway/auth/credential_error.h"
#include "gateway/auth/digest.h"
#include "gateway/auth/token_verifier.h"
#include "gateway/http/problem.h"

namespace viewgate {
namespace {

constexpr std::string_view kScheme = "bearer ";

std::shared_ptr<const Caller> ByHeader(std::string_view header, const Identities& identities) {
  if (LowerCase(header.substr(0, kScheme.size())) != kScheme) {
    throw CredentialError("not a bearer credential");
  }
  const std::string_view secret = TrimSpace(header.substr(kScheme.size()));
  if (secret.empty()) throw CredentialError("no credential");
  const std::string hash = Sha256Hex(secret);
  if (auto caller = identities.users->FindByKeyHash(hash)) return caller;
  if (identities.tokens == nullptr || secret.find('.') == std::string_view::npos) {
    throw CredentialError("unknown API key");
  }
  return identities.tokens->Verify(secret, hash);
}

std::shared_ptr<const Caller> ByCertificate(const ClientCertificate& certificate,
                                            const Identities& identities) {
  const std::string& subject = certificate.VerifiedSubject(identities.client_authorities);
  if (auto caller = identities.users->FindBySubject(subject)) return caller;
  throw CredentialError("no user has the certificate subject '" + subject + "'");
}

// A browser presents its certificate whichever page asks. That page cannot read the answer, but a
// query can be made to fail, or to be slow, if a guess is right.
void RefuseOtherOrigin(const Request& request) {
  const std::string site = request.Find("sec-fetch-site").value_or("none");
  if (site == "none" || site == "same-origin") return;
  throw CredentialError("a client certificate does not count in a request from another origin");
}

}  // namespace

std::shared_ptr<const Caller> Authenticate(const Request& request, const Identities& identities) {
  try {
    // A bad header never falls back on the certificate, which may be a proxy's own.
    if (const auto header = request.Find("authorization")) {
      return ByHeader(*header, identities);
    }
    if (request.client_certificate == nullptr) throw CredentialError("no credential");
    RefuseOtherOrigin(request);
    return ByCertificate(*request.client_certificate, identities);
  } catch (const CredentialError& error) {
    throw Refusal(Problem{.code = ErrorCode::kUnauthorized,
                          .detail = "the request has no valid credential",
                          .hint = "send the header 'Authorization: Bearer KEY'",
                          .headers = {{"WWW-Authenticate", "Bearer realm=\"viewgate\""}},
                          .reason = error.what()});
  }
}

}  // namespace viewgate
