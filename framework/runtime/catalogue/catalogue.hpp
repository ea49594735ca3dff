#pragma once

#include <genlin/abi.h>

#include <filesystem>
#include <genlin/json.hpp>
#include <genlin/tableau.hpp>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace genlin {

/// problem, method, starter, nonlinear, linear, controller, construction and reader.
const std::vector<std::string>& component_kinds();

/// A name that can be used in a recipe.
struct Entry {
  std::string kind;
  std::string name;
  std::string summary;
  std::filesystem::path file;
  /// A family or the model reader, which is reached through a tableau or a model.
  bool needs_definition = false;
  /// The content of a tableau or model file; null for a component of a library.
  Json definition;
};

/// A file that gives nothing, or less than it offers, and why.
struct Fault {
  std::filesystem::path file;
  std::string reason;
};

/// A tableau with what has been derived from it.
struct CheckedTableau {
  Tableau tableau;
  genlin_tableau view;
  std::vector<std::string> warnings;
};

/// What is installed. Finding names loads no code. Safe to share between threads.
class Catalogue {
 public:
  /// Searches `folders`, then GENLIN_PLUGIN_PATH, then the installed plugins. The first of a name
  /// wins.
  /// With `verify`, no manifest is trusted and every library is loaded in a child process.
  explicit Catalogue(const std::vector<std::filesystem::path>& folders = {}, bool verify = false);

  /// By kind, then name.
  const std::vector<Entry>& entries() const { return entries_; }
  const std::vector<Fault>& faults() const { return faults_; }
  /// The names that a recipe can give for this kind: no families.
  std::vector<std::string> names(const std::string& kind) const;

  const Entry* find(const std::string& kind, const std::string& name,
                    bool needs_definition = false) const;
  /// Refuses an unknown name with the nearest one, and with the files that did not load.
  const Entry& require(const std::string& kind, const Json& name,
                       bool needs_definition = false) const;

  /// What a run that takes this name from an installed file must say: that another file offers the
  /// name too. Empty if none does.
  std::string shadowing(const std::string& kind, const std::string& name,
                        bool needs_definition = false) const;

  /// Reads and checks a tableau, once for each content.
  std::shared_ptr<const CheckedTableau> tableau(const Json& definition) const;

 private:
  void search(const std::filesystem::path& place);
  void add_file(const std::filesystem::path& file);
  void add_library(const std::filesystem::path& file);
  void add_definition(const std::filesystem::path& file);
  void add(Entry entry);

  bool verify_;
  std::vector<Entry> entries_;
  std::vector<Fault> faults_;
  std::vector<Entry> passed_over_;  // hidden by an earlier file, or in a broken one
  std::map<std::string, std::string> unavailable_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, std::shared_ptr<const CheckedTableau>> tableaux_;
};

/// The libraries and JSON files that a search of `place` reads: the file itself, or those directly
/// in the folder, and in its `build` if it is a CMake project.
std::vector<std::filesystem::path> plugin_files(const std::filesystem::path& place);

/// The folder of the bundled plugins, found from where this library is.
std::filesystem::path installed_plugins();

}  // namespace genlin
