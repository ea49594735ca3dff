#pragma once

#include <genlin/json.hpp>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/graph.hpp"
#include "model/tables.hpp"
#include "text/expression.hpp"

namespace genlin::model {

/// Reads a number, or the text of an expression. Throws InputError.
Expression parse(const Json& written, const std::vector<std::string>& tables = {});

/// The names of a model, and the expressions that use them. The Json must outlive it.
class Scope {
 public:
  enum class Kind { parameter, state, let };

  Scope(Graph& graph, Tables& tables) : graph_(graph), tables_(tables) {}

  /// Before anything is declared.
  void rename_time(const Json& name);
  void declare(const Json::Member& member, Kind kind, Id node);
  /// Declares and builds the `let` entries, in whatever order they need.
  void define(const Json& lets);

  /// The `let` entries, by name.
  std::vector<std::pair<std::string, Id>> definitions() const;

  Id expression(const Json& written);
  /// An expression in the parameters alone, with a finite value.
  Id constant(const Json& written);
  /// The same for one that was built from `written`.
  Id require_constant(Id id, const Json& written) const;
  /// The node of the parameter with this name; `none` if there is no such parameter.
  Id parameter(const std::string& name) const;
  /// The same for a `let` entry.
  Id definition(const std::string& name) const;
  /// The number of the state with this name, which was written at `place`.
  int state_index(const std::string& name, const Json& place) const;
  /// The entries of a list in the order of the `states`, or of an object keyed by them.
  std::vector<std::pair<int32_t, const Json*>> by_state(
      const Json& given, const std::vector<std::string>& states) const;

 private:
  struct Symbol {
    std::string name;
    Kind kind;
    const Json* written;
    Id node;  ///< `none` for a `let` that is not built yet
    Expression parsed = {};
    size_t terms_ready = 0;
    bool waiting = false;
  };

  const size_t* find(const std::string& name) const;
  void build_let(size_t first);
  Id build(const Expression& parsed, const Json& written);
  Id number(double value, const std::string& spelling);
  Id look_up(const Expression& parsed, const Term& symbol, const Json& written);
  [[noreturn]] void refuse_cycle(const std::vector<size_t>& path, size_t again) const;

  Graph& graph_;
  Tables& tables_;
  std::string time_ = "t";
  std::vector<Symbol> symbols_;
  std::unordered_map<std::string, size_t> positions_;
};

}  // namespace genlin::model
