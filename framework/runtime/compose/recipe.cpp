#include "runtime/compose/recipe.hpp"

#include <algorithm>
#include <genlin/error.hpp>

#include "analysis/form.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "runtime/compose/selection.hpp"

namespace genlin {

Json as_recipe(Json content) {
  const std::filesystem::path file = content.file();
  if (content.find("equations") != nullptr || content.find("states") != nullptr) {
    if (content.find("name") == nullptr && !file.empty()) content["name"] = file.stem().string();
    return Json::object({{"problem", std::move(content)}});
  }
  if (is_tableau(content)) {
    content.refuse("this is a tableau; give it as the method: genlin run hires --set method=" +
                   file.string());
  }
  content.members();  // refuses anything but an object
  return content;
}

Json load_recipe(const std::string& argument) {
  std::error_code ignored;
  const bool is_file = std::filesystem::exists(argument, ignored) &&
                       !std::filesystem::is_directory(argument, ignored);
  if (!is_file && !looks_like_file(argument)) return Json::object({{"problem", argument}});
  if (is_sbml(argument)) return Json::object({{"problem", Json::object({{"file", argument}})}});
  return as_recipe(Json::read(argument));
}

void set_key(Json& recipe, const std::string& dotted_key, const Json& value) {
  Json* target = &recipe;
  for (size_t from = 0; from <= dotted_key.size();) {
    const size_t to = std::min(dotted_key.find('.', from), dotted_key.size());
    if (to == from) value.refuse("'" + dotted_key + "' is not a key");
    if (target->is_string()) {
      *target = Json::object({{looks_like_file(target->string()) ? "file" : "name", *target}});
    }
    target = &(*target)[dotted_key.substr(from, to - from)];
    from = to + 1;
  }
  *target = value;
}

void apply_override(Json& recipe, const std::string& assignment) {
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw InputError("--set " + assignment + ": expected key=value, as in --set rtol=1e-8");
  }
  const std::string key = assignment.substr(0, equals);
  const std::string text = assignment.substr(equals + 1);
  Json value;
  try {
    value = Json::parse(text, "--set " + key);
  } catch (const InputError&) {
    if (text.starts_with('{') || text.starts_with('[')) throw;
    value = Json::parse(Json(text).dump(), "--set " + key);
  }
  set_key(recipe, key, value);
}

}  // namespace genlin
