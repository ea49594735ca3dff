// The reading of any file, then a recipe's keys, overrides, components, settings and options.
// Nothing is loaded, compiled or integrated.

#include "runtime/compose/recipe.hpp"

#include <array>
#include <genlin/setup.hpp>

#include "fuzz.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "runtime/compose/options.hpp"
#include "runtime/compose/selection.hpp"
#include "runtime/compose/settings.hpp"

using namespace genlin;

// A catalogue that has every name, and no library.
Catalogue::Catalogue(const std::vector<std::filesystem::path>& /*folders*/, bool verify)
    : verify_(verify), entries_(1) {}

const Entry& Catalogue::require(const std::string& /*kind*/, const Json& name,
                                bool /*needs_definition*/) const {
  name.string();
  return entries_.front();
}

// No file is read.
Json genlin::read_sbml(const Catalogue& /*catalogue*/, const std::filesystem::path& /*file*/,
                       std::vector<std::filesystem::path>& /*files*/) {
  std::abort();
}

namespace {

/// Not those in files, which would make the outcome depend on more than the input.
void check_components(const Json& recipe) {
  for (const char* kind : {"problem", "method", "controller"}) {
    const Json* asked = recipe.find(kind);
    if (asked == nullptr || asked->find("file") != nullptr) continue;
    if (asked->is_string() && looks_like_file(asked->string())) continue;
    select_component(Catalogue(), kind, *asked);
  }
}

void check_options(const Json& given) {
  const std::vector<genlin_option> declared{
      Option::number("eps", 1, "").above(0).declared(),
      Option::integer("n", Option::unset, "").at_least(1).at_most(100).declared(),
      Option::boolean("line_search", false, "").declared(),
      Option::numbers("pattern", "").above(0).declared(),
      Option::text("name", "a", "a|b", "").declared()};
  const OptionValues options(declared, given, "component");
  require(OptionValues(declared, options.resolved(), "component").resolved() == options.resolved());
}

void check_settings(const Json& recipe) {
  constexpr std::array names{"y1", "y2"};
  genlin_problem problem{};
  problem.n = names.size();
  problem.names = names.data();
  problem.t1 = 1;
  const Settings settings(recipe, problem);
  if (settings.output.rows > 0) settings.output_time(settings.output.rows - 1);

  Json resolved;
  Json again;
  settings.write(resolved);
  Settings(Json::parse(resolved.dump()), problem).write(again);
  require(again == resolved);
}

}  // namespace

void exercise(std::string_view input) {
  Json recipe = Json::parse(input);
  require(Json::parse(recipe.dump(true)) == recipe);
  check_recipe_keys(recipe);
  if (const Json* title = recipe.find("title"))
    apply_override(recipe, std::string(title->string()));
  check_components(recipe);
  check_settings(recipe);
  if (const Json* controller = recipe.find("controller")) check_options(*controller);
}
