#include <genlin/error.hpp>
#include <iomanip>
#include <iostream>
#include <utility>

#include "analysis/analyze.hpp"
#include "analysis/form.hpp"
#include "cli/command.hpp"
#include "cli/findings.hpp"
#include "runtime/compose/composition.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "runtime/compose/mass_matrix.hpp"
#include "runtime/compose/problem_checks.hpp"
#include "runtime/solve/run.hpp"
#include "text/words.hpp"

namespace genlin::cli {
namespace {

/// What a method declares, which it does only once it has a problem.
Json method_facts(const Catalogue& catalogue, const Json& name) {
  const double y0 = 1;
  genlin_problem decay{};
  decay.size = sizeof(decay);
  decay.n = 1;
  decay.t1 = 1;
  decay.y0 = &y0;
  decay.f = [](void* /*self*/, double /*t*/, const double* y, double* f) -> genlin_status {
    f[0] = -y[0];
    return GENLIN_OK;
  };

  Json facts = Json::object();
  for (const bool fixed : {false, true}) {
    const char* mode = fixed ? "fixed_steps" : "error_control";
    try {
      Run run(catalogue, Json::object({{"method", name}, {"steps", fixed ? Json(10) : Json()}}),
              &decay);
      const genlin_method& method = run.composition().integrator().method;
      facts["order"] = method.order;
      facts["mass_matrix"] = (method.abilities & GENLIN_MASS_MATRIX) != 0;
      facts["max_dae_index"] = method.max_index;
      facts[mode] = true;
      const Json recipe = run.recipe();
      for (const char* kind : {"starter", "nonlinear", "controller"}) {
        if (const Json* used = recipe.find(kind))
          facts[fixed ? "defaults_at_fixed_steps" : "defaults"].append(kind, used->at("name"));
      }
    } catch (const Unsuited&) {
      facts[mode] = false;
    }
  }
  return facts;
}

Json problem_facts(const Catalogue& catalogue, const Selection& selection) {
  Log log;
  const ComponentInstance instance(selection, log);
  const auto problem = instance.table<genlin_problem>();
  check_problem(problem);
  std::vector<double> truth(problem.n);
  Json facts = Json::object({{"states", problem.n},
                             {"interval", std::vector<double>{problem.t0, problem.t1}},
                             {"dae_index", dae_index_of(problem, catalogue)},
                             {"jacobian", problem.jacobian != nullptr ? "exact" : "by differences"},
                             {"explicit_part", problem.explicit_part != nullptr},
                             {"true_solution", problem.solution != nullptr &&
                                                   problem.solution(problem.self, problem.t1,
                                                                    truth.data()) == GENLIN_OK}});
  if (problem.t0 == problem.t1) facts.erase("interval");
  add_findings(problem, facts);
  return facts;
}

/// `asked` is how a recipe would name it.
Json describe(const Catalogue& catalogue, const Entry& entry, const Json& asked) {
  Selection selection =
      entry.needs_definition ? Selection() : select_component(catalogue, entry.kind, asked);
  // A recipe may give it.
  if (entry.kind == "problem" && selection.definition.is_object() &&
      selection.definition.find("interval") == nullptr)
    selection.definition["interval"] = std::vector<double>{0, 0};
  const Declaration& declared = declaration_of(entry.needs_definition ? entry : *selection.entry);
  const bool is_family = entry.needs_definition && entry.kind == "method";
  Json shown = Json::object({{"name", entry.name},
                             {"kind", is_family ? "family" : entry.kind},
                             {"summary", entry.summary},
                             {"file", entry.file.string()}});
  if (declared.component.source != nullptr) shown["source"] = declared.component.source;
  for (const char* key : {"source", "family", "sibling", "parameters"}) {
    if (const Json* value = entry.definition.find(key)) shown[key] = *value;
  }

  shown["options"] = Json::array();
  for (const genlin_option& option : declared.options) {
    shown["options"].push_back(Json::object({{"name", option.name},
                                             {"default", default_of(option)},
                                             {"allowed", allowed_values(option)},
                                             {"help", option.help != nullptr ? option.help : ""}}));
  }
  if (entry.needs_definition) return shown;
  if (entry.kind == "problem") shown["facts"] = problem_facts(catalogue, selection);
  if (entry.kind == "method") shown["facts"] = method_facts(catalogue, asked);
  if (entry.kind == "method" && !entry.definition.is_null())
    shown["properties"] = analyze_tableau(entry.definition);
  return shown;
}

Json describe_file(const Catalogue& catalogue, const std::filesystem::path& file) {
  const Json asked = Json::object({{"file", file.string()}});
  const Json content =
      is_sbml(file) ? select_component(catalogue, "problem", asked).definition : Json::read(file);
  const bool is_model = content.find("equations") != nullptr;
  if (!is_model && !is_tableau(content)) content.refuse("this is neither a tableau nor a model");
  Entry entry;
  entry.kind = is_model ? "problem" : "method";
  entry.name = select_component(catalogue, entry.kind, asked).name;
  entry.summary = is_model ? "a model" : "a tableau";
  for (const char* key : {"source", "note"}) {
    if (const Json* text = content.find(key)) entry.summary = text->string();
  }
  entry.file = file;
  entry.definition = content;
  return describe(catalogue, entry, asked);
}

std::string plain(const Json& value) {
  if (value.is_boolean()) return value.boolean() ? "yes" : "no";
  if (!value.is_object()) return value.is_string() ? value.string() : value.dump(true);
  std::vector<std::string> parts;
  for (const Json::Member& member : value.members())
    parts.push_back(member.first + " " + plain(member.second));
  return join(parts);
}

void print_line(std::string label, const Json& value) {
  std::replace(label.begin(), label.end(), '_', ' ');
  const bool is_listing = value.is_array() && value.size() > 0 && value.at(0).is_string();
  for (const Json& line : is_listing ? value.items() : std::vector{value})
    std::cout << "  " << std::left << std::setw(24) << std::exchange(label, "") << ' '
              << plain(line) << '\n';
}

void print(const Json& shown) {
  std::cout << shown.at("name").string() << " (" << shown.at("kind").string()
            << "): " << shown.at("summary").string() << '\n';
  for (const char* key : {"source", "family", "sibling", "file", "parameters"}) {
    if (const Json* value = shown.find(key); value != nullptr && *value != shown.at("summary"))
      print_line(key, *value);
  }
  if (const Json* facts = shown.find("facts")) {
    for (const Json::Member& fact : facts->members()) print_line(fact.first, fact.second);
  }
  if (shown.at("options").size() > 0) std::cout << "\noptions\n";
  for (const Json& option : shown.at("options").items()) {
    const Json& fallback = option.at("default");
    std::cout << "  " << option.at("name").string()
              << (fallback.is_null() ? "" : " = " + fallback.dump()) << "  ("
              << option.at("allowed").string() << ")\n";
    if (!option.at("help").string().empty())
      std::cout << "      " << option.at("help").string() << '\n';
  }
  if (const Json* properties = shown.find("properties"))
    std::cout << '\n' << analysis_summary(*properties);
}

/// A reserved name, such as that of a method that could not be recovered, has its own explanation.
[[noreturn]] void refuse_name(const Catalogue& catalogue, const std::string& name,
                              const std::vector<std::string>& names) {
  try {
    catalogue.require("method", name);
  } catch (const InputError& error) {
    if (!error.reason().starts_with("unknown")) throw;
  }
  throw InputError(unknown_name("name", name, names));
}

int execute(const Arguments& arguments) {
  const Catalogue catalogue(arguments.plugins);
  const std::string& name = arguments.operands[0];
  std::vector<Json> found;
  std::vector<std::string> names;
  for (const Entry& entry : catalogue.entries()) {
    if (entry.name == canonical_name(name)) found.push_back(describe(catalogue, entry, entry.name));
    names.push_back(entry.name);
  }
  if (found.empty() && (looks_like_file(name) || std::filesystem::is_regular_file(name))) {
    found.push_back(describe_file(catalogue, name));
  }
  if (found.empty()) refuse_name(catalogue, name, names);

  // A family and its construction share a name.
  if (arguments.json) {
    if (found.size() > 1) found[0]["also"] = std::vector<Json>(found.begin() + 1, found.end());
    std::cout << found[0].dump(true) << '\n';
    return exit_done;
  }
  for (size_t i = 0; i < found.size(); ++i) {
    if (i > 0) std::cout << '\n';
    print(found[i]);
  }
  return exit_done;
}

const Registration registration({"show",
                                 "NAME|FILE",
                                 1,
                                 1,
                                 "Describe one component: its options, source and needs",
                                 {},
                                 execute});

}  // namespace
}  // namespace genlin::cli
