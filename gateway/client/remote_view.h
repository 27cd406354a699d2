#pragma once

#include <string>
#include <string_view>

#include "gateway/client/batch.h"
#include "gateway/client/gateway_client.h"
#include "hype/answer/answer.h"

namespace viewgate {

// One view of a gateway. The client must outlive it, and it fails as the client does.
class RemoteView {
 public:
  RemoteView(GatewayClient& client, std::string name);

  // The answer as the server wrote it.
  std::string FetchAnswer(const std::string& query, const QueryBindings& bindings,
                          std::string_view format, Page page);

  // Every encoding gives the same items. With pointers, a query that may have selected the document
  // costs one more small request.
  DecodedBatch FetchBatch(const BatchQueries& batch, WireEncoding encoding);

  std::string FetchDtd();
  ViewSummary FetchSummary();

  GatewayClient& client() const { return client_; }

 private:
  GatewayClient& client_;
  std::string name_;
  std::string path_;
};

}  // namespace viewgate
