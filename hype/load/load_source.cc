#include "hype/load/load_source.h"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <future>
#include <set>
#include <thread>
#include <utility>

#include "hype/load/document_reader.h"
#include "hype/load/local_path.h"
#include "hype/load/source_cache.h"
#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;

Document ReadFile(const fs::path& file, const SourceOptions& options, DtdFinder& dtds,
                  LoadProgress* progress) {
  ByteReader bytes = file == "-" ? ByteReader::OfStandardInput() : ByteReader::OfFile(file);
  bytes.ReportTo(progress);
  const FileOrigin origin = file == "-" ? FileOrigin{} : FileOrigin{file, FolderOf(file)};
  return ReadDocument(std::move(bytes), origin, options, dtds);
}

// 0 if it cannot be told.
uint64_t TotalSize(const std::vector<fs::path>& files) {
  uint64_t total = 0;
  for (const fs::path& file : files) {
    std::error_code error;
    total += fs::file_size(file, error);
    if (error || file == "-") return 0;
  }
  return total;
}

std::vector<fs::path> InByteOrder(std::vector<fs::path> files) {
  // Paths by themselves compare folder by folder.
  std::sort(files.begin(), files.end(),
            [](const fs::path& a, const fs::path& b) { return a.native() < b.native(); });
  return files;
}

Document ReadCollection(const std::string& root, const SourceOptions& options, DtdFinder& dtds,
                        LoadProgress* progress) {
  if (!IsNcName(root)) {
    throw InputError(
        Diagnostic{.message = fmt::format("'{}' cannot be the name of a collection's root", root),
                   .hint = "use an XML name without a prefix, such as 'documents'"});
  }
  const std::vector<fs::path> files = InByteOrder(options.files);
  if (std::count(files.begin(), files.end(), "-") > 1) {
    throw InputError(Diagnostic{.message = "standard input can be read only once"});
  }
  // Twice the cores, so that one large file does not leave them idle.
  const size_t most_at_once = 2 * std::max(1U, std::thread::hardware_concurrency());
  Document collection;
  collection.content.StartElement(collection.content.ElementLabel({.local = root}));
  std::set<std::string> warned;
  std::deque<std::future<Document>> reading;
  for (auto next = files.begin(); next != files.end() || !reading.empty(); reading.pop_front()) {
    for (; next != files.end() && reading.size() < most_at_once; ++next) {
      reading.push_back(std::async(std::launch::async,
                                   [&, next] { return ReadFile(*next, options, dtds, progress); }));
    }
    Document document = reading.front().get();
    collection.content.AddDocument(document.content);
    for (Diagnostic& warning : document.warnings) {
      if (warned.insert(warning.message).second) collection.warnings.push_back(std::move(warning));
    }
  }
  collection.content.EndElement();
  return collection;
}

LoadedSource Parse(const SourceOptions& options, FileLog& files, LoadProgress* progress) {
  if (!options.root && options.files.size() != 1) {
    throw InputError(Diagnostic{
        .message = fmt::format("a source without a root is one file, not {}", options.files.size()),
        .hint = "name a root element to make a collection of the files"});
  }
  for (const fs::path& file : options.files) {
    if (file != "-") files.Note(file);
  }
  if (progress != nullptr) progress->total = TotalSize(options.files);
  DtdFinder dtds(options.catalog ? Catalog(*options.catalog, files) : Catalog(), &files);
  Document document = options.root ? ReadCollection(*options.root, options, dtds, progress)
                                   : ReadFile(options.files.front(), options, dtds, progress);
  return {std::move(document.content).Finish(), std::move(document.warnings), files.stamps()};
}

}  // namespace

LoadedSource LoadSource(const SourceOptions& options) {
  FileLog seen;
  return LoadSource(options, seen);
}

LoadedSource LoadSource(const SourceOptions& options, FileLog& seen, LoadProgress* progress) {
  const auto parse = [&] {
    FileLog files;
    const absl::Cleanup pass_on = [&] { seen.Add(files.stamps()); };
    return Parse(options, files, progress);
  };
  if (!options.cache_dir) return parse();
  LoadedSource loaded = LoadThroughCache(*options.cache_dir, options, parse);
  seen.Add(loaded.files);
  return loaded;
}

std::shared_ptr<const Store> ParseSource(std::string_view xml) {
  DtdFinder dtds;
  return ReadDocument(ByteReader::OfMemory(xml, "source.xml"), {}, {}, dtds).content.Finish();
}

}  // namespace viewgate
