#include "gateway/http/view_routes.h"

#include <fmt/core.h>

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

}  // namespace

const ServedView& PickView(const Exchange& exchange) {
  const bool exists = exchange.served != nullptr;
  if (exists && exchange.served->Admits(*exchange.caller)) return *exchange.served;
  throw Refusal(
      Problem{.code = ErrorCode::kNotFound,
              .detail = "you have no view of this name",
              .hint = "GET /v1/views lists your views",
              .reason = exists ? "the caller is in none of the view's groups" : "no such view"});
}

Response GetViews(Exchange& exchange) {
  std::string views;
  for (const auto& [name, served] : exchange.snapshot->views) {
    if (!served.Admits(*exchange.caller)) continue;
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
