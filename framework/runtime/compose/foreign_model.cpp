#include "runtime/compose/foreign_model.hpp"

#include <genlin/ext/reader.h>

#include <genlin/error.hpp>

#include "runtime/compose/component.hpp"

namespace genlin {

Json read_sbml(const Catalogue& catalogue, const std::filesystem::path& file,
               std::vector<std::filesystem::path>& files) {
  if (catalogue.find("reader", "sbml") == nullptr) {
    throw InputError(
        file.string(), "",
        "this genlin was built without libSBML; install libsbml5-dev, and build it again");
  }
  Log log;
  const ComponentInstance instance(select_component(catalogue, "reader", "sbml"), log);
  const auto reader = instance.table<genlin_reader>();
  instance.require(reader.read != nullptr, "read");
  genlin_translation translation{sizeof(translation), "", 0, 0, nullptr};
  if (reader.read(reader.self, file.c_str(), &translation) != GENLIN_OK) {
    const std::string line = translation.line > 0 ? ":" + std::to_string(translation.line) : "";
    throw InputError(file.string() + line, "", translation.text);
  }
  files.insert(files.end(), {file, instance.selection().entry->file});
  files.insert(files.end(), translation.files, translation.files + translation.file_count);
  const Json model = Json::parse(translation.text, file.string() + ", as a model");
  Json named = Json::object({{"name", stem_of(file)}});
  for (const auto& [key, value] : model.members()) named.append(key, value);
  return named;
}

}  // namespace genlin
