#include "gateway/client/cache/cached_view.h"

#include <fmt/core.h>

#include <fstream>
#include <sstream>
#include <utility>

#include "gateway/client/server_refusal.h"

namespace viewgate {
namespace {

// These bound the work that a miss can waste: entries matched, and entries loaded.
constexpr size_t kMostMatched = 256;
constexpr size_t kMostLoaded = 4;

// The server, the view and the credential. Only the last part can hold a line break.
std::string OwnerOf(const RemoteView& view) {
  const ClientSettings& settings = view.client().settings();
  std::ostringstream owner;
  owner << settings.url.substr(0, settings.url.find_last_not_of('/') + 1) << '\n'
        << PercentEncoded(view.name()) << '\n'
        << settings.token << '\n';
  if (settings.token.empty() && settings.identity) {
    owner << std::ifstream(settings.identity->certificate).rdbuf();
  }
  return std::move(owner).str();
}

bool IsWhole(Page page) { return page.offset == Page().offset && page.limit == Page().limit; }

bool ShutsCallerOut(const ServerRefusal& refusal) {
  const std::string& code = refusal.code();
  return code == "unauthorized" || code == "missing_claim" || code == "not_found";
}

// Any other query would be refused as well.
bool IsAboutCaller(const ServerRefusal& refusal) {
  return ShutsCallerOut(refusal) || refusal.code() == "rate_limited";
}

}  // namespace

CachedView::CachedView(RemoteView& view, StoreSettings settings)
    : view_(view), store_(std::move(settings), OwnerOf(view)) {}

std::string CachedView::FetchAnswer(const AnswerRequest& asked, Page page) {
  try {
    return Resolve(asked, page);
  } catch (const ServerRefusal& refusal) {
    if (ShutsCallerOut(refusal)) store_.DropAll();
    throw;
  }
}

std::string CachedView::Resolve(const AnswerRequest& asked, Page page) {
  std::optional<LocalAnswer> local;
  if (IsWhole(page)) local = FromEntry(asked, [](const std::string& body) { return body; });
  if (!local) local = FromCopies(asked, page);
  if (!local) {
    ++tally_.misses;
    return FromServer(asked, page);
  }
  ++(local->refreshed ? tally_.refreshes : tally_.hits);
  if (!local->refreshed) tally_.saved_bytes += local->bytes.size();
  return std::move(local->bytes);
}

std::optional<CachedView::LocalAnswer> CachedView::FromCopies(const AnswerRequest& asked,
                                                              Page page) {
  const std::vector<AnswerRequest> entries = store_.Recent(kMostMatched);
  if (entries.empty()) return std::nullopt;
  const std::optional<ViewSummary> summary = Summary();
  if (!summary || !CanComeFromCopies(asked, *summary)) return std::nullopt;
  size_t loaded = 0;
  for (const AnswerRequest& stored : entries) {
    const std::optional<CopyExtraction> plan = CopyExtraction::Plan(stored, asked, *summary);
    if (!plan) continue;
    std::optional<LocalAnswer> local = FromEntry(
        stored, [&](const std::string& json) { return plan->Answer(json, TermsFor(page)); });
    if (local) {
      // The plan read both queries with the view's prefixes, which a reload may have changed since.
      summary_.reset();
      return Summary() == summary ? std::move(local) : std::nullopt;
    }
    if (++loaded == kMostLoaded) break;
  }
  return std::nullopt;
}

// Deriving comes first, so that an entry which turns out to be of no use costs no request.
std::optional<CachedView::LocalAnswer> CachedView::FromEntry(const AnswerRequest& stored,
                                                             const Derivation& derive) {
  const std::optional<StoredAnswer> entry = store_.Read(stored);
  if (!entry || entry->body.size() > view_.client().settings().answer_bytes) return std::nullopt;
  std::optional<std::string> bytes = derive(entry->body);
  if (!bytes) return std::nullopt;
  std::optional<std::string> changed;
  try {
    // The tag is computed from the bytes in hand, so the server confirms those very bytes.
    changed = view_.FetchIfChanged(UrlQueryOf(stored), fmt::format("\"{}\"", entry->digest));
  } catch (const ServerRefusal& refusal) {
    store_.Drop(stored);
    if (IsAboutCaller(refusal)) throw;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // The stored query may have grown past a limit that this one is within.
  }
  if (changed) {
    store_.Write(stored, *changed);
    bytes = derive(*changed);
  } else {
    store_.MarkUsed(stored);
  }
  if (!bytes) return std::nullopt;
  return LocalAnswer{std::move(*bytes), changed.has_value()};
}

std::string CachedView::FromServer(const AnswerRequest& asked, Page page) {
  const bool is_kept = IsWhole(page) && AnswerStore::Takes(asked);
  if (is_kept && asked.format != "json" && Summary() && CanComeFromCopies(asked, *summary_)) {
    if (std::optional<std::string> answer = FetchCopies(asked)) return std::move(*answer);
  }
  std::string answer = view_.FetchAnswer(asked.query, asked.bindings, asked.format, page);
  if (is_kept) store_.Write(asked, answer);
  return answer;
}

// JSON alone says what kind each node is, so that is the form in which copies are kept.
std::optional<std::string> CachedView::FetchCopies(const AnswerRequest& asked) {
  const AnswerRequest copies = {asked.query, asked.bindings};
  try {
    const std::string json = view_.FetchAnswer(copies.query, copies.bindings, copies.format, {});
    store_.Write(copies, json);
    return Reformat(json, asked.format, TermsFor({}));
  } catch (const ServerRefusal& refusal) {
    if (refusal.code() != "answer_too_large") throw;
  } catch (const InputError&) {
    // The format that was asked for may be within a limit that JSON is past.
  }
  return std::nullopt;
}

const std::optional<ViewSummary>& CachedView::Summary() {
  if (!summary_) summary_ = view_.FindSummary();
  return summary_;
}

ExtractionTerms CachedView::TermsFor(Page page) const {
  return {page, view_.client().settings().answer_bytes, [this] { return view_.FetchDtd(); }};
}

}  // namespace viewgate
