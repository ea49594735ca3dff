#include "model/c_loops.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "model/c_source.hpp"

namespace genlin::model {
namespace {

using std::string;
using std::to_string;

/// Larger statements would seldom be alike, and smaller ones pass more values through memory.
constexpr int most_statement_operations = 16;
constexpr size_t shortest_loop = 4;
constexpr size_t part_size = 200;
/// So much text, mostly tables of indices, takes as long to compile as one operation.
constexpr size_t bytes_per_operation = 500;

/// A tree of operations that stores one value.
struct Statement {
  /// In postfix order, two bytes a node: an operation, or a leaf and its source; then the target.
  string shape;
  std::vector<int32_t> indices;  ///< of each leaf, then of the target
  int level = 0;                 ///< it reads only what lower levels have stored
};
enum Tag : char { operation, leaf, to_work, to_output };

/// Statements of one level and shape.
struct Group {
  int level = 0;
  string shape;
  size_t count = 0;
  std::vector<std::vector<int32_t>> columns;  ///< for each index of the shape, its values

  bool is_loop() const { return count >= shortest_loop; }
  size_t statement_size() const { return shape.size() / 2 - columns.size() + 1; }
  size_t size() const { return statement_size() * (is_loop() ? 1 : count); }
};

/// Cuts a code into statements, at shared values and where a tree grows too large, and groups them.
class Grouping {
 public:
  explicit Grouping(const Code& code) : code_(code), stored_(code.instructions.size()) {
    const std::vector<int> uses = count_uses();
    std::vector<int> sizes(uses.size(), 1);
    for (int32_t i = 0; i < static_cast<int32_t>(uses.size()); ++i) {
      for (const Operand& in : code.instructions[i].in) {
        if (is_inlined(in)) sizes[i] += sizes[in.index];
      }
      if (uses[i] == 1 && sizes[i] < most_statement_operations) continue;
      const int level = add({Operand::result, i}, to_work, work_size);
      stored_[i] = {work_size++, level};
    }
    for (size_t k = 0; k < code.outputs.size(); ++k) add(code.outputs[k], to_output, k);
    std::stable_sort(groups.begin(), groups.end(),
                     [](const Group& a, const Group& b) { return a.level < b.level; });
  }

  std::vector<Group> groups;
  int32_t work_size = 0;

 private:
  struct Stored {
    int32_t slot = -1;
    int level = 0;
  };

  std::vector<int> count_uses() const {
    std::vector<int> uses(code_.instructions.size());
    const auto count = [&](const Operand& in) {
      if (in.source == Operand::result) ++uses[in.index];
    };
    for (const Instruction& instruction : code_.instructions) {
      std::for_each(instruction.in.begin(), instruction.in.end(), count);
    }
    std::for_each(code_.outputs.begin(), code_.outputs.end(), count);
    return uses;
  }

  bool is_inlined(const Operand& in) const {
    return in.source == Operand::result && stored_[in.index].slot < 0;
  }

  void describe(const Operand& value, Statement& statement) const {
    if (is_inlined(value)) {
      const Instruction& instruction = code_.instructions[value.index];
      for (int k = 0; k < arity(instruction.op); ++k) describe(instruction.in[k], statement);
      statement.shape += {operation, static_cast<char>(instruction.op)};
      return;
    }
    const bool in_work = value.source == Operand::result;
    statement.shape += {leaf, static_cast<char>(value.source)};
    statement.indices.push_back(in_work ? stored_[value.index].slot : value.index);
    if (in_work) statement.level = std::max(statement.level, stored_[value.index].level + 1);
  }

  /// Returns the statement's level.
  int add(const Operand& value, Tag target, int32_t index) {
    Statement statement;
    describe(value, statement);
    statement.shape += {target, '\0'};
    statement.indices.push_back(index);

    const auto [found, is_new] =
        positions_.try_emplace(statement.shape + to_string(statement.level), groups.size());
    if (is_new) groups.push_back({statement.level, statement.shape, 0, {}});
    Group& group = groups[found->second];
    group.columns.resize(statement.indices.size());
    for (size_t k = 0; k < group.columns.size(); ++k) {
      group.columns[k].push_back(statement.indices[k]);
    }
    ++group.count;
    return statement.level;
  }

