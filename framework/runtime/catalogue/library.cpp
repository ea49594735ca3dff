#include "runtime/catalogue/library.hpp"

#include <genlin/ext/reader.h>

#include <boost/dll/shared_library.hpp>
#include <cfenv>
#include <fstream>
#include <genlin/error.hpp>
#include <map>
#include <mutex>
#include <sstream>

#include "runtime/catalogue/digest.hpp"
#include "runtime/catalogue/elf_check.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

namespace fs = std::filesystem;

constexpr const char* entry_symbol = "genlin_plugin_entry";

struct Loaded {
  boost::dll::shared_library library;
  std::vector<Declaration> declarations;
};

/// A library linked with -ffast-math turns on flush-to-zero for the whole thread as it loads.
class KeepFloatingPointEnvironment {
 public:
  KeepFloatingPointEnvironment() { std::fegetenv(&saved_); }
  ~KeepFloatingPointEnvironment() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

boost::dll::shared_library open(const fs::path& file) {
  try {
    // Lazy binding would let a missing symbol kill the process at its first use.
    return boost::dll::shared_library(file, boost::dll::load_mode::rtld_now);
  } catch (const std::exception& error) {
    // Only the loader's own words are true; Boost's error code misleads.
    std::string cause = error.what();
    if (const size_t mark = cause.find("(dlerror"); mark != std::string::npos) {
      const size_t from = cause.find(": ", mark) + 2;
      cause = cause.substr(from, cause.rfind(')') - from);
    }
    throw InputError("the library does not load: " + cause);
  }
}

/// "method" from "genlin.method/1"; empty for an interface that this version does not know.
std::string kind_of(const std::string& id) {
  for (const char* known :
       {GENLIN_PROBLEM_ID, GENLIN_METHOD_ID, GENLIN_STARTER_ID, GENLIN_NONLINEAR_ID,
        GENLIN_LINEAR_ID, GENLIN_CONTROLLER_ID, GENLIN_CONSTRUCTION_ID, GENLIN_READER_ID}) {
    if (id == known) return id.substr(id.find('.') + 1, id.find('/') - id.find('.') - 1);
  }
  return "";
}

std::vector<genlin_option> options_of(const genlin_component& component) {
  std::vector<genlin_option> options;
  const auto* next = reinterpret_cast<const char*>(component.options);
  for (int i = 0; i < component.option_count; ++i, next += component.options->size) {
    if (next == nullptr || widened<genlin_option>(next).name == nullptr) {
      throw InputError(std::string("an option of '") + component.name + "' has no name or size");
    }
    options.push_back(widened<genlin_option>(next));
  }
  return options;
}

std::vector<Declaration> declarations_of(const genlin_plugin* plugin) {
  if (plugin == nullptr) throw InputError(std::string(entry_symbol) + " returned nothing");
  if (plugin->abi_version == 0 || plugin->abi_version > GENLIN_ABI_VERSION) {
    throw InputError("the plugin is built for ABI version " + std::to_string(plugin->abi_version) +
                     ", and this genlin knows version " + std::to_string(GENLIN_ABI_VERSION) +
                     "; update genlin, or rebuild the plugin against this one");
  }
  std::vector<Declaration> declarations;
  std::string unknown;
  for (int i = 0; i < plugin->component_count; ++i) {
    if (plugin->components == nullptr || plugin->components[i] == nullptr) {
      throw InputError("the plugin lists fewer components than its component_count");
    }
    const auto component = widened<genlin_component>(plugin->components[i]);
    if (component.interface_id == nullptr || component.name == nullptr ||
        component.create == nullptr) {
      throw InputError("a component lacks its size, interface_id, name or create function");
    }
    if (const std::string kind = kind_of(component.interface_id); !kind.empty()) {
      declarations.push_back(
          {kind, canonical_name(component.name), component, options_of(component)});
    } else {
      unknown = component.interface_id;
    }
  }
  if (declarations.empty()) {
    throw InputError(unknown.empty() ? "the plugin offers no component"
                                     : "this genlin does not know the interface " + unknown);
  }
  return declarations;
}

}  // namespace

std::string build_of(const fs::path& file) {
  if (std::string id = check_elf(file); !id.empty()) return id;
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  return Digest().add(content.str()).text();
}

const std::vector<Declaration>& load_library(const fs::path& file) {
  static std::mutex mutex;
  // Never destroyed: unloading would pull the code from under objects that are still alive.
  static auto& loaded = *new std::map<fs::path, Loaded>;
  const std::lock_guard lock(mutex);
  const fs::path path = fs::absolute(file);
  if (const auto known = loaded.find(path); known != loaded.end()) {
    return known->second.declarations;
  }
  const KeepFloatingPointEnvironment keep;
  const std::string build = build_of(path);
  Loaded fresh{open(path), {}};
  if (!fresh.library.has(entry_symbol)) {
    throw InputError(std::string("not a genlin plugin: it does not export ") + entry_symbol);
  }
  fresh.declarations = declarations_of(fresh.library.get<const genlin_plugin*()>(entry_symbol)());
  for (Declaration& declared : fresh.declarations) declared.build = build;
  return loaded.emplace(path, std::move(fresh)).first->second.declarations;
}

Json manifest_of(const fs::path& file) {
  Json components = Json::array();
  for (const Declaration& declared : load_library(file)) {
    const genlin_component& component = declared.component;
    components.push_back(
        Json::object({{"kind", declared.kind},
                      {"name", declared.name},
                      {"summary", component.summary != nullptr ? component.summary : ""},
                      {"needs_definition", (component.flags & GENLIN_NEEDS_DEFINITION) != 0}}));
  }
  return Json::object({{"format", 1}, {"build_id", check_elf(file)}, {"components", components}});
}

}  // namespace genlin
