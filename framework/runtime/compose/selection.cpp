#include "runtime/compose/selection.hpp"

#include <algorithm>
#include <cmath>
#include <genlin/error.hpp>

#include "analysis/tableau_file.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "text/expression.hpp"
#include "text/number.hpp"
#include "text/table_files.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

namespace fs = std::filesystem;

Json without(Json object, const char* key) {
  object.erase(key);
  return object;
}

/// Reads a model or tableau, relative to the file that names it. It is only ever parsed as data, so
/// a recipe cannot make genlin load a library of its choice.
Json read_definition(const Catalogue& catalogue, const std::string& kind, const Json& path,
                     std::vector<fs::path>& files) {
  if (kind != "problem" && kind != "method") {
    path.refuse("only a problem or a method can be a file; give the name of a " + kind +
                ", and its library's folder with --plugins");
  }
  const fs::path file = path.file().parent_path() / path.string();
  if (file.extension() == ".so") path.refuse("a recipe cannot load a library; use --plugins DIR");
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) path.refuse("there is no file " + file.string());
  if (kind == "problem" && is_sbml(file)) return read_sbml(catalogue, file, files);
  Json definition = Json::read(file);
  if (definition.find("name") == nullptr) definition["name"] = file.stem().string();
  return definition;
}

bool is_definition(const std::string& kind, const Json& asked) {
  if (kind == "problem")
    return asked.find("equations") != nullptr || asked.find("states") != nullptr;
  return kind == "method" &&
         (is_tableau(asked) || asked.find("c") != nullptr || asked.find("B") != nullptr);
}

/// Moves the options that stand beside the keys of a tableau, or of a model written in place.
void split_options(const std::string& kind, Selection& selection) {
  const Json written = selection.definition;
  const auto has = [&](const char* part, const std::string& name) {
    const bool is_key = name == "format" || name == "atol" || name == "atol_ratio";
    return written.find(part) != nullptr && written.at(part).find(name) != nullptr &&
           (!is_key || part[0] == 'p');
  };
  const std::vector<std::string> keys = tableau_keys(written);
  for (const auto& [key, value] : written.members()) {
    const bool is_number = value.is_number() || (value.is_string() && parse_number(value.string()));
    const bool is_option =
        kind == "problem"
            ? is_number && (has("parameters", key) || has("states", key) || key.starts_with('['))
            : std::find(keys.begin(), keys.end(), key) == keys.end();
    if (is_option) {
      // The options of a family that the file names may be called anything.
      const bool is_general = kind == "method" && written.find("family") == nullptr;
      if (is_general && !advice_on_key(key).empty())
        value.refuse("unknown key '" + key + "': " + advice_on_key(key));
      if (selection.options.find(key) == nullptr) selection.options.append(key, value);
      selection.definition.erase(key);
    }
  }
}

/// Gives a parameter or a state the value of an option. A quotient under `let`, such as a
/// concentration, passes it on to its numerator.
void assign(Json& model, const std::string& name, const Json& value) {
  std::vector<std::string> names;
  for (const char* part : {"parameters", "states"}) {
    const Json* given = model.find(part);
    if (given == nullptr) continue;
    if (const Json* old = given->find(name)) {
      if (!(*old == value) &&
          (old->is_number() ? old->number() : NAN) !=
              parse_number(value.is_number() ? value.literal() : value.string()))
        model.erase("reference");
      if (part == std::string_view("states")) model.erase("exact");
      model[part][name] = value;
      return;
    }
    for (const Json::Member& member : given->members()) names.push_back(member.first);
  }
  const Json* defined = model.find("let") != nullptr ? model.at("let").find(name) : nullptr;
  const std::string text = defined != nullptr && defined->is_string() ? defined->string() : "";
  const std::string above = text.substr(0, text.find('/'));
  const std::string below = text.substr(std::min(above.size() + 1, text.size()));
  if (!name.starts_with('[') || !is_name(below) || std::ranges::count(names, above) == 0)
    value.refuse(unknown_name("parameter", name, names));
  assign(model, above, exact_text(value.number()) + "*" + below);
}

