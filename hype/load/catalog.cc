#include "hype/load/catalog.h"

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include "hype/load/catalog_reader.h"
#include "hype/load/local_path.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;
using Kind = CatalogEntry::Kind;

bool Matches(const CatalogEntry& entry, const ExternalId& id) {
  switch (entry.kind) {
    case Kind::kSystem:
      return id.system_id == entry.key;
    case Kind::kRewriteSystem:
    case Kind::kDelegateSystem:
      return id.system_id.starts_with(entry.key);
    case Kind::kSystemSuffix:
      return id.system_id.ends_with(entry.key);
    case Kind::kPublic:
      return !id.public_id.empty() && id.public_id == entry.key;
    case Kind::kDelegatePublic:
      return !id.public_id.empty() && id.public_id.starts_with(entry.key);
    case Kind::kNextCatalog:
      break;
  }
  return true;
}

bool NamesCatalog(const CatalogEntry& entry) {
  return entry.kind == Kind::kNextCatalog || entry.kind == Kind::kDelegateSystem ||
         entry.kind == Kind::kDelegatePublic;
}

// The standard's order: by kind, then the longest match, then as written.
bool TakesPrecedence(const CatalogEntry& a, const CatalogEntry& b) {
  return a.kind != b.kind ? a.kind < b.kind : a.key.size() > b.key.size();
}

// The rest of the identifier is the document's to choose, so it must not lead out of the prefix.
std::optional<FileOrigin> Rewrite(const CatalogEntry& entry, const ExternalId& id, FileLog& log) {
  const fs::path rest = PercentDecoded(id.system_id.substr(entry.key.size()));
  std::error_code error;
  const bool is_folder = fs::is_directory(entry.target, error);
  const fs::path path = is_folder ? entry.target / rest.relative_path()
                                  : fs::path(entry.target.native() + rest.native());
  const fs::path boundary = is_folder ? entry.target : FolderOf(entry.target);
  if (IsWrittenWithin(path, boundary)) log.Note(path);
  // The prefix may yet become a folder.
  if (!is_folder) log.Note(entry.target);
  if (!IsWithin(path, boundary)) return std::nullopt;
  return FileOrigin{path, boundary};
}

}  // namespace

Catalog::Catalog(const fs::path& file, FileLog& files) : first_(file), log_(&files) {
  files.Note(file);
  std::vector<fs::path> unread = {file};
  while (!unread.empty()) {
    const fs::path next = std::move(unread.back());
    unread.pop_back();
    if (entries_.contains(next)) continue;
    std::vector<CatalogEntry>& entries = entries_[next] = ReadCatalog(next);
    std::stable_sort(entries.begin(), entries.end(), TakesPrecedence);
    for (CatalogEntry& entry : entries) {
      if (!NamesCatalog(entry)) continue;
      files.Note(entry.target);
      // One name for each file ends cycles. The standard says to pass over a missing catalog.
      std::error_code error;
      entry.target = fs::canonical(entry.target, error);
      if (!error) unread.push_back(entry.target);
    }
  }
}

std::optional<FileOrigin> Catalog::Find(const ExternalId& id) const {
  const ExternalId wanted = {NormalPublicId(id.public_id), id.system_id};
  std::vector<fs::path> untried = {first_};
  std::set<fs::path> tried;
  while (!untried.empty()) {
    const auto catalog = entries_.find(untried.back());
    untried.pop_back();
    if (catalog == entries_.end() || !tried.insert(catalog->first).second) continue;
    if (std::optional<FileOrigin> found = FindIn(catalog->first, wanted)) return found;
    for (auto entry = catalog->second.rbegin(); entry != catalog->second.rend(); ++entry) {
      if (NamesCatalog(*entry) && Matches(*entry, wanted)) untried.push_back(entry->target);
    }
  }
  return std::nullopt;
}

std::optional<FileOrigin> Catalog::FindIn(const fs::path& catalog, const ExternalId& id) const {
  for (const CatalogEntry& entry : entries_.at(catalog)) {
    if (NamesCatalog(entry) || !Matches(entry, id)) continue;
    if (entry.kind == Kind::kRewriteSystem) return Rewrite(entry, id, *log_);
    const bool beside_catalog = IsWithin(entry.target, FolderOf(catalog));
    return FileOrigin{entry.target, FolderOf(beside_catalog ? catalog : entry.target)};
  }
  return std::nullopt;
}

}  // namespace viewgate
