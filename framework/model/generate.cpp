// Writes a model file and its routines as C99. Linked with bundled.cpp, that is a problem plugin.
//
//   genlin_model_to_c MODEL OUTPUT SUMMARY [PARAMETER HELP]...

#include <fstream>
#include <genlin/error.hpp>
#include <iostream>
#include <map>

#include "model/c_source.hpp"
#include "model/program.hpp"
#include "text/table_files.hpp"

namespace genlin::model {
namespace {

using std::string;
using std::to_string;

string c_string(const string& text) {
  string literal = "\"";
  for (const unsigned char byte : text) {
    if (byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\' && byte != '?') {
      literal += static_cast<char>(byte);
    } else {
      literal += "\\" + to_string(byte / 64) + to_string(byte / 8 % 8) + to_string(byte % 8);
    }
  }
  return literal + "\"";
}

/// The routines, and the list `<variant>` of them.
string c_routines(const Program& program, const string& variant, const string& attribute) {
  string text;
  string list;
  for (size_t r = 0; r < routine_count; ++r) {
    const Code& code = program.routines[r];
    const string name = variant + "_" + routine_names[r];
    list += code.outputs.empty() ? "0, " : "(void*)" + name + ", ";
    if (code.outputs.empty()) continue;
    const bool directed = is_directed(static_cast<Routine>(r));
    text += attribute + "static " + c_signature(name, directed) + c_straight_body(code);
  }
  return text + "static void* const " + variant + "[] = {" + list + "};\n";
}

/// Each routine is there twice: one binary runs on any x86-64, and fuses products where it can.
string c_plugin(Json file, const string& summary, std::map<string, string> help) {
  read_table_files(file);
  const Program program(read_model(file));
  string text = "/* Generated from a model file. */\n#include <genlin/abi.h>\n" + c_prelude() +
                c_routines(program, "plain", "") +
                "#ifdef __x86_64__\n#undef FMA\n#define FMA fma\n" +
                c_routines(program, "fused", "__attribute__((target(\"avx2,fma\"))) ") +
                "#else\n#define fused plain\n#endif\nstatic const char* const help[] = {";
  for (const auto& parameter : program.model.parameters) {
    help.emplace(parameter.first, "A parameter of the equations");
    text += c_string(help[parameter.first]) + ", ";
  }
  return text +
         "0};\n"
         "const genlin_plugin* genlin_bundled_model(const char*, const char*, const char* const*,\n"
         "                                          void* const*, void* const*);\n"
         "const genlin_plugin* genlin_plugin_entry(void) {\n"
         "  return genlin_bundled_model(" +
         c_string(file.dump()) + ", " + c_string(summary) + ", help, plain, fused);\n}\n";
}

}  // namespace
}  // namespace genlin::model

int main(int count, char** arguments) {
  try {
    if (count < 4 || count % 2 != 0) {
      throw genlin::InputError("usage: genlin_model_to_c MODEL OUTPUT SUMMARY [PARAMETER HELP]...");
    }
    std::map<std::string, std::string> help;
    for (int i = 4; i < count; i += 2) help[arguments[i]] = arguments[i + 1];
    const std::string source =
        genlin::model::c_plugin(genlin::Json::read(arguments[1]), arguments[3], std::move(help));
    if (std::ofstream(arguments[2]) << source << std::flush) return 0;
    std::cerr << "cannot write " << arguments[2] << "\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
  }
  return 1;
}
