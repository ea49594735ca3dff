#include "math.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "refusal.hpp"
#include "text/words.hpp"

namespace genlin::sbml {
namespace {

using Formulas = std::vector<Formula>;

constexpr int deepest_formula = 40;
constexpr size_t longest_argument = 200;
constexpr int deepest_call = 50;
constexpr int64_t most_nodes = 5'000'000;
/// As SBML Level 3 defines it.
constexpr double avogadro = 6.02214179e23;

std::string bracketed(const Formula& formula, int binding) {
  return formula.binding < binding ? "(" + formula.text + ")" : formula.text;
}

Formula truth_of(const Formula& x) {
  return x.is_truth() ? x : Formula::infix(x, "!=", Formula::comparison, Formula::number(0));
}
Formula negation(const Formula& x) {
  return {"!" + bracketed(x, Formula::atom), Formula::prefix, x.depth + 2};
}
Formula raised(const Formula& a, const Formula& b) {
  return Formula::infix(a, "^", Formula::power, b);
}
Formula inverse(const Formula& x) { return Formula::number(1) / x; }
/// Towards zero.
Formula quotient(const Formula& a, const Formula& b) {
  return Formula::call("sign", {a / b}) * Formula::call("floor", {Formula::call("abs", {a / b})});
}

struct Elementary {
  ASTNodeType_t type;
  const char* name;
  bool inverts_result = false, inverts_argument = false;
};
// clang-format off
constexpr std::array<Elementary, 29> elementary{{
    {AST_FUNCTION_ABS, "abs"}, {AST_FUNCTION_CEILING, "ceil"}, {AST_FUNCTION_FLOOR, "floor"},
    {AST_FUNCTION_EXP, "exp"}, {AST_FUNCTION_LN, "log"},
    {AST_FUNCTION_SIN, "sin"}, {AST_FUNCTION_COS, "cos"}, {AST_FUNCTION_TAN, "tan"},
    {AST_FUNCTION_SINH, "sinh"}, {AST_FUNCTION_COSH, "cosh"}, {AST_FUNCTION_TANH, "tanh"},
    {AST_FUNCTION_ARCSIN, "asin"}, {AST_FUNCTION_ARCCOS, "acos"}, {AST_FUNCTION_ARCTAN, "atan"},
    {AST_FUNCTION_ARCSINH, "asinh"}, {AST_FUNCTION_ARCCOSH, "acosh"}, {AST_FUNCTION_ARCTANH, "atanh"},
    {AST_FUNCTION_CSC, "sin", true}, {AST_FUNCTION_SEC, "cos", true}, {AST_FUNCTION_COT, "tan", true},
    {AST_FUNCTION_CSCH, "sinh", true}, {AST_FUNCTION_SECH, "cosh", true},
    {AST_FUNCTION_COTH, "tanh", true},
    {AST_FUNCTION_ARCCSC, "asin", false, true}, {AST_FUNCTION_ARCSEC, "acos", false, true},
    {AST_FUNCTION_ARCCOT, "atan", false, true}, {AST_FUNCTION_ARCCSCH, "asinh", false, true},
    {AST_FUNCTION_ARCSECH, "acosh", false, true}, {AST_FUNCTION_ARCCOTH, "atanh", false, true},
}};
constexpr std::array<std::pair<ASTNodeType_t, const char*>, 6> relations{{
    {AST_RELATIONAL_EQ, "=="}, {AST_RELATIONAL_NEQ, "!="}, {AST_RELATIONAL_LT, "<"},
    {AST_RELATIONAL_LEQ, "<="}, {AST_RELATIONAL_GT, ">"}, {AST_RELATIONAL_GEQ, ">="},
}};
// clang-format on

std::string name_of(const ASTNode& node) {
  const char* name = node.getName() != nullptr ? node.getName() : node.getOperatorName();
  return name != nullptr ? name : "?";
}

bool has_annotation(const FunctionDefinition& function, std::string_view uri) {
  return function.isSetAnnotation() &&
         function.getAnnotationString().find(uri) != std::string::npos;
}

}  // namespace

Formula Formula::number(double value) {
  // These need no name, which the model might have given another meaning.
  if (std::isnan(value)) return {"0/0", product};
  if (std::isinf(value)) return {value > 0 ? "1/0" : "-1/0", product};
  return {exact_text(value), std::signbit(value) ? prefix : atom};
}

Formula Formula::infix(const Formula& a, const char* symbol, Binding binding, const Formula& b) {
  const bool groups_left = binding != comparison && binding != power;
  const std::string space = binding >= product ? "" : " ";
  const int left_depth = a.depth + (a.binding == binding && groups_left ? 0 : 1);
  return {bracketed(a, groups_left ? binding : binding + 1) + space + symbol + space +
              bracketed(b, binding + 1),
          binding, std::max(left_depth, b.depth + 2)};
}

Formula Formula::call(const std::string& function, const Formulas& arguments) {
  Formula result{function + "("};
  for (const Formula& argument : arguments) {
    result.text.append(&argument == arguments.data() ? "" : ", ").append(argument.text);
    result.depth = std::max(result.depth, argument.depth + 1);
  }
  result.text += ")";
  return result;
}

Formula operator+(const Formula& a, const Formula& b) {
  return Formula::infix(a, "+", Formula::sum, b);
}
Formula operator-(const Formula& a, const Formula& b) {
  return Formula::infix(a, "-", Formula::sum, b);
}
Formula operator*(const Formula& a, const Formula& b) {
  return a.text == "1" ? b : b.text == "1" ? a : Formula::infix(a, "*", Formula::product, b);
}
Formula operator/(const Formula& a, const Formula& b) {
  return b.text == "1" ? a : Formula::infix(a, "/", Formula::product, b);
}
Formula operator-(const Formula& a) {
  return {"-" + bracketed(a, Formula::power), Formula::prefix, a.depth + 2};
}

Formula MathWriter::write(const ASTNode& math, const SBase& owner, const Locals& locals) {
  try {
    return of(math, locals);
  } catch (Refusal& refusal) {
    if (refusal.line == 0) refusal.line = owner.getLine();
    throw;
  }
}

Formula MathWriter::shallow(Formula formula) {
  return formula.depth > deepest_formula ? context_.abbreviate(formula) : std::move(formula);
}

Formula MathWriter::of(const ASTNode& node, const Locals& locals) {
  if (++nodes_ > most_nodes)
    throw Refusal{"with its functions expanded, the model has more terms than the limit of " +
                  std::to_string(most_nodes)};
  if (node.isNumber() || node.isName() || node.isConstant()) return of_leaf(node, locals);

  // libSBML nests a long sum or product to the left, as deeply as it is long.
  const bool is_chain = node.getType() == AST_PLUS || node.getType() == AST_TIMES;
  std::vector<const ASTNode*> operands;
  for (const ASTNode* link = &node; link != nullptr;) {
    const ASTNode* first = link->getChild(0);
    const bool goes_on = is_chain && first != nullptr && first->getType() == node.getType();
    for (unsigned k = link->getNumChildren(); k > (goes_on ? 1U : 0U); --k)
      operands.push_back(link->getChild(k - 1));
    link = goes_on ? first : nullptr;
  }
  Formulas in;
  in.reserve(operands.size());
  std::ranges::reverse(operands);
  for (const ASTNode* operand : operands) in.push_back(of(*operand, locals));
  Formula result = shallow(of_operation(node, in));
  if (node.getType() != AST_FUNCTION) result.id.clear();
  return result;
}

Formula MathWriter::of_leaf(const ASTNode& node, const Locals& locals) {
  // clang-format off
  switch (node.getType()) {
    case AST_INTEGER: return Formula::number(static_cast<double>(node.getInteger()));
    case AST_NAME_TIME: return context_.time();
    case AST_NAME_AVOGADRO: return Formula::number(avogadro);
    case AST_CONSTANT_E: return Formula::number(std::numbers::e);
    case AST_CONSTANT_PI: return Formula::number(std::numbers::pi);
    case AST_CONSTANT_TRUE: return Formula::number(1);
    case AST_CONSTANT_FALSE: return Formula::number(0);
    case AST_NAME: break;
    default: return Formula::number(node.getReal());
  }
  // clang-format on
  if (const auto local = locals.find(name_of(node)); local != locals.end()) return local->second;
  Formula value = context_.value_of(name_of(node));
  value.id = name_of(node);
  return value;
}

Formula MathWriter::rate_of(const Formulas& in) {
  if (in.size() != 1 || in[0].binding != Formula::atom || in[0].depth > 1)
    throw Refusal{"rateOf takes one name"};
  return in[0].id.empty() ? Formula::number(0)
                          : context_.rate_of(in[0].id);  // a local parameter has none
}

Formula MathWriter::of_call(const std::string& name, const Formulas& in) {
  const FunctionDefinition* function = model_.getFunctionDefinition(name);
  if (function == nullptr) throw Refusal{"there is no function '" + name + "'"};
  if (has_annotation(*function, "sbml.org/annotations/distribution"))
    throw Refusal{"the function '" + name +
                  "' draws random numbers (the package 'distrib'), which genlin does not"};
  if (has_annotation(*function, "wiki/Derivative")) return rate_of(in);  // as COPASI writes it
  if (function->getBody() == nullptr)
    throw Refusal{"the function '" + name + "' has no body", function->getLine()};
  if (function->getNumArguments() != in.size()) {
    throw Refusal{"the function '" + name + "' takes " +
                  std::to_string(function->getNumArguments()) + " arguments, not " +
                  std::to_string(in.size())};
  }
  if (++calls_deep_ > deepest_call)
    throw Refusal{"the function '" + name + "' calls itself", function->getLine()};
  Locals arguments;
  for (unsigned k = 0; k < in.size(); ++k)
    arguments[name_of(*function->getArgument(k))] =
        in[k].text.size() > longest_argument ? context_.abbreviate(in[k]) : in[k];
  Formula result = of(*function->getBody(), arguments);
  --calls_deep_;
  return result;
}

Formula MathWriter::of_operation(const ASTNode& node, const Formulas& in) {
  const auto expect = [&](size_t least, size_t most) {
    if (in.size() < least || in.size() > most)
      throw Refusal{"'" + name_of(node) + "' cannot take " + std::to_string(in.size()) +
                    " arguments"};
  };
  const auto fold = [&](const Formulas& terms, double if_empty, auto combine) {
    Formula result = terms.empty() ? Formula::number(if_empty) : terms[0];
    for (size_t k = 1; k < terms.size(); ++k) result = shallow(combine(result, terms[k]));
    return result;
  };
  const auto both = [](const Formula& a, const Formula& b) {
    return Formula::infix(a, "&&", Formula::conjunction, b);
  };
  const auto either = [](const Formula& a, const Formula& b) {
    return Formula::infix(a, "||", Formula::disjunction, b);
  };
  const ASTNodeType_t type = node.getType();

  if (const auto* known = std::ranges::find(elementary, type, &Elementary::type);
      known != elementary.end()) {
    expect(1, 1);
    const Formula value =
        Formula::call(known->name, {known->inverts_argument ? inverse(in[0]) : in[0]});
    return known->inverts_result ? inverse(value) : value;
  }
  for (const auto& [relation, symbol] : relations) {
    if (relation != type) continue;
    Formulas links;
    for (size_t k = 1; k < in.size(); ++k)
      links.push_back(Formula::infix(in[k - 1], symbol, Formula::comparison, in[k]));
    return fold(links, 1, both);
  }
  switch (type) {
    case AST_PLUS:
      return fold(in, 0, std::plus());
    case AST_TIMES:
      return fold(in, 1, std::multiplies());
    case AST_MINUS:
      expect(1, 2);
      return in.size() == 1 ? -in[0] : in[0] - in[1];
    case AST_DIVIDE:
      expect(2, 2);
      return in[0] / in[1];
    case AST_POWER:
    case AST_FUNCTION_POWER:
      expect(2, 2);
      return raised(in[0], in[1]);
    case AST_FUNCTION_ROOT:
      expect(1, 2);
      if (in.size() == 1 || in[0].text == "2") return Formula::call("sqrt", {in.back()});
      return in[0].text == "3" ? Formula::call("cbrt", {in[1]}) : raised(in[1], inverse(in[0]));
    case AST_FUNCTION_LOG:
      expect(1, 2);
      if (in.size() == 1 || in[0].text == "10") return Formula::call("log10", {in.back()});
      return Formula::call("log", {in[1]}) / Formula::call("log", {in[0]});
    case AST_FUNCTION_FACTORIAL:
      expect(1, 1);
      return Formula::call(context_.factorial(), in);
    case AST_FUNCTION_MIN:
    case AST_FUNCTION_MAX:
      expect(1, SIZE_MAX);
      return fold(in, 0, [&](const Formula& a, const Formula& b) {
        return Formula::call(type == AST_FUNCTION_MIN ? "min" : "max", {a, b});
      });
    case AST_FUNCTION_QUOTIENT:
      expect(2, 2);
      return quotient(in[0], in[1]);
    case AST_FUNCTION_REM:
      expect(2, 2);
      return in[0] - in[1] * quotient(in[0], in[1]);
    case AST_LOGICAL_AND:
      return truth_of(fold(in, 1, both));
    case AST_LOGICAL_OR:
      return truth_of(fold(in, 0, either));
    case AST_LOGICAL_XOR:
      return truth_of(fold(in, 0, [](const Formula& a, const Formula& b) {
        return Formula::infix(truth_of(a), "!=", Formula::comparison, truth_of(b));
      }));
    case AST_LOGICAL_NOT:
      expect(1, 1);
      return negation(in[0]);
    case AST_LOGICAL_IMPLIES:
      expect(2, 2);
      return either(negation(in[0]), in[1]);
    case AST_FUNCTION_PIECEWISE: {
      Formula result = in.size() % 2 == 1 ? in.back() : Formula::number(NAN);
      for (size_t k = in.size() / 2; k-- > 0;)
        result = shallow(Formula::call("if", {in[2 * k + 1], in[2 * k], result}));
      return result;
    }
    case AST_FUNCTION_RATE_OF:
      return rate_of(in);
    case AST_FUNCTION:
      return of_call(name_of(node), in);
    case AST_FUNCTION_DELAY:
      throw Refusal{
          "delay() makes this a delay differential equation, which genlin does not solve"};
    default:
      throw Refusal{"the MathML operation '" + name_of(node) + "' is not part of SBML's core"};
  }
}

}  // namespace genlin::sbml
