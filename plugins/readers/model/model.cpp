// The problem component that reads a model. It fills the C table itself, rather than through
// genlin::Problem, so that a solver calls the compiled equations directly.

#include <genlin/abi.h>

#include <cstring>
#include <genlin/detail/instance.hpp>
#include <genlin/setup.hpp>
#include <memory>
#include <mutex>
#include <optional>
#include <system_error>

#include "jit/jit.hpp"
#include "model/instance.hpp"

namespace genlin::model {
namespace {

/// An instance, and the text that it was made from if it is worth keeping.
struct Made : Instance {
  using Instance::Instance;
  std::string definition;
};

/// The last small compiled model that a run has finished with. A study of methods or tolerances
/// runs one model many times, and reading it again would take longer than solving it.
class Spare {
 public:
  static constexpr size_t largest_definition = 1 << 16;

  static std::unique_ptr<Made> take(std::string_view definition) {
    const std::lock_guard lock(shared().mutex_);
    std::unique_ptr<Made>& kept = shared().kept_;
    return kept && kept->definition == definition ? std::move(kept) : nullptr;
  }
  static void offer(std::unique_ptr<Made> instance) {
    if (instance->definition.empty()) return;
    instance->reset();
    const std::lock_guard lock(shared().mutex_);
    shared().kept_.swap(instance);
  }

 private:
  static Spare& shared() {
    static Spare& spare = *new Spare;  // never destroyed: runs may end while the process exits
    return spare;
  }

  std::mutex mutex_;
  std::unique_ptr<Made> kept_;
};

std::optional<Native> compiled(const Program& program, const Setup& setup) {
  if (!jit::is_wanted()) return std::nullopt;
  try {
    return jit::compile(program);
  } catch (const std::system_error& cause) {
    setup.report(GENLIN_NOTE,
                 std::string(cause.what()) + ", so the model is interpreted, which is slower");
    return std::nullopt;
  }
}

const void* create(const genlin_setup* host) {
  try {
    const Setup setup(*host);
    if (host->definition == nullptr) throw InputError("needs a model: give its file");
    if (auto spare = jit::is_wanted() ? Spare::take(host->definition) : nullptr) {
      return static_cast<const genlin_problem*>(spare.release());
    }
    Program program(read_model(Json::parse(host->definition)));
    const bool has_jacobian = !program[Routine::jacobian].outputs.empty();
    if (!has_jacobian) {
      setup.report(GENLIN_NOTE,
                   "the model's Jacobian is too dense to derive, so differences stand in for it; "
                   "make a sum that many equations share an algebraic state, or use gmres");
    }
    for (const std::string& note : program.model.notes) setup.report(GENLIN_NOTE, note);
    std::optional<Native> native = compiled(program, setup);
    // One that came with a note must give it again.
    const bool is_plain = native.has_value() && has_jacobian && program.model.notes.empty();
    auto made = std::make_unique<Made>(
        std::move(program), native ? std::move(*native) : Native(),
        [text = std::string(host->definition)] { return Json::parse(text); });
    if (is_plain && std::strlen(host->definition) <= Spare::largest_definition) {
      made->definition = host->definition;
    }
    return static_cast<const genlin_problem*>(made.release());
  } catch (...) {
    detail::report_exception(*host);
    return nullptr;
  }
}

void destroy(const void* table) {
  const auto* made = static_cast<const Made*>(static_cast<const genlin_problem*>(table));
  Spare::offer(std::unique_ptr<Made>(const_cast<Made*>(made)));
}

constexpr genlin_component component{
    .size = sizeof(genlin_component),
    .interface_id = GENLIN_PROBLEM_ID,
    .name = "model",
    .summary = "Equations from a file, compiled to native code with their exact derivatives",
    .create = create,
    .destroy = destroy,
    .option_count = 0,
    .options = nullptr,
    .source = nullptr,
    .flags = GENLIN_NEEDS_DEFINITION};
constexpr const genlin_component* components = &component;
constexpr genlin_plugin plugin{GENLIN_ABI_VERSION, sizeof(genlin_plugin), 1, &components};

}  // namespace
}  // namespace genlin::model

extern "C" const genlin_plugin* genlin_plugin_entry() { return &genlin::model::plugin; }
