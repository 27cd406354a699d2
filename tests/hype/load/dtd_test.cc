#include <fmt/core.h>
#include <malloc.h>

#include <string>
#include <vector>
#include <xercesc/util/PlatformUtils.hpp>

#include "tests/hype/load/loaded.h"

namespace viewgate {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr std::string_view kDefaults = "<!ATTLIST a from CDATA 'dtd'>";

class SourceDtd : public testing::Test {
 protected:
  SourceOptions Source(const std::string& external_id, const std::string& root = "<a/>") {
    return {.files = {folder_.Write("data/a.xml", "<!DOCTYPE a " + external_id + ">\n" + root)},
            .dtd = DtdPolicy::kRequire};
  }

  std::filesystem::path WriteCatalog(const std::string& name, const std::string& entries) {
    return folder_.Write("catalogs/" + name,
                         "<!DOCTYPE catalog SYSTEM 'http://example.invalid/catalog.dtd'>"
                         "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>" +
                             entries + "</catalog>");
  }

  SourceOptions WithCatalog(const std::string& entries,
                            const std::string& system_id = "http://example.invalid/x/a.dtd") {
    SourceOptions options = Source("PUBLIC '-//X//DTD A//EN' '" + system_id + "'");
    options.catalog = WriteCatalog("catalog.xml", entries);
    return options;
  }

