#include <genlin/ext/reader.h>

#include <genlin/error.hpp>
#include <mutex>

#include "document.hpp"
#include "refusal.hpp"
#include "translate.hpp"
#include "xml.hpp"

namespace genlin::sbml {
namespace {

class Reader : public genlin_reader {
 public:
  Reader() : genlin_reader{sizeof(genlin_reader), this, call} {}

 private:
  static genlin_status call(void* self, const char* path, genlin_translation* translation) {
    Reader& own = *static_cast<Reader*>(self);
    genlin_status status = GENLIN_FAILED;
    try {
      own.translate_file(path);
      status = GENLIN_OK;
    } catch (const Refusal& refusal) {
      own.text_ = refusal.reason;
      translation->line = static_cast<int32_t>(refusal.line);
    } catch (const InputError& error) {
      own.text_ = error.reason();
    } catch (const std::exception& error) {
      own.text_ = error.what();
    }
    translation->text = own.text_.c_str();
    translation->file_count = static_cast<int32_t>(own.file_names_.size());
    translation->files = own.file_names_.data();
    return status;
  }

  /// A study reads one file many times in a row, so the last translation is kept.
  void translate_file(const char* path) {
    static std::mutex mutex;  // libSBML has registries that all share
    static std::string last_xml, last_model;
    files_.clear();
    file_names_.clear();
    const std::string xml = read_xml(path);
    const std::lock_guard lock(mutex);
    text_ = xml == last_xml ? last_model
                            : translate(*read_document(xml, path, files_)->getModel()).dump();
    for (const std::string& file : files_) file_names_.push_back(file.c_str());
    last_xml = files_.empty() ? xml : "";
    last_model = text_;
  }

  std::string text_;
  std::vector<std::string> files_;
  std::vector<const char*> file_names_;
};

constexpr genlin_component component{
    .size = sizeof(genlin_component),
    .interface_id = GENLIN_READER_ID,
    .name = "sbml",
    .summary = "Translates SBML of levels 1 to 3 into a model, through libSBML",
    .create = [](const genlin_setup* /*setup*/) -> const void* {
      return static_cast<genlin_reader*>(new (std::nothrow) Reader());
    },
    .destroy =
        [](const void* table) {
          delete static_cast<const Reader*>(static_cast<const genlin_reader*>(table));
        },
    .option_count = 0,
    .options = nullptr,
    .source = nullptr,
    .flags = 0};
constexpr const genlin_component* components = &component;
constexpr genlin_plugin plugin{GENLIN_ABI_VERSION, sizeof(genlin_plugin), 1, &components};

}  // namespace
}  // namespace genlin::sbml

extern "C" const genlin_plugin* genlin_plugin_entry() { return &genlin::sbml::plugin; }
