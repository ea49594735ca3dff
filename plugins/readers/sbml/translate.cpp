#include "translate.hpp"

#include <cmath>
#include <set>

#include "math.hpp"
#include "refusal.hpp"
#include "symbols.hpp"
#include "text/number.hpp"

namespace genlin::sbml {
namespace {

using Role = Symbol::Role;

Json to_json(const Formula& formula) {
  const std::optional<double> number =
      formula.depth == 1 ? parse_number(formula.text) : std::nullopt;
  return number ? Json(*number) : Json(formula.text);
}

std::string at_line(const SBase& element) {
  return " (line " + std::to_string(element.getLine()) + ")";
}

class Translator final : Context {
 public:
  explicit Translator(const Model& model) : model_(model), symbols_(model), math_(model, *this) {}

  Json run() {
    time_ = unused_name(symbols_.find("t") == nullptr ? "t" : "time");
    for (unsigned k = 0; k < model_.getNumReactions(); ++k) add_reaction(*model_.getReaction(k));
    for (Symbol& symbol : symbols_.all) add_definition(symbol);
    for (unsigned k = 0; k < model_.getNumEvents(); ++k) add_event(*model_.getEvent(k));
    for (Symbol& symbol : symbols_.all) add_equation(symbol);
    add_values();
    // Defining one may ask for another.
    for (size_t defined = 0; defined < asked_rates_.size();) {
      const auto [symbol, name] = asked_rates_[defined++];
      const Json rate = to_json(rate_in_math(*symbol));
      lets_.append(name, rate);
    }
    for (unsigned k = 0; k < model_.getNumConstraints(); ++k)
      notes_.push_back("a constraint" + at_line(*model_.getConstraint(k)) + " is not checked");
    return assemble();
  }

 private:
  // ---- Names -----------------------------------------------------------------------------------

  std::string unused_name(std::string name) {
    while (symbols_.find(name) != nullptr || !own_names_.insert(name).second) name += "_";
    return name;
  }

  Symbol& compartment_of(const Symbol& species) {
    return symbols_.at(species.species->getCompartment(), species.element);
  }

  bool has_size(const Symbol& species) {
    return static_cast<const Compartment*>(compartment_of(species).element)
               ->getSpatialDimensionsAsDouble() != 0;
  }

  /// In SBML's formulas.
  bool means_concentration(const Symbol& symbol) {
    return symbol.species != nullptr && !symbol.species->getHasOnlySubstanceUnits() &&
           has_size(symbol);
  }

  /// Whether its own equation is for the concentration, and the amount follows.
  bool is_led_by_concentration(const Symbol& symbol) {
    if (!means_concentration(symbol) || symbol.role == Role::parameter ||
        symbol.role == Role::reacts)
      return false;
    const Role size = compartment_of(symbol).role;
    return symbol.role != Role::by_rate || (size != Role::parameter && size != Role::by_rate);
  }

  static std::string concentration(const Symbol& symbol) { return "[" + symbol.id + "]"; }
  std::string leading_name(const Symbol& symbol) {
    return is_led_by_concentration(symbol) ? concentration(symbol) : symbol.id;
  }
  Formula size_of(const Symbol& species) { return value_of(compartment_of(species).id); }

  Formula value_of(const std::string& id) override {
    Symbol& symbol = symbols_.at(id, nullptr);
    symbol.is_used = true;
    if (!means_concentration(symbol)) return Formula::name(id);
    compartment_of(symbol).is_used = true;
    return Formula::name(concentration(symbol));
  }

  Formula rate_of(const std::string& id) override {
    Symbol& symbol = symbols_.at(id, nullptr);
    for (const auto& [known, name] : asked_rates_) {
      if (known == &symbol) return Formula::name(name);
    }
    return Formula::name(asked_rates_.emplace_back(&symbol, unused_name("rate_of_" + id)).second);
  }

  Formula time() override { return Formula::name(time_); }

  std::string factorial() override {
    constexpr int largest = 170;  // of a double
    if (tables_.is_null()) {
      std::vector<double> x{0}, y{1};
      for (int k = 1; k <= largest; ++k) {
        x.push_back(k);
        y.push_back(k * y.back());
      }
      tables_["factorial"] = Json::object({{"x", x}, {"y", y}, {"between", "hold"}});
    }
    return "factorial";
  }

  Formula abbreviate(const Formula& part) override {
    const std::string name = unused_name("part" + std::to_string(++parts_));
    lets_.append(name, part.text);
    return Formula::name(name);
  }