  const Code& code_;
  std::vector<Stored> stored_;
  std::unordered_map<string, size_t> positions_;
};

/// A block that computes and stores one statement.
string c_block(const string& shape, const std::vector<string>& indices) {
  string text = "{";
  std::vector<string> stack;
  auto index = indices.begin();
  for (size_t i = 0; i + 2 < shape.size(); i += 2) {
    if (shape[i] == leaf) {
      const auto source = static_cast<Operand::Source>(shape[i + 1]);
      stack.push_back(c_array(source) + (source == Operand::time ? "" : "[" + *index + "]"));
      ++index;
      continue;
    }
    const auto op = static_cast<Op>(shape[i + 1]);
    std::array<string, 3> in;
    for (int k = arity(op) - 1; k >= 0; --k, stack.pop_back()) in[k] = std::move(stack.back());
    stack.push_back("r" + to_string(i / 2));
    text += " const double " + stack.back() + " = " + c_expression(op, in) + ";";
  }
  const char* target = shape[shape.size() - 2] == to_work ? " w[" : " out[";
  return text + target + *index + "] = " + stack.back() + "; }\n";
}

class Writer {
 public:
  explicit Writer(const string& name) : name_(name) {}

  void write(const Group& group) {
    std::vector<string> indices(group.columns.size());
    for (size_t row = 0; row < (group.is_loop() ? 1 : group.count); ++row) {
      for (size_t k = 0; k < indices.size(); ++k) {
        const std::vector<int32_t>& column = group.columns[k];
        indices[k] = to_string(column[row]) + (group.is_loop() ? offset_in_loop(column) : "");
      }
      if (group.is_loop()) part_ += "  for (long i = 0; i < " + to_string(group.count) + "; ++i)";
      part_ += "  " + c_block(group.shape, indices);
      part_filled_ += group.statement_size();
      if (part_filled_ >= part_size) end_part();
    }
  }

  string finish(bool directed) {
    end_part();
    return text_ + c_signature(name_, directed) + " {\n  const struct frame* frame = self;\n" +
           (directed ? "" : "  const double* v = 0;\n") + calls_ + "  return 0;\n}\n";
  }

 private:
  /// What the loop adds to a column's first index: a stride, or else a table, which the columns
  /// that move in step share.
  string offset_in_loop(std::vector<int32_t> column) {
    const int32_t first = column[0];
    const int32_t stride = column[1] - first;
    bool is_regular = true;
    for (size_t i = 0; i < column.size(); ++i) {
      column[i] -= first;
      is_regular = is_regular && column[i] == stride * static_cast<int64_t>(i);
    }
    if (is_regular) return " + " + to_string(stride) + " * i";

    const auto [found, is_new] =
        tables_.try_emplace(std::move(column), name_ + "_table" + to_string(tables_.size()));
    if (is_new) {
      text_ += "static const int " + found->second + "[] = {";
      for (const int32_t offset : found->first) text_ += to_string(offset) + ",";
      text_ += "};\n";
    }
    return "L + " + found->second + "[i]";
  }

  void end_part() {
    const string name = name_ + "_part" + to_string(parts_++);
    text_ += "__attribute__((noinline)) static void " + name +
             "(double t, const double* restrict y, const double* restrict v,\n"
             "    const double* restrict c, const double* d, double* restrict w, double* restrict "
             "out) {\n" +
             part_ + "}\n";
    calls_ += "  " + name + "(t, y, v, frame->constants, frame->data, frame->work, out);\n";
    part_.clear();
    part_filled_ = 0;
  }

  const string& name_;
  string text_, calls_, part_;
  size_t part_filled_ = 0;
  size_t parts_ = 0;
  std::map<std::vector<int32_t>, string> tables_;
};

}  // namespace

CFunction c_with_loops(const Code& code, const string& name, bool directed, size_t room) {
  const Grouping grouping(code);
  CFunction function;
  function.work_size = grouping.work_size;
  for (const Group& group : grouping.groups) function.size += group.size();
  if (function.size > room) return function;
  Writer writer(name);
  for (const Group& group : grouping.groups) writer.write(group);
  function.text = writer.finish(directed);
  function.size = std::max(function.size, function.text.size() / bytes_per_operation);
  return function;
}

}  // namespace genlin::model
