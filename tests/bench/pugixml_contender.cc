#include <pugixml.hpp>
#include <stdexcept>

#include "tests/bench/contender.h"

namespace viewgate::bench {
namespace {

class Pugixml final : public Contender {
 public:
  explicit Pugixml(const Source& source) {
    const pugi::xml_parse_result result = document_.load_file(source.files.at(0).c_str());
    if (!result) throw std::runtime_error(result.description());
  }

  std::function<size_t()> Prepare(const Question& question) override {
    return [this, text = question.query] {
      const pugi::xpath_query query(text.c_str());
      const pugi::xml_node root = document_.document_element();
      return query.return_type() == pugi::xpath_type_node_set
                 ? query.evaluate_node_set(root).size()
                 : static_cast<size_t>(query.evaluate_number(root));
    };
  }

 private:
  pugi::xml_document document_;
};

}  // namespace

std::unique_ptr<Contender> LoadPugixml(const Source& source) {
  return std::make_unique<Pugixml>(source);
}

}  // namespace viewgate::bench