  // ---- Reactions -------------------------------------------------------------------------------

  Formula stoichiometry(const SpeciesReference& reference) {
    if (reference.isSetStoichiometryMath() && reference.getStoichiometryMath()->isSetMath())
      return math_.write(*reference.getStoichiometryMath()->getMath(), reference);
    if (model_.getLevel() > 2 && reference.isSetId()) return value_of(reference.getId());
    if (std::isnan(reference.getStoichiometry()))
      throw Refusal{"the stoichiometry of '" + reference.getSpecies() + "' has no value",
                    reference.getLine()};
    return Formula::number(reference.getStoichiometry() / reference.getDenominator());
  }

  Formula rate_law(const Reaction& reaction) {
    const KineticLaw* law = reaction.getKineticLaw();
    if (law == nullptr)
      throw Refusal{"the reaction '" + reaction.getId() + "' has no kinetic law",
                    reaction.getLine()};
    if (!law->isSetMath()) {
      notes_.push_back("the kinetic law of '" + reaction.getId() + "'" + at_line(*law) +
                       " is empty, and is taken as 0");
      return Formula::number(0);
    }
    MathWriter::Locals locals;
    for (unsigned k = 0; k < law->getNumParameters(); ++k) {
      const Parameter& local = *law->getParameter(k);
      if (!local.isSetValue() && occurrences(*law->getMath(), local.getId()) > 0)
        throw Refusal{
            "the parameter '" + local.getId() + "' of '" + reaction.getId() + "' has no value",
            local.getLine()};
      const std::string name = unused_name(reaction.getId() + "_" + local.getId());
      locals[local.getId()] = Formula::name(name);
      if (local.isSetValue())
        local_parameters_.emplace_back(name, to_json(Formula::number(local.getValue())));
    }
    return math_.write(*law->getMath(), *law, locals);
  }

  void add_reaction(const Reaction& reaction) {
    if (reaction.isSetFast() && reaction.getFast()) {
      throw Refusal{
          "'" + reaction.getId() +
              "' is a fast reaction, which genlin does not solve; give it a large rate instead",
          reaction.getLine()};
    }
    const Json rate = to_json(rate_law(reaction));
    rates_.emplace_back(reaction.getId(), rate);
    for_each_participant(reaction, [&](const SpeciesReference& reference, int sign) {
      const Symbol& species = symbols_.at(reference.getSpecies(), &reference);
      if (species.role != Role::reacts) return;
      // A catalyst on both sides must cancel exactly.
      const Formula count = stoichiometry(reference);
      std::vector<Flow>& flows = flows_[&species];
      const std::optional<double> number = parse_number(count.text);
      if (number && !flows.empty() && flows.back().rate.text == reaction.getId()) {
        flows.back().factor += sign * *number;
      } else {
        const Formula flux = Formula::name(reaction.getId());
        flows.push_back({sign * number.value_or(1), number ? flux : count * flux});
      }
    });
  }

  Formula net_flow(const Symbol& symbol) {
    std::optional<Formula> sum;
    for (const auto& [factor, rate] : flows_[&symbol]) {
      if (factor == 0) continue;
      const Formula term = Formula::number(std::abs(factor)) * rate;
      sum = !sum ? (factor > 0 ? term : -term) : factor > 0 ? *sum + term : *sum - term;
    }
    const std::string& own = symbol.species->getConversionFactor();
    const std::string& conversion = own.empty() ? model_.getConversionFactor() : own;
    if (!sum) return Formula::number(0);
    return conversion.empty() ? *sum : value_of(symbols_.at(conversion, symbol.element).id) * *sum;
  }

  // ---- Rules -----------------------------------------------------------------------------------

  Formula rule_of(const Symbol& symbol) {
    return math_.write(*symbol.rule->getMath(), *symbol.rule);
  }

  /// Undoes the operations on the way to the unknown, from the outside in.
  Formula rearranged(const Symbol& unknown) {
    Formula value = Formula::number(0);
    for (const ASTNode* node = unknown.rule->getMath(); node->getType() != AST_NAME;) {
      const ASTNodeType_t type = node->getType();
      unsigned own = 0;
      while (occurrences(*node->getChild(own), unknown.id) == 0) ++own;
      if (type == AST_MINUS && node->getNumChildren() == 1) value = -value;
      for (unsigned k = 0; k < node->getNumChildren(); ++k) {
        if (k == own) continue;
        const Formula other = math_.write(*node->getChild(k), *unknown.rule);
        const bool is_zero = value.text == "0";
        if (type == AST_PLUS) value = is_zero ? -other : value - other;
        if (type == AST_TIMES) value = value / other;
        if (type == AST_MINUS) value = is_zero ? other : own == 0 ? other + value : other - value;
        if (type == AST_DIVIDE) value = own == 0 ? value * other : other / value;
      }
      node = node->getChild(own);
    }
    return value;
  }

