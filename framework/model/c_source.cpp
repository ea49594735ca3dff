#include "model/c_source.hpp"

#include <array>

namespace genlin::model {
namespace {

/// `$0` to `$2` are the operands.
const char* c_pattern(Op op) {
  // clang-format off
  switch (op) {
    case Op::negate: return "-$0";
    case Op::exp: return "exp($0)";
    case Op::log: return "log($0)";
    case Op::log10: return "log10($0)";
    case Op::sqrt: return "sqrt($0)";
    case Op::cbrt: return "cbrt($0)";
    case Op::sin: return "sin($0)";
    case Op::cos: return "cos($0)";
    case Op::tan: return "tan($0)";
    case Op::asin: return "asin($0)";
    case Op::acos: return "acos($0)";
    case Op::atan: return "atan($0)";
    case Op::sinh: return "sinh($0)";
    case Op::cosh: return "cosh($0)";
    case Op::tanh: return "tanh($0)";
    case Op::asinh: return "asinh($0)";
    case Op::acosh: return "acosh($0)";
    case Op::atanh: return "atanh($0)";
    case Op::expm1: return "expm1($0)";
    case Op::log1p: return "log1p($0)";
    case Op::exprel: return "$0 == 0 ? 1 : expm1($0) / $0";
    case Op::erf: return "erf($0)";
    case Op::fetch: return "d[(long)$0]";
    case Op::locate: return "knots_up_to($0, d + (long)$1)";
    case Op::atan2: return "atan2($0, $1)";
    case Op::abs: return "fabs($0)";
    case Op::sign: return "$0 > 0 ? 1 : $0 < 0 ? -1 : $0";
    case Op::floor: return "floor($0)";
    case Op::add: return "$0 + $1";
    case Op::subtract: return "$0 - $1";
    case Op::multiply: return "$0 * $1";
    case Op::divide: return "$0 / $1";
    case Op::power: return "pow($0, $1)";
    case Op::min: return "$0 < $1 || $0 != $0 ? $0 : $1";
    case Op::max: return "$0 > $1 || $0 != $0 ? $0 : $1";
    case Op::less: return "$0 < $1";
    case Op::less_equal: return "$0 <= $1";
    case Op::equal: return "$0 == $1";
    case Op::unequal: return "$0 != $1";
    case Op::both: return "$0 != 0 && $1 != 0";
    case Op::either: return "$0 != 0 || $1 != 0";
    case Op::select: return "$0 != 0 ? $1 : $2";
    case Op::multiply_add: return "FMA($0, $1, $2)";
    case Op::multiply_subtract: return "FMA($0, $1, -$2)";
    case Op::subtract_product: return "FMA(-$0, $1, $2)";
    default: return "$0";
  }
  // clang-format on
}

std::string c_expression(Op op, const std::array<std::string, 3>& in) {
  std::string text;
  for (const char* letter = c_pattern(op); *letter != '\0'; ++letter) {
    if (*letter == '$') {
      text += in[*++letter - '0'];
    } else {
      text += *letter;
    }
  }
  return text;
}

std::string c_operand(const Operand& in) {
  const std::string index = std::to_string(in.index);
  if (in.source == Operand::time) return "t";
  if (in.source == Operand::result) return "r" + index;
  constexpr std::array arrays{"t", "y", "v", "c"};
  return arrays[in.source] + ("[" + index + "]");
}

}  // namespace

std::string c_prelude() {
  // Declared here, since <math.h> takes longer to read than a small model to compile.
  return "double exp(double), log(double), log10(double), sqrt(double), pow(double, double),\n"
         "    sin(double), cos(double), tan(double), asin(double), acos(double), atan(double),\n"
         "    sinh(double), cosh(double), tanh(double), fabs(double), floor(double),\n"
         "    asinh(double), acosh(double), atanh(double), expm1(double), log1p(double),\n"
         "    erf(double), atan2(double, double), cbrt(double), fma(double, double, double);\n"
         "struct frame { const double* constants; double* work; const double* data; };\n"
         "__attribute__((unused)) static double knots_up_to(double x, const double* knots) {\n"
         "  long low = 0, high = (long)*knots;\n"
         "  while (low < high) {\n"
         "    const long middle = (low + high + 1) / 2;\n"
         "    if (knots[middle] <= x) low = middle; else high = middle - 1;\n"
         "  }\n"
         "  return (double)low;\n"
         "}\n"
         "#if defined(__FP_FAST_FMA) || defined(__FMA__)\n"
         "#define FMA(a, b, c) fma(a, b, c)\n"
         "#else\n"
         "#define FMA(a, b, c) ((a) * (b) + (c))\n"
         "#endif\n";
}

std::string c_signature(const std::string& name, bool directed) {
  return "int " + name + "(void* self, double t, const double* restrict y, " +
         (directed ? "const double* restrict v, " : "") + "double* restrict out)";
}

std::string c_straight_body(const Code& code) {
  std::string text =
      " {\n  const struct frame* frame = self;\n"
      "  const double *c = frame->constants, *d = frame->data;\n";
  for (size_t i = 0; i < code.instructions.size(); ++i) {
    const auto& [op, in] = code.instructions[i];
    text += "  const double r" + std::to_string(i) + " = " +
            c_expression(op, {c_operand(in[0]), c_operand(in[1]), c_operand(in[2])}) + ";\n";
  }
  for (size_t i = 0; i < code.outputs.size(); ++i) {
    text += "  out[" + std::to_string(i) + "] = " + c_operand(code.outputs[i]) + ";\n";
  }
  return text + "  return 0;\n}\n";
}

}  // namespace genlin::model
