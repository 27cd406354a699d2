#include "policy/dtd/read_dtd.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "hype/load/dtd_finder.h"
#include "hype/load/local_path.h"
#include "hype/load/text_file.h"
#include "hype/load/xml_scanner.h"
#include "policy/dtd/declarations.h"
#include "policy/dtd/syntax_fault.h"
#include "policy/dtd/text_cursor.h"

namespace viewgate {
namespace {

// Xerces tells where it is in a DTD only while it reads a document that refers to that DTD.
constexpr std::string_view kStub = "<!DOCTYPE viewgate.stub SYSTEM 'dtd'><viewgate.stub/>";

class DtdReader final : public XmlScanner {
 public:
  DtdReader(std::shared_ptr<const DtdFile> main, FileLog* log)
      : XmlScanner(ByteReader::OfMemory(kStub, main->origin.path.string()), {}),
        main_(std::move(main)),
        finder_({}, log) {
    scanner().setDoNamespaces(false);
  }

  Dtd Read() && {
    Scan();
    FindUnreadModules();
    return std::move(dtd_);
  }

 private:
  struct Progress {
    TextCursor cursor;
    size_t read_up_to = 0;  // The end of the last thing reported.
  };

  struct Module {
    size_t entity;
    ExternalId id;
  };

  std::shared_ptr<const DtdFile> FindDtd(const ExternalId& id,
                                         const FileOrigin& referrer) override {
    const DtdFinder::Result found =
        dtd_.files.empty() ? DtdFinder::Result{main_} : finder_.Find(id, referrer);
    if (!found.file) {
      Fail(fmt::format("cannot read the module '{}': {}", id.system_id, found.obstacle),
           "a module must be a file in the main DTD's folder, or below it");
    }
    if (progress_.try_emplace(found.file.get(), Progress{TextCursor(found.file->text)}).second) {
      dtd_.files.push_back(found.file);
    }
    return found.file;
  }

  Diagnostic Explain(Diagnostic fault) override {
    return position().dtd ? ExplainSyntaxFault(dtd_, Unreported(), fault) : fault;
  }

  void elementDecl(const xercesc::DTDElementDecl& declaration, bool is_repeat) override {
    DtdElement element = {ToUtf8(declaration.getFullName()), Take("<!ELEMENT"), is_repeat};
    if (!is_repeat) CopyContent(declaration, element);
    dtd_.elements.push_back(std::move(element));
  }

  void startAttList(const xercesc::DTDElementDecl& element) override {
    dtd_.attribute_lists.push_back({ToUtf8(element.getFullName()), Take("<!ATTLIST")});
  }

  void attDef(const xercesc::DTDElementDecl&, const xercesc::DTDAttDef& attribute,
              bool is_repeat) override {
    std::string name = ToUtf8(attribute.getFullName());
    DtdPlace place = Take(name);
    dtd_.attribute_lists.back().attributes.push_back(
        {std::move(name), std::move(place), is_repeat, AttributeType(attribute),
         attribute.getDefaultType() == xercesc::XMLAttDef::Required, ToUtf8(attribute.getValue())});
  }

  void endAttList(const xercesc::DTDElementDecl&) override {
    const DtdPlace last = Take(">");
    DtdPlace& place = dtd_.attribute_lists.back().place;
    if (last.file == place.file) place.span.end = std::max(place.span.end, last.span.end);
  }

  void entityDecl(const xercesc::DTDEntityDecl& entity, bool is_parameter,
                  bool is_repeat) override {
    XmlScanner::entityDecl(entity, is_parameter, is_repeat);
    if (entity.isExternal()) {
      modules_.push_back(
          {dtd_.entities.size(), {ToUtf8(entity.getPublicId()), ToUtf8(entity.getSystemId())}});
    }
    dtd_.entities.push_back({ToUtf8(entity.getName()), Take("<!ENTITY"), is_parameter});
  }

  void notationDecl(const xercesc::XMLNotationDecl&, bool) override { Take("<!NOTATION"); }

  void TextDecl(const XMLCh*, const XMLCh*) override { Take("<?"); }

  void doctypeComment(const XMLCh* text) override {
    dtd_.comments.push_back(TakeEnding("<!--", ToUtf8(text) + "-->"));
  }

  void doctypePI(const XMLCh* target, const XMLCh* data) override {
    DtdInstruction instruction = {ToUtf8(target), ToUtf8(data), {}};
    instruction.place = TakeEnding("<?", instruction.data + "?>");
    dtd_.instructions.push_back(std::move(instruction));
  }

  // From the end of the last thing reported in this file to where Xerces is.
  DtdPlace Unreported() {
    const Position at = position();
    Progress& progress = progress_.at(at.dtd.get());
    const size_t end = progress.cursor.OffsetOf(at.line, at.column);
    return {at.dtd, {progress.read_up_to <= end ? progress.read_up_to : 0, end}};
  }

  // The place of what Xerces has just read, which begins with `opening`.
  DtdPlace Take(std::string_view opening) {
    DtdPlace place = Advance();
    const size_t begin = place.Text().find(opening);
    if (InEntity() || begin == std::string_view::npos) return AtReference(place);
    return place.Part({begin, place.Text().size()});
  }

  // The same for something whose text is known but for the white space after `opening`. Ignored
  // sections may lie before it, so it is sought from its end.
  DtdPlace TakeEnding(std::string_view opening, std::string_view ending) {
    const DtdPlace place = Advance();
    const bool is_here = !InEntity() && place.Text().ends_with(ending);
    const std::string_view before = place.Text().substr(0, place.Text().size() - ending.size());
    const size_t begin = is_here ? before.rfind(opening) : std::string_view::npos;
    return begin == std::string_view::npos ? AtReference(place)
                                           : place.Part({begin, place.Text().size()});
  }

  DtdPlace Advance() {
    DtdPlace place = Unreported();
    progress_.at(place.file.get()).read_up_to = place.span.end;
    return place;
  }

  bool InEntity() const {
    return scanner().getReaderMgr()->getCurrentReader()->getSource() ==
           xercesc::XMLReader::Source_Internal;
  }

  static DtdPlace AtReference(DtdPlace place) {
    const std::string_view before = std::string_view(place.file->text).substr(0, place.span.end);
    if (before.ends_with(';') && before.rfind('%') != std::string_view::npos)
      place.span.begin = before.rfind('%');
    return place;
  }

  void FindUnreadModules() {
    for (const Module& module : modules_) {
      DtdEntity& entity = dtd_.entities[module.entity];
      try {
        const DtdFinder::Result found = finder_.Find(module.id, entity.place.file->origin);
        if (!progress_.contains(found.file.get())) entity.unread_module = found.file;
      } catch (const InputError&) {
        continue;  // It is not text, so it is not a module: an image, say.
      }
    }
  }

  std::shared_ptr<const DtdFile> main_;
  DtdFinder finder_;
  std::map<const DtdFile*, Progress> progress_;
  std::vector<Module> modules_;
  Dtd dtd_;
};

Dtd Read(DtdFile file, FileLog* log = nullptr) {
  return DtdReader(std::make_shared<DtdFile>(std::move(file)), log).Read();
}

}  // namespace

Dtd ReadDtd(const std::filesystem::path& file) {
  return Read({{file, FolderOf(file)}, ReadTextFile(file)});
}

Dtd ReadDtd(const std::filesystem::path& file, FileLog& files) {
  files.Note(file);
  return Read({{file, FolderOf(file)}, ReadTextFile(file)}, &files);
}

Dtd ParseDtd(std::string_view text, std::string_view name) {
  return Read({{.path = name}, DecodeText(text, name)});
}

}  // namespace viewgate