  void add_definition(const Symbol& symbol) {
    if (symbol.role == Role::by_assignment || symbol.role == Role::solved) {
      const Json definition =
          to_json(symbol.role == Role::solved ? rearranged(symbol) : rule_of(symbol));
      lets_.append(leading_name(symbol), definition);
    }
    if (symbol.species == nullptr) return;
    const std::string size = has_size(symbol) ? compartment_of(symbol).id : "";
    if (is_led_by_concentration(symbol)) {
      lets_.append(symbol.id, concentration(symbol) + "*" + size);
    } else {
      lets_.append(concentration(symbol), size.empty() ? symbol.id : symbol.id + "/" + size);
    }
  }

  /// Of its state.
  Formula equation_of(const Symbol& symbol) {
    if (symbol.role == Role::reacts) return net_flow(symbol);
    if (symbol.role == Role::parameter) return Formula::number(0);
    if (symbol.role != Role::by_rate || !means_concentration(symbol) ||
        is_led_by_concentration(symbol))
      return rule_of(symbol);
    const Symbol& compartment = compartment_of(symbol);
    const Formula by_rule = size_of(symbol) * rule_of(symbol);
    return compartment.role == Role::by_rate ? by_rule + value_of(symbol.id) * rule_of(compartment)
                                             : by_rule;
  }

  /// Of what its name means in SBML.
  Formula rate_in_math(const Symbol& symbol) {
    if (symbol.role == Role::by_rate) return rule_of(symbol);
    if (symbol.role != Role::parameter && symbol.role != Role::reacts)
      throw Refusal{"rateOf cannot be taken of '" + symbol.id + "', which a rule determines",
                    symbol.element->getLine()};
    if (!means_concentration(symbol)) return equation_of(symbol);
    const Symbol& compartment = compartment_of(symbol);
    if (compartment.role == Role::parameter) return equation_of(symbol) / size_of(symbol);
    return (equation_of(symbol) - value_of(symbol.id) * rate_in_math(compartment)) /
           size_of(symbol);
  }

  static bool is_state(const Symbol& symbol) {
    return symbol.role == Role::reacts || symbol.role == Role::by_rate ||
           symbol.role == Role::algebraic;
  }

  void add_equation(Symbol& symbol) {
    if (!is_state(symbol)) return;
    const Json equation = to_json(equation_of(symbol));
    equations_.append(leading_name(symbol), equation);
    if (symbol.role == Role::algebraic) algebraic_.push_back(leading_name(symbol));
    symbol.is_used = true;
  }

  // ---- Starting values -------------------------------------------------------------------------

  /// Of its leading name; nothing if the file gives none.
  std::optional<Formula> start_of(const Symbol& symbol) {
    if (symbol.initial == nullptr && !symbol.value) return std::nullopt;
    const Formula given = symbol.initial != nullptr
                              ? math_.write(*symbol.initial->getMath(), *symbol.initial)
                              : Formula::number(symbol.value.value_or(0));
    if (symbol.species == nullptr || !has_size(symbol) || given.text == "0") return given;
    const bool is_concentration = symbol.initial != nullptr ? means_concentration(symbol)
                                                            : !symbol.species->isSetInitialAmount();
    if (is_concentration == is_led_by_concentration(symbol)) return given;
    return is_concentration ? given * size_of(symbol) : given / size_of(symbol);
  }

  /// For one that the file gives no value.
  Formula stand_in(const Symbol& symbol) {
    const int kind = symbol.element->getTypeCode();
    if (symbol.role == Role::algebraic) return Formula::number(1);  // a guess
    if (!symbol.is_used) return Formula::number(NAN);
    const std::string missing =
        "the " + symbol.element->getElementName() + " '" + symbol.id + "' has no value";
    // Tools of that time took it for 1, and many published models rely on that.
    if (kind != SBML_COMPARTMENT || model_.getLevel() > 2)
      throw Refusal{missing, symbol.element->getLine()};
    notes_.push_back(missing + at_line(*symbol.element) + ", and is taken as 1");
    return Formula::number(1);
  }