  ScratchFolder folder_;
};

TEST_F(SourceDtd, IsReadFromTheFolderOrBelowWithItsModules) {
  folder_.Write("data/dtd/a.dtd", "<?xml version='1.0'?><!ENTITY % m SYSTEM '../m.ent'>%m;");
  folder_.Write("data/m.ent", LittleEndian(u"\uFEFF<!ATTLIST a from CDATA 'é'>\r\n"));
  EXPECT_EQ(AskFiles(Source("SYSTEM 'dtd/a.dtd'"), "@from"), "é");
  const std::string url = "file://" + folder_.path().string() + "/data/dtd/a.dtd";
  EXPECT_EQ(AskFiles(Source("SYSTEM '" + url + "'"), "@from"), "é");
}

TEST_F(SourceDtd, IsNeverReadFromOutsideTheFolder) {
  const std::string outside = folder_.Write("data-2/a.dtd", kDefaults).string();
  folder_.Write("data/includes.dtd", "<!ENTITY % m SYSTEM '../data-2/a.dtd'>%m;");
  std::filesystem::create_symlink(outside, folder_.path() / "data/link.dtd");
  std::filesystem::create_directory_symlink("../data-2", folder_.path() / "data/link");
  for (const std::string& id :
       std::vector<std::string>{"../data-2/a.dtd", "%2E%2E/data-2/a.dtd", outside,
                                "file://" + outside, "link.dtd", "link/a.dtd", "includes.dtd"}) {
    EXPECT_THAT(FilesFault(Source("SYSTEM '" + id + "'")).message, HasSubstr("outside the folder"))
        << id;
  }
}

TEST_F(SourceDtd, IsNeverFetched) {
  EXPECT_EQ(AskXml("<a xmlns:s='http://www.w3.org/2001/XMLSchema-instance' s:nil='?' "
                   "s:noNamespaceSchemaLocation='none.xsd'>x</a>"),
            "x");
  ASSERT_EQ(xercesc::XMLPlatformUtils::fgNetAccessor, nullptr);
  EXPECT_THAT(FilesFault(Source("SYSTEM 'http://example.invalid/a.dtd'")).message,
              HasSubstr("network"));
}

TEST_F(SourceDtd, ThatIsMissingIsRefusedOrWarnedOfOrIgnored) {
  SourceOptions options = Source("SYSTEM 'none.dtd'", "<a>x</a>");
  EXPECT_THAT(Render(FilesFault(options)),
              AllOf(HasSubstr("a.xml:1:"), HasSubstr("'none.dtd'"), HasSubstr("dtd: ignore")));
  options.dtd = DtdPolicy::kWarn;
  const LoadedSource warned = LoadSource(options);
  EXPECT_EQ(Ask(warned.store, "."), "x");
  ASSERT_EQ(warned.warnings.size(), 1U);
  EXPECT_THAT(Render(warned.warnings[0]), HasSubstr("warning: cannot read the DTD 'none.dtd'"));
  options.dtd = DtdPolicy::kIgnore;
  EXPECT_TRUE(LoadSource(options).warnings.empty());
}

TEST_F(SourceDtd, HasItsOwnFaultsPlaced) {
  const auto dtd = folder_.Write("data/a.dtd", "\n\n<!ELEMENT a (b>");
  const Diagnostic fault = FilesFault(Source("SYSTEM 'a.dtd'"));
  EXPECT_EQ(fault.file, dtd);
  EXPECT_EQ(fault.line, 3U);
  folder_.Write("data/a.dtd", "\n<!-- cut short");
  EXPECT_THAT(Render(FilesFault(Source("SYSTEM 'a.dtd'", "<a><!-- --></a>"))),
              HasSubstr("a.dtd:2:15: error: the DTD ends in the middle"));
}

TEST_F(SourceDtd, MayBeEmptyOrEndWithAnEmptyEntity) {
  folder_.Write("data/empty.ent", "");
  for (const char* dtd : {"", "<!ENTITY % e ''>%e;", "<!ENTITY % e SYSTEM 'empty.ent'>%e;"}) {
    folder_.Write("data/a.dtd", dtd);
    EXPECT_EQ(AskFiles(Source("SYSTEM 'a.dtd'", "<a>x</a>")), "x") << dtd;
    EXPECT_THAT(FilesFault(Source("SYSTEM 'a.dtd'", "<a b='&u;'/>")).message, HasSubstr("'u'"));
  }
  EXPECT_EQ(AskFiles(Source("[<!ENTITY % e SYSTEM 'empty.ent'>%e;]", "<a>x</a>")), "x");
}

TEST_F(SourceDtd, NeverLetsAnUndefinedEntityVanish) {
  folder_.Write("data/a.dtd", kDefaults);
  for (const std::string dtd : {"a.dtd", "none.dtd"}) {
    for (const std::string root : {"<a>&nbsp;</a>", "<a b='&nbsp;'/>", "<a><c b='&nbsp;'/></a>"}) {
      SourceOptions options = Source("SYSTEM '" + dtd + "'", root);
      options.dtd = DtdPolicy::kIgnore;
      EXPECT_THAT(FilesFault(options).message, AllOf(HasSubstr("'nbsp'"), HasSubstr(dtd)));
    }
  }
  for (const char* xml : {"<a>&u;</a>", "<!DOCTYPE a><a b='&u;'/>", "<!DOCTYPE a [%u;]><a/>",
                          "<!DOCTYPE a [<!ENTITY % p ''>%p;]><a b='&u;'/>",
                          "<!DOCTYPE a [<!ENTITY e '&u;'>]><a>&e;</a>",
                          "<!DOCTYPE a SYSTEM 'x' [<!ATTLIST a b CDATA '&u;'>]><a/>"}) {
    EXPECT_THAT(XmlFault(xml).message, HasSubstr("undefined entity 'u'")) << xml;
  }
}

TEST_F(SourceDtd, MayDeclareAnExternalEntityButNotUseIt) {
  folder_.Write("data/e.txt", "text");
  const std::string subset = "[<!ENTITY e SYSTEM 'e.txt'><!ENTITY via '&e;'>]";
  EXPECT_EQ(AskFiles(Source(subset, "<a>x</a>")), "x");
  for (const char* root : {"<a>&e;</a>", "<a>&via;</a>", "<a b='&e;'/>"}) {
    EXPECT_THAT(FilesFault(Source(subset, root)).message, HasSubstr("external")) << root;
  }
}

TEST_F(SourceDtd, IsFoundThroughEachKindOfCatalogEntry) {
  folder_.Write("catalogs/dtds/x/a.dtd", "<!ENTITY % m SYSTEM '../m.ent'>%m;");
  folder_.Write("catalogs/dtds/m.ent", kDefaults);
  const std::string by_public = "<public publicId=' -//X//DTD  A//EN' uri='dtds/x/a.dtd'/>";
  const std::string by_system =
      "<public publicId='-//X//DTD A//EN' uri='wrong.dtd'/>"
      "<system systemId='http://example.invalid/x/a.dtd' uri='dtds/x/a.dtd'/>";
  const std::string by_rewriting =
      "<rewriteSystem systemIdStartString='http://' rewritePrefix='wrong/'/>"
      "<rewriteSystem systemIdStartString='http://example.invalid/' rewritePrefix='dtds/'/>";
  WriteCatalog("next.xml", "<nextCatalog catalog='catalog.xml'/>" + by_public);
  for (const std::string& entries : std::vector<std::string>{
           by_public, by_system, by_rewriting,
           "<group xml:base='dtds/'><systemSuffix systemIdSuffix='/a.dtd' uri='x/a.dtd'/></group>",
           "<nextCatalog catalog='none.xml'/><nextCatalog catalog='next.xml'/>",
           "<delegatePublic publicIdStartString='-//X//' catalog='next.xml'/>"}) {
    EXPECT_EQ(AskFiles(WithCatalog(entries), "@from"), "dtd") << entries;
  }
}

TEST_F(SourceDtd, CannotClimbOutOfARewrittenPrefix) {
  folder_.Write("catalogs/dtds/a.dtd", "");
  folder_.Write("catalogs/private.dtd", kDefaults);
  const SourceOptions options = WithCatalog(
      "<rewriteSystem systemIdStartString='http://example.invalid/' rewritePrefix='dtds/'/>"
      "<nextCatalog catalog='catalog.xml'/>",
      "http://example.invalid/../private.dtd");
  EXPECT_THAT(FilesFault(options).message, HasSubstr("cannot read the DTD"));
}

TEST_F(SourceDtd, NeedsASoundCatalog) {
  EXPECT_THAT(FilesFault(WithCatalog("<public uri='a'/>")).message, HasSubstr("'publicId'"));
  SourceOptions options = Source("");
  options.catalog = options.files.front();
  EXPECT_THAT(FilesFault(options).message, HasSubstr("not an XML catalog"));
}

TEST_F(SourceDtd, BoundsParameterEntities) {
  std::string dtd = "<!ENTITY % e0 '" + Repeated("x", 1000) + "'>";
  for (int i = 1; i < 10; ++i) {
    dtd += fmt::format("<!ENTITY % e{} '{}'>", i, Repeated(fmt::format("%e{};", i - 1), 10));
  }
  folder_.Write("data/a.dtd", dtd);
  EXPECT_THAT(FilesFault(Source("SYSTEM 'a.dtd'")).message, HasSubstr("entity expansion"));
  folder_.Write("data/a.dtd", "<!ENTITY % m SYSTEM 'm.ent'>" + Repeated("%m;", 1000));
  folder_.Write("data/m.ent", Repeated(" ", 100'000));
  EXPECT_THAT(FilesFault(Source("SYSTEM 'a.dtd'")).message, HasSubstr("entity expansion"));
  folder_.Write("data/a.dtd", Repeated("<![INCLUDE[", 100'000));
  EXPECT_THAT(FilesFault(Source("SYSTEM 'a.dtd'")).message, HasSubstr("nested"));
}

TEST(Expansion, IsBoundedInBytesWhereverItHappens) {
  const std::string entity = "<!ENTITY e '" + Repeated("x", 10'000) + "'>";
  for (const std::string_view form : {"<!DOCTYPE a [{}]><a>{}</a>", "<!DOCTYPE a [{}]><a b='{}'/>",
                                      "<!DOCTYPE a [{}<!ATTLIST c b CDATA '{}'>]><a/>"}) {
    // The limit is just over 1,150,000 bytes.
    EXPECT_NO_THROW(ParseSource(fmt::format(fmt::runtime(form), entity, Repeated("&e;", 115))));
    EXPECT_THAT(XmlFault(fmt::format(fmt::runtime(form), entity, Repeated("&e;", 116))).message,
                HasSubstr("entity expansion"));
  }
  EXPECT_THAT(XmlFault("<!DOCTYPE a [" + entity + "<!ATTLIST c b CDATA '&e;'>]><a>" +
                       Repeated("<c/>", 200) + "</a>")
                  .message,
              HasSubstr("entity expansion"));
}

TEST(Expansion, IsBoundedEvenIfItYieldsNothing) {
  std::string dtd = "<!ENTITY name0 ''>";
  for (int i = 1; i < 10; ++i) {
    dtd += fmt::format("<!ENTITY name{} '{}'>", i, Repeated(fmt::format("&name{};", i - 1), 10));
  }
  EXPECT_THAT(XmlFault("<!DOCTYPE a [" + dtd + "]><a b='&name9;'/>").message,
              HasSubstr("entity expansion"));
}

TEST(Expansion, IsBoundedInDepthButNotInNumber) {
  std::string dtd = "<!ENTITY e0 'x'>";
  for (int i = 1; i < 100; ++i) dtd += fmt::format("<!ENTITY e{} '&e{};'>", i, i - 1);
  EXPECT_THAT(XmlFault("<!DOCTYPE a [" + dtd + "]><a>&e99;</a>").message, HasSubstr("nested"));
  EXPECT_EQ(AskXml("<!DOCTYPE a [" + dtd + "]><a>" + Repeated("&e0;", 60'000) + "</a>").size(),
            60'000U);
}

TEST(XercesMemory, IsAllFreedWhetherALoadSucceedsOrFails) {
  const auto load = [](int times) {
    for (int i = 0; i < times; ++i) {
      ParseSource("<!DOCTYPE a SYSTEM 'a.dtd'><a/>");
      XmlFault("<a>\xED</a>");
      XmlFault("<!DOCTYPE a [<!ELEMENT a (b *c)>]><a/>");
    }
    return mallinfo2().uordblks;
  };
  const size_t before = load(100);
  EXPECT_LT(load(500), before + 500 * 16);  // Less than the smallest block for each.
}

}  // namespace
}  // namespace viewgate
