#pragma once

#include <sbml/Model.h>

#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::sbml {

/// A compartment, species, parameter, stoichiometry or reaction, and what determines it.
struct Symbol {
  enum class Role {
    parameter,  ///< at most events change it
    reacts,
    by_rate,
    by_assignment,
    solved,     ///< by an algebraic rule that can be rearranged for it
    algebraic,  ///< by any other
    reaction
  };

  std::string id;
  const SBase* element = nullptr;
  std::optional<double> value = {};  ///< of a species: its amount, or else its concentration
  bool is_constant = true;
  const Species* species = nullptr;
  Role role = Role::parameter;
  const Rule* rule = nullptr;
  const InitialAssignment* initial = nullptr;
  bool is_set_by_event = false;
  bool is_used = false;
};

class Symbols {
 public:
  /// Throws Refusal.
  explicit Symbols(const Model& model);

  /// Null if there is none.
  Symbol* find(const std::string& id);
  /// Throws Refusal, with the line of `user` if there is one.
  Symbol& at(const std::string& id, const SBase* user);

  std::deque<Symbol> all;

 private:
  void add(Symbol symbol);
  void add_all();
  void assign_roles();
  void match_algebraic_rules();
  bool match(const Rule& rule, std::vector<const Symbol*>& tried);
  bool depends_on(const ASTNode& math, const Symbol& unknown);
  bool can_rearrange(const Symbol& unknown);

  const Model& model_;
  std::unordered_map<std::string, Symbol*> by_id_;
};

/// How often a name stands in an expression.
int occurrences(const ASTNode& math, const std::string& id);

/// Calls `visit(reference, sign)` for the reactants and the products.
template <class Visit>
void for_each_participant(const Reaction& reaction, Visit visit) {
  for (unsigned k = 0; k < reaction.getNumReactants(); ++k) visit(*reaction.getReactant(k), -1);
  for (unsigned k = 0; k < reaction.getNumProducts(); ++k) visit(*reaction.getProduct(k), 1);
}

}  // namespace genlin::sbml
