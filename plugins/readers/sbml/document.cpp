#include "document.hpp"

#include <sbml/Model.h>
#include <sbml/SBMLReader.h>
#include <sbml/conversion/ConversionProperties.h>
#include <sbml/packages/comp/extension/CompModelPlugin.h>
#include <sbml/packages/comp/extension/CompSBMLDocumentPlugin.h>
#include <sbml/packages/comp/util/SBMLResolver.h>
#include <sbml/packages/comp/util/SBMLResolverRegistry.h>
#include <sbml/packages/comp/util/SBMLUri.h>

#include <algorithm>
#include <genlin/error.hpp>
#include <map>

#include "refusal.hpp"
#include "text/typography.hpp"
#include "xml.hpp"

namespace genlin::sbml {
namespace {

namespace fs = std::filesystem;
using Documents = std::map<std::string, std::unique_ptr<SBMLDocument>>;

constexpr int most_submodels = 5000;
constexpr int deepest_submodel = 64;

/// libSBML's message is the rule, a reference to the specification, and then the particulars.
std::string cause_of(const SBMLError& error) {
  const std::string_view message = trimmed(error.getMessage());
  std::string particulars(trimmed(message.substr(message.rfind('\n') + 1)));
  if (particulars.starts_with("Reference")) particulars = message.substr(0, message.find('\n'));
  return error.getShortMessage() + ": " + excerpt(particulars, 0, 300);
}

/// These leave the mathematics whole.
bool is_harmless(const SBMLError& error) {
  const std::string& package = error.getPackage();
  if (package == "layout" || package == "render" || package == "groups") return true;
  // Files of level 2 have the drawings of level 3 in several unofficial ways.
  for (const char* words : {"package 'layout", "package 'render", "Package layout",
                            "Package render", "Element 'listOfLayouts'"}) {
    if (error.getMessage().find(words) != std::string::npos) return true;
  }
  constexpr auto ids = std::to_array<unsigned>(
      {// Empty lists, and their order
       EmptyListElement, EmptyListInReaction, EmptyListInKineticLaw, IncorrectOrderInModel,
       IncorrectOrderInReaction,
       // Labels
       InvalidSBOTermSyntax, InvalidMetaidSyntax, MissingAnnotationNamespace,
       DuplicateAnnotationNamespaces, SBMLNamespaceInAnnotation, MultipleAnnotations,
       // Units
       EmptyListOfUnits, InvalidUnitIdSyntax, AllowedAttributesOnUnit, InvalidUnitKind,
       CelsiusNoLongerValid});
  return std::ranges::count(ids, error.getErrorId()) > 0;
}

void refuse_errors(const SBMLDocument& document) {
  for (unsigned k = 0; k < document.getNumErrors(); ++k) {
    const SBMLError& error = *document.getError(k);
    if ((error.isError() || error.isFatal()) && !is_harmless(error))
      throw Refusal{cause_of(error), error.getLine()};
  }
}

void refuse_packages(SBMLDocument& document) {
  constexpr std::string_view prefix = "http://www.sbml.org/sbml/level3/version";
  const XMLNamespaces& spaces = *document.getNamespaces();
  for (int k = 0; k < spaces.getLength(); ++k) {
    const std::string uri = spaces.getURI(k);
    std::string name = spaces.getPrefix(k);
    if (uri.starts_with(prefix) && uri.size() > prefix.size() + 2) {
      name = uri.substr(prefix.size() + 2);
      name = name.substr(0, name.find('/'));
    }
    if (name == "core" || name == "comp" || name == "layout" || name == "render" ||
        document.getLevel() < 3)
      continue;
    if (document.isSetPackageRequired(uri) && document.getPackageRequired(uri)) {
      throw Refusal{"the package '" + excerpt(name) +
                        "' changes the mathematics, and genlin does not read it",
                    document.getLine()};
    }
    const Model* model = document.getModel();
    if (name != "fbc" || model == nullptr) continue;
    for (unsigned r = 0; r < model->getNumReactions(); ++r) {
      if (model->getReaction(r)->isSetKineticLaw()) continue;
      throw Refusal{
          "this is a flux balance model (the package 'fbc'), and has no rates to integrate",
          model->getReaction(r)->getLine()};
    }
  }
}

std::unique_ptr<SBMLDocument> parse(const std::string& xml) {
  std::unique_ptr<SBMLDocument> document(SBMLReader().readSBMLFromString(xml));
  if (document->getNamespaces() != nullptr) refuse_packages(*document);
  refuse_errors(*document);
  if (document->getModel() == nullptr) throw Refusal{"it holds no SBML model"};
  return document;
}

/// The name of a file beside the model.
std::string neighbour(const std::string& source) {
  std::string_view name = source;
  for (const std::string_view prefix : {"file:", "./"}) {
    if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
  }
  return name.find_first_of("/\\:") == std::string_view::npos ? std::string(name) : "";
}

/// Reads the documents that submodels come from, and bounds what flattening will make of them.
class Assembly {
 public:
  explicit Assembly(const fs::path& folder) : folder_(fs::canonical(folder)) {}

