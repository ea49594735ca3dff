#include "runtime/catalogue/catalogue.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <genlin/error.hpp>
#include <set>
#include <sstream>
#include <tuple>

#include "analysis/tableau_file.hpp"
#include "runtime/catalogue/elf_check.hpp"
#include "runtime/catalogue/process.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds probe_limit{10};
constexpr size_t most_tableaux_kept = 256;

Json probe(const fs::path& library) {
  const ProcessOutcome outcome =
      ask_process({installed_plugins() / "genlin-probe", library}, probe_limit);
  if (!outcome.accident.empty()) throw InputError("loading the library " + outcome.accident);
  if (outcome.answer.empty()) throw InputError("loading the library ended the process");
  if (outcome.exit_code != 0) throw InputError(outcome.answer);
  return Json::parse(outcome.answer);
}

std::vector<Entry> entries_in(const Json& manifest, const fs::path& library) {
  std::vector<Entry> entries;
  for (const Json& component : manifest.at("components").items()) {
    entries.push_back({component.at("kind").string(), component.at("name").string(),
                       component.at("summary").string(), library,
                       component.at("needs_definition").boolean(), Json()});
  }
  return entries;
}

std::string text_or(const Json& object, const char* key, const std::string& fallback) {
  const Json* value = object.find(key);
  return value != nullptr && value->is_string() ? value->string() : fallback;
}

bool is_json(const fs::path& file) { return canonical_name(file.extension().string()) == ".json"; }

bool is_project(const fs::path& folder) { return fs::exists(folder / "CMakeLists.txt"); }

void append_files(const fs::path& folder, std::vector<fs::path>& files) {
  const auto first = static_cast<ptrdiff_t>(files.size());
  for (const fs::directory_entry& file : fs::directory_iterator(folder)) {
    if (file.path().extension() != ".so" && !is_json(file)) continue;
    std::error_code error;  // a dangling link is kept, to be reported
    if (file.is_regular_file(error) || error) files.push_back(file.path());
  }
  std::sort(files.begin() + first, files.end());
}

std::string why_nothing_in(const fs::path& place) {
  if (!fs::is_directory(place))
    return "neither a tableau, which has 'A', nor a model's 'equations'";
  const std::string folder = place.string();
  if (!is_project(place)) return "holds no plugin, tableau or model; subfolders are not searched";
  return "a project with nothing built; give the folder of its .so file, or run: cmake -S " +
         folder + " -B " + folder + "/build && cmake --build " + folder + "/build";
}

}  // namespace

std::vector<fs::path> plugin_files(const fs::path& place) {
  const fs::path path = fs::canonical(place);
  if (!fs::is_directory(path)) return {path};
  std::vector<fs::path> files;
  append_files(path, files);
  if (is_project(path) && fs::is_directory(path / "build")) append_files(path / "build", files);
  return files;
}

const std::vector<std::string>& component_kinds() {
  static const std::vector<std::string> kinds{"problem", "method",     "starter",      "nonlinear",
                                              "linear",  "controller", "construction", "reader"};
  return kinds;
}

fs::path installed_plugins() {
  static const fs::path folder = [] {
    Dl_info self{};
    dladdr(&probe_limit, &self);
    return fs::weakly_canonical(fs::absolute(self.dli_fname)).parent_path() / "genlin";
  }();
  return folder;
}

Catalogue::Catalogue(const std::vector<fs::path>& folders, bool verify) : verify_(verify) {
  std::vector<fs::path> places;
  for (const fs::path& folder : folders) {
    if (!fs::exists(folder))
      throw InputError("the plugin folder " + folder.string() + " does not exist");
    places.push_back(folder);
  }
  const char* variable = std::getenv("GENLIN_PLUGIN_PATH");
  std::istringstream list(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) places.emplace_back(folder);  // an empty entry never means "."
  }
  places.push_back(installed_plugins());

  std::set<fs::path> seen;
  for (const fs::path& place : places) {
    std::error_code error;
    const fs::path folder = fs::canonical(place, error);
    if (error) {
      faults_.push_back({place, "cannot be searched: " + error.message()});
    } else if (seen.insert(folder).second) {
      search(folder);
    }
  }
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.kind, a.name, a.needs_definition) <
           std::tie(b.kind, b.name, b.needs_definition);
  });
}

void Catalogue::search(const fs::path& place) {
  const auto findings = [&] {
    return entries_.size() + faults_.size() + unavailable_.size() + passed_over_.size();
  };
  const size_t before = findings();
  try {
    for (const fs::path& file : plugin_files(place)) add_file(file);
    if (findings() == before) faults_.push_back({place, why_nothing_in(place)});
  } catch (const fs::filesystem_error& error) {
    faults_.push_back({place, "cannot be searched: " + error.code().message()});
  }
}

