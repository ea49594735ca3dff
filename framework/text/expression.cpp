#include "text/expression.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "text/number.hpp"
#include "text/numeral.hpp"
#include "text/typography.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

struct Function {
  /// One that is no single operation is written out in others.
  enum Form { plain, ceiling, modulo, negation };

  std::string_view name;
  Op op;
  Form form = plain;
};
/// A tableau's entries, which are evaluated to a hundred digits, may use only so many of them.
constexpr size_t functions_of_tableaux = 22;
// clang-format off
constexpr std::array<Function, 35> functions{{
    {"exp", Op::exp},     {"log", Op::log},     {"ln", Op::log},      {"log10", Op::log10},
    {"sqrt", Op::sqrt},   {"pow", Op::power},   {"sin", Op::sin},     {"cos", Op::cos},
    {"tan", Op::tan},     {"asin", Op::asin},   {"acos", Op::acos},   {"atan", Op::atan},
    {"sinh", Op::sinh},   {"cosh", Op::cosh},   {"tanh", Op::tanh},   {"abs", Op::abs},
    {"sign", Op::sign},   {"floor", Op::floor}, {"min", Op::min},     {"max", Op::max},
    {"if", Op::select},   {"cbrt", Op::cbrt},
    {"asinh", Op::asinh}, {"acosh", Op::acosh}, {"atanh", Op::atanh}, {"atan2", Op::atan2},
    {"expm1", Op::expm1}, {"log1p", Op::log1p}, {"erf", Op::erf},     {"exprel", Op::exprel},
    {"and", Op::both},    {"or", Op::either},   {"not", Op::sign, Function::negation},
    {"ceil", Op::floor, Function::ceiling},     {"mod", Op::divide, Function::modulo},
}};
// clang-format on

std::span<const Function> functions_of(Notation notation) {
  return {functions.data(),
          notation == Notation::strict ? functions.size() : functions_of_tableaux};
}

const Function* function_named(std::string_view name, Notation notation) {
  for (const Function& known : functions_of(notation)) {
    if (known.name == name) return &known;
  }
  return nullptr;
}

enum Binding { disjunction, conjunction, comparison, sum, product, prefix, exponent, application };

struct Infix {
  std::string_view symbol;
  Op op;
  Binding binding;
  bool swapped = false;  ///< a > b is b < a
};
/// A symbol stands before any that it begins with.
constexpr std::array<Infix, 16> infixes{{
    {"+", Op::add, sum},
    {"-", Op::subtract, sum},
    {"**", Op::power, exponent},
    {"*", Op::multiply, product},
    {"/", Op::divide, product},
    {"^", Op::power, exponent},
    {"<=", Op::less_equal, comparison},
    {">=", Op::less_equal, comparison, true},
    {"<", Op::less, comparison},
    {">", Op::less, comparison, true},
    {"==", Op::equal, comparison},
    {"!=", Op::unequal, comparison},
    {"&&", Op::both, conjunction},
    {"||", Op::either, disjunction},
    {"and", Op::both, conjunction},
    {"or", Op::either, disjunction},
}};

bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }

/// Letters of any script, subscripts and accents; no punctuation, arrows or operators.
bool is_letter(char32_t code) {
  if (code < 0x80) return code == '_' || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
  return (code >= 0xC0 && code < 0x2000) || (code >= 0x2080 && code < 0x20A0) ||
         (code >= 0x2100 && code < 0x2150) || code == U'∆' || (code >= 0x3040 && code < 0xD800) ||
         (code >= 0x1D400 && code < 0x1D800);
}

size_t name_length(std::string_view text) {
  if (text.starts_with('[') && !text.starts_with("[[")) {  // as chemists write a concentration
    const size_t inner = name_length(text.substr(1));
    return inner > 0 && text.substr(1 + inner).starts_with(']') ? inner + 2 : 0;
  }
  size_t length = 0;
  while (true) {
    const Character next = first_character(text.substr(length));
    if (!is_letter(next.code) && !(length > 0 && is_digit(next.code))) return length;
    length += next.length;
  }
}

std::string place_in(const std::string& text, size_t position) {
  constexpr size_t context = 30;
  const auto characters = std::count_if(text.data(), text.data() + position,
                                        [](char byte) { return (byte & 0xC0) != 0x80; });
  return "at character " + std::to_string(characters + 1) + " of \"" +
         excerpt(text, position - std::min(position, context), 2 * context) + "\"";
}

