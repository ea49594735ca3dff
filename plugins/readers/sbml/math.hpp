#pragma once

#include <sbml/Model.h>

#include <map>
#include <string>
#include <vector>

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::sbml {

/// An expression in a model's notation, with no more brackets than it needs.
struct Formula {
  enum Binding { disjunction, conjunction, comparison, sum, product, prefix, power, atom };

  static Formula name(std::string text) { return {std::move(text)}; }
  static Formula number(double value);
  static Formula infix(const Formula& a, const char* symbol, Binding binding, const Formula& b);
  static Formula call(const std::string& function, const std::vector<Formula>& arguments);
  bool is_truth() const { return binding <= comparison; }

  std::string text;
  Binding binding = atom;
  int depth = 1;
  std::string id = {};  ///< in SBML, if it is just that
};

Formula operator+(const Formula& a, const Formula& b);
Formula operator-(const Formula& a, const Formula& b);
Formula operator*(const Formula& a, const Formula& b);
Formula operator/(const Formula& a, const Formula& b);
Formula operator-(const Formula& a);

/// What the names in MathML mean. Each may throw Refusal, to which the line is then added.
class Context {
 public:
  virtual Formula value_of(const std::string& id) = 0;
  virtual Formula rate_of(const std::string& id) = 0;
  virtual Formula time() = 0;
  /// A function of the model that gives the factorial.
  virtual std::string factorial() = 0;
  /// A name for a part that is too long or too deep to stand in its place.
  virtual Formula abbreviate(const Formula& part) = 0;

 protected:
  ~Context() = default;
};

/// Writes MathML as formulas, with the model's functions expanded in place.
class MathWriter {
 public:
  using Locals = std::map<std::string, Formula>;

  MathWriter(const Model& model, Context& context) : model_(model), context_(context) {}

  /// Throws Refusal, with the line of `owner`.
  Formula write(const ASTNode& math, const SBase& owner, const Locals& locals = {});

 private:
  Formula of(const ASTNode& node, const Locals& locals);
  Formula of_leaf(const ASTNode& node, const Locals& locals);
  Formula of_operation(const ASTNode& node, const std::vector<Formula>& in);
  Formula of_call(const std::string& name, const std::vector<Formula>& in);
  Formula rate_of(const std::vector<Formula>& in);
  Formula shallow(Formula formula);

  const Model& model_;
  Context& context_;
  int calls_deep_ = 0;
  int64_t nodes_ = 0;
};

}  // namespace genlin::sbml