void Catalogue::add_file(const fs::path& file) {
  try {
    is_json(file) ? add_definition(file) : add_library(file);
  } catch (const std::exception& error) {
    faults_.push_back({file, error.what()});
  }
}

void Catalogue::add_library(const fs::path& file) {
  std::vector<Entry> offered;
  std::string build_id;
  try {
    if (const fs::path beside = file.string() + ".manifest"; fs::exists(beside)) {
      const Json manifest = Json::read(beside);
      build_id = text_or(manifest, "build_id", "");
      offered = entries_in(manifest, file);
    }
  } catch (const InputError&) {
    // A broken manifest is as good as none.
  }
  try {
    const bool is_current = check_elf(file) == build_id && !offered.empty();
    if (verify_ || !is_current) offered = entries_in(probe(file), file);
  } catch (const InputError&) {
    passed_over_.insert(passed_over_.end(), offered.begin(), offered.end());
    throw;
  }
  for (Entry& entry : offered) add(std::move(entry));
}

void Catalogue::add_definition(const fs::path& file) {
  Json content = Json::read(file);
  const std::string name = canonical_name(text_or(content, "name", file.stem()));
  if (const Json* reason = content.find("unavailable")) {
    unavailable_.emplace(name, reason->string());
    return;
  }
  const bool is_model = content.find("equations") != nullptr;
  if (!is_model && !is_tableau(content)) return;  // some other JSON file
  if (verify_ && !is_model) read_tableau(content);
  const std::string summary = text_or(content, "note", text_or(content, "source", ""));
  add({is_model ? "problem" : "method", name, summary, file, false, std::move(content)});
}

void Catalogue::add(Entry entry) {
  if (const Entry* first = find(entry.kind, entry.name, entry.needs_definition)) {
    if (first->file != entry.file) {
      faults_.push_back({entry.file, "the " + entry.kind + " '" + entry.name +
                                         "' is a duplicate name; it is taken from " +
                                         first->file.string()});
    }
    passed_over_.push_back(std::move(entry));
  } else {
    entries_.push_back(std::move(entry));
  }
}

std::vector<std::string> Catalogue::names(const std::string& kind) const {
  std::vector<std::string> found;
  for (const Entry& entry : entries_) {
    if (entry.kind == kind && !entry.needs_definition) found.push_back(entry.name);
  }
  return found;
}

const Entry* Catalogue::find(const std::string& kind, const std::string& name,
                             bool needs_definition) const {
  const std::string wanted = canonical_name(name);
  for (const Entry& entry : entries_) {
    if (entry.name == wanted && entry.kind == kind && entry.needs_definition == needs_definition) {
      return &entry;
    }
  }
  return nullptr;
}

const Entry& Catalogue::require(const std::string& kind, const Json& name,
                                bool needs_definition) const {
  if (const Entry* entry = find(kind, name.string(), needs_definition)) return *entry;
  if (const auto known = unavailable_.find(canonical_name(name.string()));
      kind == "method" && known != unavailable_.end()) {
    name.refuse("'" + known->first + "' is not available: " + known->second);
  }
  std::vector<std::string> choices;
  for (const Entry& entry : entries_) {
    if (entry.kind == kind && entry.needs_definition == needs_definition)
      choices.push_back(entry.name);
  }
  const bool is_solver = kind == "linear" || kind == "nonlinear";
  const std::string what = needs_definition && kind == "method" ? "family"
                           : is_solver                          ? kind + " solver"
                                                                : kind;
  std::string message = unknown_name(what, name.string(), choices);
  for (const Fault& fault : faults_)
    message += "\n  not used: " + fault.file.string() + ": " + fault.reason;
  name.refuse(message);
}

std::string Catalogue::shadowing(const std::string& kind, const std::string& name,
                                 bool needs_definition) const {
  const Entry* taken = passed_over_.empty() ? nullptr : find(kind, name, needs_definition);
  if (taken == nullptr) return "";
  std::vector<std::string> others;
  for (const Entry& other : passed_over_) {
    if (other.kind == kind && other.name == taken->name &&
        other.needs_definition == needs_definition && other.file != taken->file) {
      others.push_back(other.file.string());
    }
  }
  if (others.empty()) return "";
  return "the " + kind + " '" + taken->name + "' is taken from " + taken->file.string() +
         ", and not from " + join(others, " or ") + "; genlin list says why";
}

std::shared_ptr<const CheckedTableau> Catalogue::tableau(const Json& definition) const {
  const std::string content = definition.dump();
  const std::lock_guard lock(mutex_);
  if (const auto known = tableaux_.find(content); known != tableaux_.end()) return known->second;
  auto checked = std::make_shared<CheckedTableau>();
  checked->tableau = read_tableau(definition);
  checked->view = checked->tableau.view();
  checked->warnings = soundness_warnings(checked->tableau);
  if (tableaux_.size() >= most_tableaux_kept) tableaux_.clear();
  return tableaux_[content] = checked;
}

}  // namespace genlin