/// Precedence climbing. Each rule returns the index of the term that it has read.
class Parser {
 public:
  Parser(std::string_view text, const Json& written, Notation notation,
         const std::vector<std::string>& tables)
      : written_(written), notation_(notation), tables_(tables), text_(plain_mathematics(text)) {}

  Expression parse() && {
    if (rest().empty()) written_.refuse("the expression is empty");
    expression(disjunction);
    if (!rest().empty()) refuse_leftover();
    return {std::move(text_), std::move(terms_)};
  }

 private:
  int32_t add(Term term) {
    terms_.push_back(std::move(term));
    return static_cast<int32_t>(terms_.size()) - 1;
  }

  std::string_view rest() {
    position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
    return std::string_view(text_).substr(position_);
  }

  bool take(std::string_view symbol) {
    if (!rest().starts_with(symbol)) return false;
    position_ += symbol.size();
    return true;
  }

  const Infix* next_infix() {
    const std::string_view ahead = rest();
    const std::string_view word = ahead.substr(0, name_length(ahead));
    for (const Infix& infix : infixes) {
      if (word.empty() ? ahead.starts_with(infix.symbol) : word == infix.symbol) return &infix;
    }
    return nullptr;
  }

  int32_t expression(int loosest) {
    if (++depth_ > max_expression_depth) {
      refuse("nested deeper than the limit of " + std::to_string(max_expression_depth));
    }
    int32_t left = operand();
    bool compared = false;
    while (const Infix* infix = next_infix()) {
      if (infix->binding < loosest) break;
      if (infix->binding == comparison && compared) {
        refuse("comparisons cannot be chained; write a < b && b < c");
      }
      compared = infix->binding == comparison;
      const size_t place = std::exchange(position_, position_ + infix->symbol.size());
      int32_t right = expression(infix->binding == exponent ? exponent : infix->binding + 1);
      if (infix->swapped) std::swap(left, right);
      left = add({infix->op, {left, right}, place});
    }
    --depth_;
    return left;
  }

  int32_t operand() {
    const std::string_view ahead = rest();
    const size_t place = position_;
    if (take("-")) return add({Op::negate, {expression(prefix)}, place});
    if (take("+")) return expression(prefix);
    if (notation_ == Notation::strict && take("!")) return negation(expression(prefix), place);
    if (take_not()) return negation(expression(comparison), place);
    if (take("(")) {
      const int32_t inner = expression(disjunction);
      close();
      return inner;
    }
    if (const std::optional<Op> op = take_unbracketed_function()) {
      return add({*op, {expression(application)}, place});
    }
    if (const size_t digits = numeral_length(ahead)) return number(ahead.substr(0, digits));
    if (const size_t letters = name_length(ahead)) return name_or_call(ahead.substr(0, letters));
    refuse("expected a number, a name or '(', found " + next_character());
  }

  std::optional<Op> take_unbracketed_function() {
    if (notation_ != Notation::printed) return std::nullopt;
    if (take("√")) return Op::sqrt;
    const std::string_view ahead = rest();
    const std::string word = canonical_name(
        ahead.substr(0, std::min(name_length(ahead), ahead.find_first_of("0123456789"))));
    if (word != "sqrt" && word != "cbrt" && word != "sin" && word != "cos") return std::nullopt;
    position_ += word.size();
    return function_named(word, notation_)->op;
  }

  int32_t number(std::string_view numeral) {
    const auto value = parse_number(numeral);
    if (!value) refuse("the number " + excerpt(numeral) + " is out of range");
    const size_t place = std::exchange(position_, position_ + numeral.size());
    return add({Op::literal, {}, place, std::string(numeral), *value});
  }

  int32_t name_or_call(std::string_view name) {
    const size_t place = std::exchange(position_, position_ + name.size());
    if (!take("(")) return add({Op::symbol, {}, place, std::string(name)});

    const Function* function =
        function_named(notation_ == Notation::printed ? canonical_name(name) : name, notation_);
    const bool is_table = std::ranges::find(tables_, name) != tables_.end();
    if (function == nullptr && !is_table) refuse_function(name, place);
    const Op op = is_table ? Op::call : function->op;
    std::vector<int32_t> arguments;
    do {
      arguments.push_back(expression(disjunction));
    } while (take(","));
    close();
    for (; (op == Op::both || op == Op::either) && arguments.size() > 2; arguments.pop_back())
      arguments[0] = add({op, {arguments[0], arguments.back()}, place});
    if (const int wanted = arity(op); std::ssize(arguments) != wanted) {
      position_ = place;
      refuse("'" + std::string(name) + "' takes " + std::to_string(wanted) +
             (wanted == 1 ? " argument" : " arguments") + ", not " +
             std::to_string(arguments.size()));
    }
    Term call{op, {}, place, is_table ? std::string(name) : ""};
    std::ranges::copy(arguments, call.operands.begin());
    return is_table ? add(std::move(call)) : written_out(std::move(call), function->form);
  }

