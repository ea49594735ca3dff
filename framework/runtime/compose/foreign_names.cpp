#include <algorithm>
#include <fstream>

#include "runtime/compose/foreign_model.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

std::filesystem::path unpacked_name(const std::filesystem::path& file) {
  const std::string extension = canonical_name(file.extension().string());
  return extension == ".gz" || extension == ".bz2" || extension == ".zip" ? file.stem()
                                                                          : file.filename();
}

}  // namespace

bool is_named_as_sbml(const std::filesystem::path& file) {
  const std::string extension = canonical_name(unpacked_name(file).extension().string());
  return extension == ".xml" || extension == ".sbml";
}

bool is_sbml(const std::filesystem::path& file) {
  if (is_named_as_sbml(file)) return true;
  // A pipe can be read only once.
  if (std::error_code ignored; !is_regular_file(file, ignored)) return false;
  std::string start(1024, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase(start, '\0');
  return start.find("<sbml") < start.find('{') ||
         (unpacked_name(file) != file.filename() && !unpacked_name(file).has_extension());
}

std::string stem_of(const std::filesystem::path& file) { return unpacked_name(file).stem(); }

}  // namespace genlin
