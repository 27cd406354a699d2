#include "policy/view_file/lost_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <string_view>

namespace viewgate {
namespace {

// An instruction's text with a single space after the target.
std::string Spelling(std::string_view target, std::string_view data) {
  return fmt::format("{} {}", target, data);
}

std::string SpellingAt(std::string_view text) {
  const std::string_view inside = text.substr(2, text.find("?>", 2) - 2);
  const std::string_view target = inside.substr(0, inside.find_first_of(" \t\n"));
  const size_t data = inside.find_first_not_of(" \t\n", target.size());
  return Spelling(target, data == std::string_view::npos ? "" : inside.substr(data));
}

// What has been read in one file as an instruction or a comment: the end for each beginning.
std::map<size_t, size_t> ReadSpans(const Dtd& dtd, const DtdFile& file) {
  std::map<size_t, size_t> spans;
  const auto add = [&](const DtdPlace& place) {
    if (place.file.get() == &file) spans[place.span.begin] = place.span.end;
  };
  for (const DtdInstruction& instruction : dtd.instructions) add(instruction.place);
  for (const DtdPlace& comment : dtd.comments) add(comment);
  return spans;
}

void CheckFile(const Dtd& dtd, const std::shared_ptr<const DtdFile>& file,
               const std::set<std::string>& in_effect, Faults& faults) {
  const std::map<size_t, size_t> read = ReadSpans(dtd, *file);
  const std::string_view text = file->text;
  const size_t start = text.starts_with("<?xml") ? 1 : 0;
  for (size_t at = start; (at = text.find('<', at)) != std::string_view::npos; ++at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("<!--?view")) {
      faults.Add({file, {at, at + 9}}, "this instruction has been turned into a comment",
                 "HTML tools do that; write '<?view', or '<!-- <?view' to turn the rule off");
    }
    if (const auto span = read.find(at); span != read.end()) {
      at = span->second - 1;
    } else if (rest.starts_with("<?") && !in_effect.contains(SpellingAt(rest))) {
      faults.Add({file, {at, at + std::min(rest.find("?>"), rest.size() - 2) + 2}},
                 "this instruction does not take effect as written",
                 "it is in an ignored section, or in an entity that is unused or that alters it; "
                 "move it out, or delete it");
    }
  }
}

}  // namespace

void CheckNoRuleIsLost(const Dtd& dtd, Faults& faults) {
  std::set<std::string> in_effect;
  for (const DtdInstruction& instruction : dtd.instructions) {
    in_effect.insert(Spelling(instruction.target, instruction.data));
  }
  for (const auto& file : dtd.files) CheckFile(dtd, file, in_effect, faults);
  for (const DtdEntity& entity : dtd.entities) {
    if (!entity.unread_module ||
        entity.unread_module->text.find("<?view") == std::string_view::npos)
      continue;
    faults.Add(entity.place.OfName(entity.name),
               fmt::format("the module '{}' holds instructions, but is never included",
                           entity.unread_module->origin.path.string()),
               fmt::format("declare it once, as <!ENTITY % {0} SYSTEM ...>, and then write %{0};",
                           entity.name));
  }
}

}  // namespace viewgate