  int32_t written_out(Term call, Function::Form form) {
    const size_t place = call.place;
    const int32_t a = call.operands[0];
    const int32_t b = call.operands[1];
    const auto of = [&](Op op, int32_t x, int32_t y = 0) { return add({op, {x, y}, place}); };
    switch (form) {
      case Function::ceiling:
        return of(Op::subtract, integer(0, place), of(Op::floor, of(Op::negate, a)));
      case Function::modulo:
        return of(Op::subtract, a, of(Op::multiply, b, of(Op::floor, of(Op::divide, a, b))));
      case Function::negation:
        return negation(a, place);
      default:
        return add(std::move(call));
    }
  }

  int32_t integer(int value, size_t place) {
    return add({Op::literal, {}, place, std::to_string(value), static_cast<double>(value)});
  }

  /// Not a lone a == 0, which as an event's `when` would mean a change of sign.
  int32_t negation(int32_t a, size_t place) {
    const int32_t is_zero = add({Op::equal, {a, integer(0, place)}, place});
    return add({Op::both, {is_zero, integer(1, place)}, place});
  }

  /// `not` is a word of logic only before an operand, so it can still be a name.
  bool take_not() {
    const std::string_view ahead = rest();
    if (notation_ != Notation::strict || ahead.substr(0, name_length(ahead)) != "not") return false;
    const std::string_view after = trimmed(ahead.substr(3));
    const std::string_view word = after.substr(0, name_length(after));
    const bool is_operand =
        word.empty() ? numeral_length(after) > 0 || (after.starts_with('(') && ahead[3] != '(')
                     : word != "and" && word != "or";
    return is_operand && take("not");
  }

  void close() {
    if (rest().empty()) refuse("a ')' is missing");
    if (!take(")")) refuse_leftover();
  }

  std::string next_character() {
    if (rest().empty()) return "the end";
    const Character next = first_character(rest());
    if (next.code < ' ') return "a control character";
    return "'" + std::string(rest().substr(0, next.length)) + "'";
  }

  [[noreturn]] void refuse_function(std::string_view name, size_t start) {
    std::vector<std::string> names = tables_;
    for (const Function& function : functions_of(notation_)) names.emplace_back(function.name);
    position_ = start;
    refuse(unknown_name("function", name, names) + ". A product needs its '*'");
  }

  /// After a whole expression, something that cannot continue it.
  [[noreturn]] void refuse_leftover() {
    const std::string_view ahead = rest();
    if (ahead.size() > 1 && ahead[0] == ',' && is_digit(ahead[1]) &&
        is_digit(text_[position_ - 1])) {
      refuse(std::string(comma_in_number));
    }
    if (ahead[0] == '(' || name_length(ahead) > 0 || numeral_length(ahead) > 0) {
      refuse("an operator is missing before " + next_character() + "; a product needs its '*'");
    }
    refuse(ahead[0] == ')' ? "a ')' has no '('" : "unexpected " + next_character());
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    written_.refuse(place_in(text_, position_) + ": " + reason);
  }

  const Json& written_;
  Notation notation_;
  const std::vector<std::string>& tables_;
  std::string text_;
  size_t position_ = 0;
  int depth_ = 0;
  std::vector<Term> terms_;
};

}  // namespace

void Expression::refuse(const Json& written, const Term& term, const std::string& reason) const {
  written.refuse(terms.size() == 1 ? reason : reason + " (" + place_in(text, term.place) + ")");
}

Expression parse_expression(std::string_view text, const Json& written, Notation notation,
                            const std::vector<std::string>& tables) {
  return Parser(text, written, notation, tables).parse();
}

bool is_function(std::string_view name) {
  return function_named(name, Notation::strict) != nullptr;
}

Spelling spelling_of(Op op) {
  if (op == Op::negate) return {"-", prefix};
  if (op == Op::power) return {"^", exponent};
  for (const Infix& infix : infixes) {
    if (infix.op == op) return {infix.symbol, infix.binding};
  }
  for (const Function& function : functions) {
    if (function.op == op) return {function.name};
  }
  return {"table"};
}

bool is_name(std::string_view text) { return !text.empty() && name_length(text) == text.size(); }

}  // namespace genlin
