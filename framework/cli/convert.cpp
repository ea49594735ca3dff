#include <genlin/error.hpp>
#include <iostream>

#include "cli/command.hpp"
#include "cli/destination.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "runtime/compose/selection.hpp"
#include "text/output.hpp"

namespace genlin::cli {
namespace {

int execute(const Arguments& arguments) {
  const std::filesystem::path out = arguments.text("out");
  if (!is_sbml(arguments.operands[0]))
    throw InputError(arguments.operands[0], "", "this is no SBML file");
  const Json recipe = recipe_from(arguments);
  recipe.allow_only({"problem", "interval"});
  Selection selection =
      select_component(Catalogue(arguments.plugins), "problem", recipe.at("problem"));
  if (const Json* interval = recipe.find("interval")) selection.definition["interval"] = *interval;
  const std::string text = selection.definition.dump(true) + "\n";
  if (out.empty() || arguments.json) std::cout << text;
  if (out.empty()) return exit_done;
  check_destination("--out", out, selection.data_files);
  write_file(out, text);
  return exit_done;
}

const std::vector<Flag> flags{
    {"out", "FILE.json", "write the model there, and not to standard output"},
    {"set", "KEY=VALUE", "give it an interval, or a value as problem.NAME", Flag::repeatable}};

const Registration registration({"convert", "MODEL.xml", 1, 1, "Write an SBML file as a model",
                                 flags, execute});

}  // namespace
}  // namespace genlin::cli