  void add_values() {
    std::vector<std::pair<const Symbol*, std::optional<Formula>>> starts;
    for (const Symbol& symbol : symbols_.all) {
      if (is_state(symbol) || symbol.role == Role::parameter)
        starts.emplace_back(&symbol, start_of(symbol));
    }
    for (const auto& [symbol, start] : starts)
      (is_state(*symbol) ? states_ : parameters_)
          .append(leading_name(*symbol), to_json(start ? *start : stand_in(*symbol)));
    for (auto& [name, value] : local_parameters_) parameters_.append(name, std::move(value));
  }

  // ---- Events ----------------------------------------------------------------------------------

  void add_event(const Event& event) {
    const Trigger* trigger = event.getTrigger();
    if (trigger == nullptr || !trigger->isSetMath()) {
      notes_.push_back("an event" + at_line(event) + " has no trigger, and never fires");
      return;
    }
    Formula when = math_.write(*trigger->getMath(), *trigger);
    // A number, or a lone equation, would mean a change of sign.
    const bool may_be_equation =
        when.binding == Formula::comparison && when.text.find("==") != std::string::npos;
    if (!when.is_truth() || may_be_equation)
      when = Formula::infix(when, "&&", Formula::conjunction, Formula::number(1));

    Json written = Json::object();
    if (event.isSetId()) written["name"] = event.getId();
    written["when"] = when.text;
    if (!trigger->getInitialValue() && model_.getLevel() > 2) written["at_start"] = true;
    if (!trigger->getPersistent() && model_.getLevel() > 2) written["persistent"] = false;
    const auto add = [&](const char* key, const auto* part) {
      if (part != nullptr && part->isSetMath())
        written[key] = to_json(math_.write(*part->getMath(), *part));
    };
    add("delay", event.getDelay());
    add("priority", event.getPriority());
    written["values"] = event.getUseValuesFromTriggerTime() ? "trigger" : "execution";
    for (unsigned k = 0; k < event.getNumEventAssignments(); ++k) {
      const EventAssignment& assignment = *event.getEventAssignment(k);
      if (!assignment.isSetMath()) continue;
      const Symbol& symbol = symbols_.at(assignment.getVariable(), &assignment);
      if (means_concentration(symbol)) compartment_of(symbol).is_used = true;
      written["set"][means_concentration(symbol) ? concentration(symbol) : symbol.id] =
          to_json(math_.write(*assignment.getMath(), assignment));
    }
    events_.push_back(std::move(written));
  }

  Json assemble() {
    if (states_.size() == 0) {  // a solver needs one
      const std::string clock = unused_name("elapsed");
      states_.append(clock, 0);
      equations_.append(clock, 1);
    }
    for (auto& [name, rate] : rates_) lets_.append(name, std::move(rate));
    Json file = Json::object();
    const auto add = [&](const char* key, Json part) {
      if (part.size() > 0) file.append(key, std::move(part));
    };
    const std::string& title = model_.isSetName() ? model_.getName() : model_.getId();
    file["source"] =
        "SBML level " + std::to_string(model_.getLevel()) + (title.empty() ? "" : ": " + title);
    add("notes", notes_);
    if (time_ != "t") file["time"] = time_;
    add("parameters", std::move(parameters_));
    add("states", std::move(states_));
    add("let", std::move(lets_));
    add("equations", std::move(equations_));
    add("algebraic", algebraic_);
    add("events", std::move(events_));
    add("tables", std::move(tables_));
    file["atol_ratio"] = "scaled";
    return file;
  }

  struct Flow {
    double factor;
    Formula rate;
  };

  const Model& model_;
  Symbols symbols_;
  MathWriter math_;
  std::set<std::string> own_names_;
  std::string time_;
  int parts_ = 0;
  std::map<const Symbol*, std::vector<Flow>> flows_;
  std::vector<std::pair<Symbol*, std::string>> asked_rates_;
  std::vector<Json::Member> local_parameters_, rates_;
  Json parameters_ = Json::object(), states_ = Json::object(), lets_ = Json::object();
  Json equations_ = Json::object(), events_ = Json::array(), tables_;
  std::vector<std::string> algebraic_, notes_;
};

}  // namespace

Json translate(const Model& model) { return Translator(model).run(); }

}  // namespace genlin::sbml
