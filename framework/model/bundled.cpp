// The part of a bundled problem's plugin that is the same for every model; generate.cpp writes the
// rest. The table is an Instance, as for a model from a file, but its routines are compiled
// already.

#include <genlin/abi.h>

#include <algorithm>
#include <genlin/detail/instance.hpp>
#include <genlin/kit/simd.hpp>
#include <utility>
#include <vector>

#include "model/instance.hpp"

namespace genlin::model {
namespace {

/// The model's parameters are the component's options.
class BundledModel {
 public:
  BundledModel(const char* text, const char* summary, const char* const* help,
               void* const* routines)
      : text_(text), program_(read_model(Json::parse(text))), routines_(routines) {
    const Model& model = program_.model;
    for (const auto& [name, value] : model.parameters) {
      genlin_option& option = options_.emplace_back();
      option.size = sizeof(genlin_option);
      option.name = name.c_str();
      option.help = *help++;
      option.default_number = value;
    }
    component_ = {.size = sizeof(genlin_component),
                  .interface_id = GENLIN_PROBLEM_ID,
                  .name = model.name.c_str(),
                  .summary = summary,
                  .create = [](const genlin_setup* host) { return the_one->create(*host); },
                  .destroy = destroy,
                  .option_count = static_cast<int32_t>(options_.size()),
                  .options = options_.data(),
                  .source = model.source.c_str(),
                  .flags = 0};
    the_one = this;
  }

  const genlin_plugin* plugin() const { return &plugin_; }

 private:
  Json file_with(const std::vector<double>& values) const {
    Json file = Json::parse(text_);
    for (size_t k = 0; k < values.size(); ++k) {
      if (values[k] != options_[k].default_number) file["parameters"][options_[k].name] = values[k];
    }
    return file;
  }

  const void* create(const genlin_setup& host) const {
    try {
      Program program = program_;
      std::vector<double> values;
      values.reserve(options_.size());
      for (const genlin_option& option : options_) {
        values.push_back(host.option(host.host, option.name)->number);
      }
      std::vector<double> followed = values;
      if (!program.model.derived_parameters.empty()) {
        const Model changed = read_model(file_with(values));
        for (size_t k = 0; k < values.size(); ++k) followed[k] = changed.parameters[k].second;
      }
      program.model.graph.set_parameters(followed);
      Native native;
      std::copy_n(routines_, routine_count, native.functions.begin());
      return static_cast<const genlin_problem*>(new Instance(
          std::move(program), std::move(native), [this, values] { return file_with(values); }));
    } catch (...) {
      detail::report_exception(host);
      return nullptr;
    }
  }

  static void destroy(const void* table) {
    delete static_cast<const Instance*>(static_cast<const genlin_problem*>(table));
  }

  /// Of this library. `create` has no argument that could carry it.
  static inline const BundledModel* the_one = nullptr;

  const char* text_;
  Program program_;
  void* const* routines_;
  std::vector<genlin_option> options_;
  genlin_component component_{};
  const genlin_component* components_ = &component_;
  genlin_plugin plugin_{GENLIN_ABI_VERSION, sizeof(genlin_plugin), 1, &components_};
};

}  // namespace

extern "C" const genlin_plugin* genlin_bundled_model(const char* text, const char* summary,
                                                     const char* const* help, void* const* plain,
                                                     void* const* fused) {
  static const BundledModel model(text, summary, help, kit::has_wide_simd() ? fused : plain);
  return model.plugin();
}

}  // namespace genlin::model