/// A model's parameters and starting values are its options. What it knows of its solution holds
/// only for the file's own.
void merge_parameters(Selection& selection) {
  for (const auto& [name, value] : selection.options.members()) {
    value.number();  // refuses any other
    assign(selection.definition, name, value);
  }
  selection.options = Json::object();
}

/// A recipe's `parameters` and `digits` override those of the tableau that it names.
void override_tableau(Selection& selection) {
  Json& definition = selection.definition;
  if (const Json* given = selection.options.find("parameters");
      given != nullptr && given->is_object()) {
    definition = with_parameters(definition, *given);
    selection.options.erase("parameters");
    selection.installed_file.clear();
  }
  if (const Json* digits = selection.options.find("digits")) {
    definition["digits"] = *digits;
    selection.options.erase("digits");
    selection.installed_file.clear();
  }
}

void choose_reader(const Catalogue& catalogue, const std::string& kind, Selection& selection) {
  if (selection.definition.find("name") == nullptr) {
    selection.definition["name"] = !selection.name.empty() ? selection.name
                                   : kind == "problem"     ? "model"
                                                           : "tableau";
  }
  selection.name = selection.definition.at("name").string();
  if (kind == "problem") {
    merge_parameters(selection);
    for (fs::path& file : read_table_files(selection.definition))
      selection.data_files.push_back(std::move(file));
    selection.entry = &catalogue.require(kind, "model", true);
  } else {
    override_tableau(selection);
    split_options(kind, selection);
    const Json* family = selection.definition.find("family");
    selection.entry = &catalogue.require(kind, family != nullptr ? *family : Json("general"), true);
  }
}

}  // namespace

bool looks_like_file(const std::string& text) {
  return text.find('/') != std::string::npos || canonical_name(text).ends_with(".json") ||
         is_named_as_sbml(text);
}

Json find_tableau(const Catalogue& catalogue, const std::string& file_or_name) {
  std::error_code ignored;
  if (looks_like_file(file_or_name) || fs::is_regular_file(file_or_name, ignored)) {
    Json file = Json::read(file_or_name);
    if (file.find("problem") != nullptr || file.find("equations") != nullptr) {
      file.refuse("this is no tableau; give a method's name, or a file with the key A, alpha or P");
    }
    return file;
  }
  const Entry& entry = catalogue.require("method", file_or_name);
  if (entry.definition.is_null()) {
    throw InputError(entry.name +
                     " is a program and has no tableau; give a tableau file, or a method that "
                     "`genlin list methods` shows with a .json file");
  }
  return entry.definition;
}

Selection select_component(const Catalogue& catalogue, const std::string& kind, const Json& asked,
                           const std::string& default_name) {
  if (!asked.is_string() && !asked.is_object())
    asked.refuse("expected a name in quotes, or an object");
  Selection selection;
  selection.place = asked;
  const Json* file =
      asked.is_string() && looks_like_file(asked.string()) ? &asked : asked.find("file");
  if (file != nullptr) {
    selection.definition = read_definition(catalogue, kind, *file, selection.data_files);
    if (asked.is_object()) selection.options = without(asked, "file");
  } else if (is_definition(kind, asked)) {
    selection.definition = asked;
    if (kind == "problem") split_options(kind, selection);
  } else {
    const Json* name = asked.is_string() ? &asked : asked.find("name");
    if (name == nullptr && default_name.empty()) asked.refuse("expected the key 'name' or 'file'");
    const Entry& entry = catalogue.require(kind, name != nullptr ? *name : Json(default_name));
    if (asked.is_object()) selection.options = without(asked, "name");
    selection.name = entry.name;
    selection.entry = &entry;
    selection.definition = entry.definition;
    if (!entry.definition.is_null()) selection.installed_file = entry.file;
  }
  if (!selection.definition.is_null()) choose_reader(catalogue, kind, selection);
  return selection;
}

}  // namespace genlin
