#include "xml.hpp"

#include <sbml/compress/InputDecompressor.h>

#include <algorithm>
#include <map>
#include <memory>

#include "refusal.hpp"
#include "text/input.hpp"
#include "text/typography.hpp"

LIBSBML_CPP_NAMESPACE_USE

namespace genlin::sbml {
namespace {

constexpr size_t most_entity_bytes = size_t{1} << 20;
/// libSBML reads elements by recursion.
constexpr int deepest_element = 1000;
constexpr std::string_view blanks = " \t\n";

std::string unpacked(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file);
  std::unique_ptr<std::istream> in;
  if (bytes.starts_with("\x1F\x8B")) in.reset(InputDecompressor::openGzipIStream(file));
  if (bytes.starts_with("BZh")) in.reset(InputDecompressor::openBzip2IStream(file));
  if (bytes.starts_with("PK\x03\x04")) in.reset(InputDecompressor::openZipIStream(file));
  if (!in) return bytes;
  bytes.clear();
  for (std::string block(size_t{1} << 16, '\0');
       in->read(block.data(), std::ssize(block)).gcount() > 0;) {
    bytes.append(block, 0, in->gcount());
    if (bytes.size() > max_file_bytes)
      throw Refusal{"unpacked, it is larger than the limit of " +
                    std::to_string(max_file_bytes >> 20) + " MiB"};
  }
  if (bytes.empty()) throw Refusal{"it cannot be unpacked"};
  return bytes;
}

class Filter {
 public:
  explicit Filter(std::string_view text) : text_(text) {}

  std::string run() {
    out_ = R"(<?xml version="1.0" encoding="UTF-8"?>)";
    while (at_ < text_.size()) {
      keep(std::min(text_.find('<', at_), text_.size()));
      if (at_ < text_.size()) markup();
    }
    if (hidden_from_ > 0) refuse("the file ends within an annotation or a note");
    return std::move(out_);
  }

 private:
  [[noreturn]] void refuse(const std::string& reason) const {
    throw Refusal{reason,
                  static_cast<unsigned>(1 + std::ranges::count(text_.substr(0, at_), '\n'))};
  }

  size_t after(std::string_view closing, size_t from) const {
    const size_t found = text_.find(closing, from);
    if (found == std::string_view::npos)
      refuse("'" + std::string(closing) + "' is missing, so the file is cut short or no XML");
    return found + closing.size();
  }

  /// The first of these letters outside quotes.
  size_t unquoted(std::string_view letters, size_t from) const {
    for (; from < text_.size() && letters.find(text_[from]) == std::string_view::npos; ++from) {
      if (text_[from] == '"' || text_[from] == '\'')
        from = after(text_.substr(from, 1), from + 1) - 1;
    }
    if (from == text_.size()) refuse("a tag is not closed, so the file is cut short or no XML");
    return from;
  }

  void drop(size_t end) {
    out_.append(std::ranges::count(text_.substr(at_, end - at_), '\n'), '\n');
    at_ = end;
  }

  void keep(size_t end) {
    if (hidden_from_ > 0) return drop(end);
    expand(text_.substr(at_, end - at_), out_);
    at_ = end;
  }

  void expand(std::string_view text, std::string& out) {
    for (size_t mark = 0;
         !entities_.empty() && (mark = text.find('&')) != std::string_view::npos;) {
      const size_t end = text.find_first_of(";&", mark + 1);
      const auto entity = entities_.find(std::string(text.substr(mark + 1, end - mark - 1)));
      const bool is_known = end != std::string_view::npos && entity != entities_.end();
      out.append(text.substr(0, is_known ? mark : mark + 1));
      text.remove_prefix(is_known ? end + 1 : mark + 1);
      if (!is_known) continue;
      if ((entity_bytes_ += entity->second.size()) > most_entity_bytes)
        refuse("its entities expand to more than the limit of 1 MiB");
      out.append(entity->second);
    }
    out.append(text);
  }

  void markup() {
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with("<!--")) return drop(after("-->", at_));
    if (rest.starts_with("<?")) return drop(after("?>", at_));
    if (rest.starts_with("<![CDATA[")) return keep(after("]]>", at_));
    if (rest.starts_with("<!")) return document_type();

    const size_t end = unquoted(">", at_) + 1;
    if (rest.starts_with("</")) {
      keep(end);
      if (depth_ == hidden_from_) hidden_from_ = 0;
      if (depth_ == function_at_) function_at_ = 0;
      --depth_;
      return;
    }
    if (text_[end - 2] != '/') {
      std::string_view name = rest.substr(1, rest.find_first_of(" \t\n>") - 1);
      name.remove_prefix(name.find(':') + 1);
      if (++depth_ > deepest_element)
        refuse("elements are nested deeper than the limit of " + std::to_string(deepest_element));
      if (name == "functionDefinition") function_at_ = depth_;  // whose annotation may redefine it
      if (hidden_from_ == 0 && (name == "notes" || (name == "annotation" && function_at_ == 0)))
        hidden_from_ = depth_;
    }
    keep(end);
  }

  void document_type() {
    drop(unquoted("[>", at_));
    while (text_[at_] != '>') {
      drop(unquoted("<%]", at_ + (text_[at_] == '[' ? 1 : 0)));
      const std::string_view rest = text_.substr(at_);
      if (rest.starts_with('%')) refuse("parameter entities are not read");
      if (rest.starts_with("<!ENTITY")) declare_entity();
      const size_t end = rest.starts_with("<!--") ? after("-->", at_) : unquoted(">", at_) + 1;
      drop(end - (rest.starts_with(']') ? 1 : 0));
      if (at_ == text_.size()) refuse("the document type is not closed");
    }
    drop(at_ + 1);
  }

  void declare_entity() {
    std::string_view rest = text_.substr(at_, unquoted(">", at_) - at_);
    rest = trimmed(rest.substr(std::string_view("<!ENTITY").size()));
    const std::string name(rest.substr(0, rest.find_first_of(blanks)));
    rest = trimmed(rest.substr(name.size()));
    if (rest.size() < 2 || (rest[0] != '"' && rest[0] != '\'') ||
        rest.find('<') != std::string_view::npos)
      refuse("the entity '" + excerpt(name) +
             "' is external, or more than plain text, and is not read");
    std::string value;
    expand(rest.substr(1, rest.size() - 2), value);
    std::ranges::replace(value, '\n', ' ');
    entities_.emplace(name, std::move(value));
  }

  std::string_view text_;
  size_t at_ = 0;
  std::string out_;
  int depth_ = 0;
  /// The depths of the element that is being left out, and of the function around; 0 for none.
  int hidden_from_ = 0, function_at_ = 0;
  std::map<std::string, std::string> entities_;
  size_t entity_bytes_ = 0;
};

}  // namespace

std::string read_xml(const std::filesystem::path& file) {
  return Filter(decode_text(unpacked(file), file.string())).run();
}

}  // namespace genlin::sbml
