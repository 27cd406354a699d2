#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <future>
#include <iterator>
#include <vector>

#include "hype/store/store.h"
#include "tests/hype/load/loaded.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

std::string Contents(const fs::path& file) {
  std::ifstream in(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

std::string CatalogOf(const std::string& entries) {
  return "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>" + entries + "</catalog>";
}

std::string Default(const std::string& value) { return "<!ATTLIST a k CDATA '" + value + "'>"; }

std::string Warnings(const LoadedSource& loaded) {
  std::string text;
  for (const Diagnostic& warning : loaded.warnings) text += Render(warning);
  return text;
}

class CacheTest : public testing::Test {
 protected:
  // Expects a parse, and the same from the cache straight after. Returns the answer to `query`.
  std::string Rebuilt(std::string_view query = "concat(., @k)") const {
    const LoadedSource first = LoadSource(options);
    FileLog seen;
    const LoadedSource second = LoadSource(options, seen);
    EXPECT_FALSE(first.from_cache);
    EXPECT_TRUE(second.from_cache);
    EXPECT_EQ(Warnings(second), Warnings(first));
    EXPECT_EQ(second.files, first.files);
    EXPECT_EQ(seen.stamps(), first.files);
    EXPECT_EQ(Ask(second.store, query), Ask(first.store, query));
    return Ask(second.store, query);
  }

  std::vector<fs::path> Entries() const { return {fs::directory_iterator(cache), {}}; }

  ScratchFolder folder;
  fs::path cache = folder.path() / "var" / "cache";
  SourceOptions options = {.files = {folder.Write("in/a.xml", "<a>1</a>")}, .cache_dir = cache};
};

TEST_F(CacheTest, IsOnePrivateFileMappedSharedAndReadOnly) {
  const LoadedSource first = LoadSource(options);
  ASSERT_EQ(Entries().size(), 1U);
  EXPECT_EQ(fs::status(cache).permissions(), fs::perms{0700});
  EXPECT_EQ(fs::status(Entries()[0]).permissions(), fs::perms{0600});
  const LoadedSource second = LoadSource(options);
  EXPECT_THAT(Contents("/proc/self/maps"),
              testing::ContainsRegex("r--s[^\n]*" + Entries()[0].filename().string()));
}

TEST_F(CacheTest, ASourceChangedAtOnceAndToTheSameSizeAndDateIsSeen) {
  const auto date = fs::last_write_time(options.files[0]);
  for (const std::string text : {"2", "3", "4", "5"}) {
    fs::last_write_time(folder.Write("in/a.xml", "<a>" + text + "</a>"), date);
    EXPECT_EQ(Rebuilt(), text);
  }
  EXPECT_EQ(Entries().size(), 1U);
}

TEST_F(CacheTest, AStoreInUseOutlivesItsReplacement) {
  Rebuilt();
  const LoadedSource old = LoadSource(options);
  folder.Write("in/a.xml", "<a>2</a>");
  EXPECT_EQ(Rebuilt(), "2");
  EXPECT_EQ(Ask(old.store, "."), "1");
}

TEST_F(CacheTest, ASourceThatIsGoneIsAnError) {
  Rebuilt();
  fs::remove(options.files[0]);
  EXPECT_THAT(FilesFault(options).message, HasSubstr("cannot read the file"));
}

TEST_F(CacheTest, ACollectionKeepsOneFileAsItsMembersChange) {
  options.root = "all";
  EXPECT_EQ(Rebuilt(), "1");
  options.files.push_back(folder.Write("in/b.xml", "<a>2</a>"));
  EXPECT_EQ(Rebuilt(), "12");
  options.files.push_back(options.files[0]);
  EXPECT_EQ(Rebuilt(), "112");
  options.files = {options.files[1]};
  EXPECT_EQ(Rebuilt(), "2");
  EXPECT_EQ(Entries().size(), 1U);
}

TEST_F(CacheTest, DtdsAndModulesThatAppearChangeOrGo) {
  folder.Write("in/a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a/>");
  EXPECT_EQ(Rebuilt(), "");
  EXPECT_THAT(Warnings(LoadSource(options)), HasSubstr("cannot read the DTD 'a.dtd'"));
  folder.Write("in/a.dtd", "<!ENTITY % m SYSTEM 'm.ent'>%m;" + Default("dtd"));
  EXPECT_EQ(Rebuilt(), "dtd");
  folder.Write("in/m.ent", Default("one"));
  EXPECT_EQ(Rebuilt(), "one");
  folder.Write("in/m.ent", Default("two"));
  EXPECT_EQ(Rebuilt(), "two");
  fs::remove(folder.path() / "in/a.dtd");
  EXPECT_EQ(Rebuilt(), "");
}

TEST_F(CacheTest, ADtdThatCrossesItsBoundary) {
  folder.Write("in/a.xml", "<!DOCTYPE a SYSTEM 'sub/a.dtd'><a/>");
  const fs::path inside = folder.Write("in/sub/a.dtd", Default("dtd")).parent_path();
  const fs::path outside = folder.path() / "out";
  EXPECT_EQ(Rebuilt(), "dtd");
  fs::rename(inside, outside);
  fs::create_directory_symlink(outside, inside);
  EXPECT_EQ(Rebuilt(), "");
  fs::remove(inside);
  fs::rename(outside, inside);
  EXPECT_EQ(Rebuilt(), "dtd");
}

TEST_F(CacheTest, CatalogsAndWhatTheyLeadTo) {
  folder.Write("in/a.xml", "<!DOCTYPE a SYSTEM 'urn:x/a.dtd'><a/>");
  EXPECT_EQ(Rebuilt(), "");
  options.catalog = folder.Write("c.xml", CatalogOf("<nextCatalog catalog='next.xml'/>"));
  EXPECT_EQ(Rebuilt(), "");
  folder.Write("next.xml",
               CatalogOf("<rewriteSystem systemIdStartString='urn:x/' rewritePrefix='mirror/'/>"));
  EXPECT_EQ(Rebuilt(), "");
  folder.Write("mirror/a.dtd", Default("mirror"));
  EXPECT_EQ(Rebuilt(), "mirror");
  folder.Write("c.xml", CatalogOf(""));
  EXPECT_EQ(Rebuilt(), "");
}

TEST_F(CacheTest, EachOptionCounts) {
  folder.Write("in/a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a><b/></a>");
  Rebuilt();
  options.dtd = DtdPolicy::kRequire;
  EXPECT_THAT(FilesFault(options).message, HasSubstr("cannot read the DTD"));
  options.dtd = DtdPolicy::kIgnore;
  Rebuilt();
  options.entity_expansion = 1;
  Rebuilt();
  for (const std::string root : {"x", "y"}) {
    options.root = root;
    EXPECT_EQ(Rebuilt("name()"), root);
  }
  options.max_depth = 1;
  EXPECT_THAT(FilesFault(options).message, HasSubstr("nested"));
}

// The last bytes hold the sizes, the checksums and the version.
TEST_F(CacheTest, AChangeToAnyByteIsFound) {
  Rebuilt();
  const fs::path file = Entries()[0];
  const std::string whole = Contents(file);
  for (size_t at = 0; at < whole.size(); at += at + 100 < whole.size() ? 37U : 3U) {
    std::string damaged = whole;
    damaged[at] ^= 0x40;
    std::ofstream(file, std::ios::binary) << damaged;
    EXPECT_EQ(Rebuilt(), "1") << at;
  }
}

TEST_F(CacheTest, AFileOfAnotherLengthIsRebuilt) {
  Rebuilt();
  const size_t size = fs::file_size(Entries()[0]);
  for (const size_t other : {size_t{0}, size_t{7}, size / 2, size - 1, size + 1}) {
    fs::resize_file(Entries()[0], other);
    EXPECT_EQ(Rebuilt(), "1") << other;
  }
}

TEST_F(CacheTest, OnlyAPrivateRegularFileIsTrusted) {
  Rebuilt();
  const fs::path file = Entries()[0];
  for (const fs::perms mode : {fs::perms{0620}, fs::perms{0602}, fs::perms{0644}}) {
    fs::permissions(file, mode);
    EXPECT_EQ(Rebuilt(), "1");
  }
  fs::rename(file, folder.path() / "moved");
  fs::create_symlink(folder.path() / "moved", file);
  EXPECT_EQ(Rebuilt(), "1");
  fs::remove(file);
  ASSERT_EQ(mkfifo(file.c_str(), 0600), 0);
  EXPECT_EQ(Rebuilt(), "1");
}

TEST_F(CacheTest, AnotherUsersFileIsNotTrusted) {
  Rebuilt();
  if (chown(Entries()[0].c_str(), geteuid() + 1, getegid()) != 0) GTEST_SKIP() << "needs root";
  EXPECT_EQ(Rebuilt(), "1");
}

TEST_F(CacheTest, AFolderThatCannotBeMadeIsAWarning) {
  options.cache_dir = options.files[0] / "cache";
  const LoadedSource loaded = LoadSource(options);
  EXPECT_EQ(Ask(loaded.store, "."), "1");
  EXPECT_THAT(Warnings(loaded), HasSubstr("warning: cannot write the store cache"));
}

TEST_F(CacheTest, NoRoomIsAWarningAndLeavesNothing) {
  rlimit before{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &before), 0);
  const rlimit small = {100, before.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &small), 0);
  const LoadedSource loaded = LoadSource(options);
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &before), 0);
  EXPECT_THAT(Warnings(loaded), HasSubstr("cannot write the store cache"));
  EXPECT_THAT(Entries(), testing::IsEmpty());
  EXPECT_EQ(Rebuilt(), "1");
}

TEST_F(CacheTest, ManyMayStartAtOnce) {
  std::vector<std::future<LoadedSource>> loads(8);
  for (auto& load : loads)
    load = std::async(std::launch::async, [&] { return LoadSource(options); });
  for (auto& load : loads) {
    const LoadedSource loaded = load.get();
    EXPECT_EQ(Ask(loaded.store, ".") + Warnings(loaded), "1");
  }
  EXPECT_EQ(Entries().size(), 1U);
  EXPECT_TRUE(LoadSource(options).from_cache);
}

}  // namespace
}  // namespace viewgate
