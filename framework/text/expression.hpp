#pragma once

// The expressions of models and of tableaux. Each reader gives the names and numbers their meaning.

#include <array>
#include <cstdint>
#include <genlin/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "text/operation.hpp"

namespace genlin {

constexpr int max_expression_depth = 200;

/// A node of the syntax tree.
struct Term {
  Op op = Op::literal;
  std::array<int32_t, 3> operands{};  ///< as many as `arity(op)`; each is an earlier term
  size_t place = 0;                   ///< in the expression's text
  std::string spelling = {};          ///< of a literal, a symbol or a table
  double value = 0;                   ///< of a literal
};

struct Expression {
  /// Throws InputError for the value that this was read from, and points at the term.
  [[noreturn]] void refuse(const Json& written, const Term& term, const std::string& reason) const;

  std::string text;         ///< as `plain_mathematics` spells it
  std::vector<Term> terms;  ///< the last is the root
};

enum class Notation {
  /// Of models, which have further functions and the words of logic.
  strict,
  /// Also as in a printed table: functions in any case, and √2, sqrt 2 or cos pi without brackets.
  /// In equations, sin 2*t would too easily be misread.
  printed
};

/// Throws InputError for `written`, the value that holds the text. `tables` may be called.
Expression parse_expression(std::string_view text, const Json& written, Notation notation,
                            const std::vector<std::string>& tables = {});

bool is_function(std::string_view name);

/// How an operation is written.
struct Spelling {
  std::string_view symbol;
  int binding = -1;  ///< of an operator, from 0 for the loosest; -1 for a function
};
Spelling spelling_of(Op op);

/// Whether an expression can refer to this name, as `plain_mathematics` spells it.
bool is_name(std::string_view text);

}  // namespace genlin
