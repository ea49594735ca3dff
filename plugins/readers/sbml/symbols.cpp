#include "symbols.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "refusal.hpp"

namespace genlin::sbml {
namespace {

using Role = Symbol::Role;

std::vector<std::string> names_in(const ASTNode& math) {
  std::vector<std::string> names;
  for (std::vector<const ASTNode*> pending{&math}; !pending.empty();) {
    const ASTNode& node = *pending.back();
    pending.pop_back();
    if (node.getType() == AST_NAME) names.emplace_back(node.getName());
    for (unsigned k = node.getNumChildren(); k-- > 0;) pending.push_back(node.getChild(k));
  }
  return names;
}

std::optional<double> if_set(bool is_set, double value) {
  return is_set ? std::optional(value) : std::nullopt;
}

}  // namespace

int occurrences(const ASTNode& math, const std::string& id) {
  return static_cast<int>(std::ranges::count(names_in(math), id));
}

Symbols::Symbols(const Model& model) : model_(model) {
  add_all();
  assign_roles();
  match_algebraic_rules();
}

Symbol* Symbols::find(const std::string& id) {
  const auto found = by_id_.find(id);
  return found != by_id_.end() ? found->second : nullptr;
}

Symbol& Symbols::at(const std::string& id, const SBase* user) {
  if (Symbol* symbol = find(id)) return *symbol;
  throw Refusal{"'" + id + "' is not defined", user != nullptr ? user->getLine() : 0};
}

void Symbols::add(Symbol symbol) {
  if (find(symbol.id) != nullptr)
    throw Refusal{"'" + symbol.id + "' is defined twice", symbol.element->getLine()};
  Symbol& added = all.emplace_back(std::move(symbol));
  by_id_[added.id] = &added;
}

void Symbols::add_all() {
  const unsigned level = model_.getLevel();
  for (unsigned k = 0; k < model_.getNumCompartments(); ++k) {
    const Compartment& c = *model_.getCompartment(k);
    add({c.getId(), &c, if_set(c.isSetSize() || level == 1, c.getSize()),
         level > 1 && c.getConstant()});
  }
  for (unsigned k = 0; k < model_.getNumSpecies(); ++k) {
    const Species& s = *model_.getSpecies(k);
    const auto value = s.isSetInitialAmount()
                           ? s.getInitialAmount()
                           : if_set(s.isSetInitialConcentration(), s.getInitialConcentration());
    add({s.getId(), &s, value, s.getConstant(), &s});
  }
  for (unsigned k = 0; k < model_.getNumParameters(); ++k) {
    const Parameter& p = *model_.getParameter(k);
    add({p.getId(), &p, if_set(p.isSetValue(), p.getValue()), level > 1 && p.getConstant()});
  }
  for (unsigned k = 0; k < model_.getNumReactions(); ++k) {
    const Reaction& reaction = *model_.getReaction(k);
    add({.id = reaction.getId(), .element = &reaction, .role = Role::reaction});
    for_each_participant(reaction, [&](const SpeciesReference& r, int /*sign*/) {
      if (level > 2 && r.isSetId())
        add({r.getId(), &r, if_set(r.isSetStoichiometry(), r.getStoichiometry()), r.getConstant()});
    });
  }
}

void Symbols::assign_roles() {
  for (unsigned k = 0; k < model_.getNumRules(); ++k) {
    const Rule& rule = *model_.getRule(k);
    if (rule.isAlgebraic() || !rule.isSetMath()) continue;
    Symbol& symbol = at(rule.getVariable(), &rule);
    if (symbol.role != Role::parameter)
      throw Refusal{"'" + symbol.id + "' is determined twice", rule.getLine()};
    symbol.role = rule.isRate() ? Role::by_rate : Role::by_assignment;
    symbol.rule = &rule;
  }
  for (unsigned k = 0; k < model_.getNumReactions(); ++k) {
    for_each_participant(
        *model_.getReaction(k), [&](const SpeciesReference& reference, int /*sign*/) {
          Symbol& symbol = at(reference.getSpecies(), &reference);
          if (symbol.species == nullptr)
            throw Refusal{"'" + symbol.id + "' is no species", reference.getLine()};
          if (symbol.species->getBoundaryCondition()) return;
          if (symbol.rule != nullptr || symbol.is_constant) {
            throw Refusal{"'" + symbol.id + "' is " +
                              (symbol.is_constant ? "constant" : "determined by a rule") +
                              ", and yet changed by a reaction; make it a boundary species",
                          reference.getLine()};
          }
          symbol.role = Role::reacts;
        });
  }
  for (unsigned k = 0; k < model_.getNumInitialAssignments(); ++k) {
    const InitialAssignment& initial = *model_.getInitialAssignment(k);
    if (!initial.isSetMath()) continue;
    Symbol& symbol = at(initial.getSymbol(), &initial);
    if (symbol.initial != nullptr || symbol.role == Role::by_assignment ||
        symbol.role == Role::reaction)
      throw Refusal{"'" + symbol.id + "' is determined twice at the start", initial.getLine()};
    symbol.initial = &initial;
  }
  for (unsigned k = 0; k < model_.getNumEvents(); ++k) {
    const Event& event = *model_.getEvent(k);
    for (unsigned j = 0; j < event.getNumEventAssignments(); ++j) {
      const EventAssignment& assignment = *event.getEventAssignment(j);
      if (!assignment.isSetMath()) continue;
      Symbol& symbol = at(assignment.getVariable(), &assignment);
      if (symbol.role == Role::by_assignment || symbol.role == Role::reaction)
        throw Refusal{"an event sets '" + symbol.id + "', which a rule determines",
                      assignment.getLine()};
      symbol.is_set_by_event = true;
    }
  }
}

/// Kuhn's augmenting paths. A symbol that has no value yet is the likeliest unknown, and a boundary
/// species the least likely.
bool Symbols::match(const Rule& rule, std::vector<const Symbol*>& tried) {
  std::vector<Symbol*> unknowns;
  for (const std::string& id : names_in(*rule.getMath())) {
    Symbol& symbol = at(id, &rule);
    const bool is_open = symbol.role == Role::parameter || symbol.role == Role::algebraic;
    if (is_open && !symbol.is_constant && !symbol.is_set_by_event) unknowns.push_back(&symbol);
  }
  std::ranges::stable_sort(unknowns, {}, [](const Symbol* symbol) {
    const bool is_boundary = symbol->species != nullptr && symbol->species->getBoundaryCondition();
    return std::tuple(symbol->rule != nullptr, symbol->value || symbol->initial != nullptr,
                      is_boundary);
  });
  for (Symbol* symbol : unknowns) {
    if (std::ranges::count(tried, symbol) > 0) continue;
    tried.push_back(symbol);
    if (symbol->rule != nullptr && !match(*symbol->rule, tried)) continue;
    symbol->role = Role::algebraic;
    symbol->rule = &rule;
    return true;
  }
  return false;
}

/// Through the names in `math` other than the unknown itself, and all that defines them.
bool Symbols::depends_on(const ASTNode& math, const Symbol& unknown) {
  std::vector<std::string> pending = names_in(math);
  std::erase(pending, unknown.id);
  for (std::set<std::string> seen; !pending.empty();) {
    const Symbol* symbol = find(pending.back());
    pending.pop_back();
    if (symbol == &unknown) return true;
    if (symbol == nullptr || !seen.insert(symbol->id).second) continue;
    if (symbol->species != nullptr) pending.push_back(symbol->species->getCompartment());
    const ASTNode* definition = symbol->initial != nullptr ? symbol->initial->getMath() : nullptr;
    if (symbol->role == Role::by_assignment || symbol->role == Role::solved)
      definition = symbol->rule->getMath();
    if (symbol->role == Role::reaction) {
      const KineticLaw* law = static_cast<const Reaction*>(symbol->element)->getKineticLaw();
      definition = law != nullptr ? law->getMath() : nullptr;
    }
    if (definition == nullptr) continue;
    for (std::string& name : names_in(*definition)) pending.push_back(std::move(name));
  }
  return false;
}

bool Symbols::can_rearrange(const Symbol& unknown) {
  const ASTNode* node = unknown.rule->getMath();
  if (occurrences(*node, unknown.id) != 1 || depends_on(*node, unknown)) return false;
  while (node->getType() != AST_NAME) {
    if (!node->isOperator() || node->getType() == AST_POWER) return false;
    unsigned k = 0;
    while (occurrences(*node->getChild(k), unknown.id) == 0) ++k;
    node = node->getChild(k);
  }
  return true;
}

void Symbols::match_algebraic_rules() {
  for (unsigned k = 0; k < model_.getNumRules(); ++k) {
    const Rule& rule = *model_.getRule(k);
    std::vector<const Symbol*> tried;
    if (rule.isAlgebraic() && rule.isSetMath() && !match(rule, tried))
      throw Refusal{"this algebraic rule has nothing left to determine", rule.getLine()};
  }
  for (Symbol& symbol : all) {
    if (symbol.role == Role::algebraic && can_rearrange(symbol)) symbol.role = Role::solved;
  }
}

}  // namespace genlin::sbml
