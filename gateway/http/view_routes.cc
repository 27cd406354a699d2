#include "gateway/http/view_routes.h"

#include <fmt/core.h>

#include "gateway/http/authenticate.h"
#include "gateway/http/json_string.h"
#include "gateway/http/object_schema.h"
#include "gateway/http/problem.h"

namespace viewgate {
namespace {

std::string Describe(std::string_view name, const View& view) {
  std::string namespaces;
  for (const auto& [prefix, uri] : view.namespaces()) {
    namespaces += (namespaces.empty() ? "" : ",") + JsonString(prefix) + ":" + JsonString(uri);
  }
  const ViewDefinition& definition = view.definition();
  return fmt::format(R"({{"name":{},"root":{},"namespaces":{{{}}}}})", JsonString(name),
                     JsonString(definition.elements[definition.root].name.Written()), namespaces);
}

// The real cause of a refusal, or nothing if the view is the caller's.
std::string_view WhyNotAdmitted(const Exchange& exchange, std::string_view name,
                                const ServedView* served) {
  if (served == nullptr) return "no such view";
  if (!served->Admits(*exchange.caller)) return "the caller is in none of the view's groups";
  const Identities* earlier = exchange.snapshot->outgoing.EarlierIdentities(name);
  if (earlier == nullptr) return {};
  constexpr std::string_view kWaiting = "the caller's new rights wait for the view's reload";
  try {
    const auto before = Authenticate(exchange.request, *earlier);
    return served->Admits(*before) && served->BindsAlike(*before, *exchange.caller) ? "" : kWaiting;
  } catch (const Refusal&) {
    return kWaiting;
  }
}

}  // namespace

const ServedView& PickView(const Exchange& exchange) {
  const std::string_view reason = WhyNotAdmitted(exchange, exchange.view_name, exchange.served);
  if (reason.empty()) return *exchange.served;
  throw Refusal(Problem{.code = ErrorCode::kNotFound,
                        .detail = "you have no view of this name",
                        .hint = "GET /v1/views lists your views",
                        .reason = std::string(reason)});
}

Response GetViews(Exchange& exchange) {
  std::string views;
  for (const auto& [name, served] : exchange.snapshot->views) {
    if (!WhyNotAdmitted(exchange, name, &served).empty()) continue;
    views += (views.empty() ? "" : ",") + Describe(name, served.view());
  }
  return {200, "application/json", R"({"views":[)" + views + "]}\n"};
}

Response GetDtd(Exchange& exchange) {
  return {200, "application/xml-dtd; charset=utf-8", PickView(exchange).public_dtd()};
}

Response GetSchema(Exchange& exchange) {
  return {200, "application/schema+json",
          WriteObjectSchema(PickView(exchange).view().definition())};
}

}  // namespace viewgate