  void visit(SBMLDocument& document, const Model& model, int depth) {
    const auto* parts = static_cast<const CompModelPlugin*>(model.getPlugin("comp"));
    for (unsigned k = 0; parts != nullptr && k < parts->getNumSubmodels(); ++k) {
      const Submodel& submodel = *parts->getSubmodel(k);
      if (++submodels_ > most_submodels)
        throw Refusal{"more submodels than the limit of " + std::to_string(most_submodels)};
      visit(document, submodel.getModelRef(), submodel.getLine(), depth + 1);
    }
  }

  Documents documents;

 private:
  void visit(SBMLDocument& document, const std::string& id, unsigned line, int depth) {
    if (depth > deepest_submodel)
      throw Refusal{"the model '" + id + "' is a submodel of itself, or nested too deeply", line};
    if (id.empty() || id == document.getModel()->getId())
      return visit(document, *document.getModel(), depth);
    auto* definitions = static_cast<CompSBMLDocumentPlugin*>(document.getPlugin("comp"));
    if (const Model* own = definitions != nullptr ? definitions->getModelDefinition(id) : nullptr)
      return visit(document, *own, depth);
    const ExternalModelDefinition* external =
        definitions != nullptr ? definitions->getExternalModelDefinition(id) : nullptr;
    if (external == nullptr) throw Refusal{"there is no model '" + id + "'", line};
    visit(load(*external), external->getModelRef(), line, depth + 1);
  }

  SBMLDocument& load(const ExternalModelDefinition& external) {
    const std::string name = neighbour(external.getSource());
    std::error_code ignored;
    const fs::path file = fs::canonical(folder_ / name, ignored);
    if (name.empty() || file.parent_path() != folder_ || !fs::is_regular_file(file, ignored)) {
      throw Refusal{"the source '" + excerpt(external.getSource(), 0, 200) +
                        "' is no file beside the model, and no other is read",
                    external.getLine()};
    }
    std::unique_ptr<SBMLDocument>& document = documents[name];
    try {
      if (!document) document = parse(read_xml(file));
    } catch (const Refusal& refusal) {
      throw Refusal{name + ":" + std::to_string(refusal.line) + ": " + refusal.reason,
                    external.getLine()};
    }
    return *document;
  }

  fs::path folder_;
  int submodels_ = 0;
};

/// While it lives, libSBML finds these documents and opens no file.
class OnlyThese {
 public:
  explicit OnlyThese(const Documents& documents) {
    while (registry_.getNumResolvers() > 0) {
      earlier_.emplace_back(registry_.getResolverByIndex(0));  // a copy
      registry_.removeResolver(0);
    }
    const Resolver resolver(documents);
    registry_.addResolver(&resolver);
  }
  OnlyThese(const OnlyThese&) = delete;
  OnlyThese& operator=(const OnlyThese&) = delete;
  ~OnlyThese() {
    registry_.removeResolver(0);
    for (const auto& resolver : earlier_) registry_.addResolver(resolver.get());
  }

 private:
  class Resolver final : public SBMLResolver {
   public:
    explicit Resolver(const Documents& documents) : documents_(&documents) {}
    SBMLResolver* clone() const override { return new Resolver(*this); }
    SBMLDocument* resolve(const std::string& uri, const std::string& /*base*/) const override {
      const auto found = documents_->find(name_in(uri));
      return found != documents_->end() ? found->second->clone() : nullptr;
    }
    SBMLUri* resolveUri(const std::string& uri, const std::string& /*base*/) const override {
      return documents_->count(name_in(uri)) > 0 ? new SBMLUri("file:" + name_in(uri)) : nullptr;
    }

   private:
    static std::string name_in(const std::string& uri) {
      return uri.substr(uri.find_last_of("/:") + 1);
    }
    const Documents* documents_;
  };

  SBMLResolverRegistry& registry_ = SBMLResolverRegistry::getInstance();
  std::vector<std::unique_ptr<SBMLResolver>> earlier_;
};

}  // namespace

std::unique_ptr<SBMLDocument> read_document(const std::string& xml, const fs::path& file,
                                            std::vector<std::string>& others) {
  std::unique_ptr<SBMLDocument> document = parse(xml);
  const auto* parts = static_cast<const CompModelPlugin*>(document->getModel()->getPlugin("comp"));
  if (parts == nullptr || parts->getNumSubmodels() == 0) return document;

  const fs::path folder = fs::absolute(file).parent_path();
  Assembly assembly(folder);
  assembly.visit(*document, *document->getModel(), 0);
  for (const auto& entry : assembly.documents) others.push_back(folder / entry.first);

  const OnlyThese resolver(assembly.documents);
  ConversionProperties flattening;
  flattening.addOption("flatten comp", true);
  flattening.addOption("performValidation", false);
  flattening.addOption("abortIfUnflattenable", "requiredOnly");
  if (document->convert(flattening) != LIBSBML_OPERATION_SUCCESS) {
    refuse_errors(*document);
    throw Refusal{"its submodels cannot be flattened"};
  }
  return document;
}

}  // namespace genlin::sbml
