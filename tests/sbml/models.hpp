#pragma once

#include <string>

#include "support/support.hpp"

namespace genlin::test {

/// A document of level 3, with each {formula} turned into MathML on the line where it stands.
/// The body of the model begins on line 2.
std::string sbml(const std::string& body, const std::string& attributes = "",
                 const std::string& after_model = "");

/// SBML's listOf..., for a `kind` such as "Species".
std::string list_of(const std::string& kind, const std::string& items);
std::string compartment(const std::string& id, double size, bool is_constant = true);
/// In the compartment c. `start` is an attribute, such as initialAmount='1'.
std::string species(const std::string& id, const std::string& start, bool is_boundary = false);
std::string parameter(const std::string& id, double value, bool is_constant = true);
/// `from` and `to` may be empty.
std::string reaction(const std::string& id, const std::string& from, const std::string& to,
                     const std::string& law);
/// `kind` is "rate" or "assignment".
std::string rule(const std::string& kind, const std::string& variable, const std::string& formula);

/// S turns into P at the rate k [S] in a volume of 2, from the concentration `start`. k is 0.5.
std::string decay(const std::string& start = "3");

/// Of a file's run over [0, 2], at a tight tolerance.
double final_value(const std::filesystem::path& file, const std::string& variable,
                   const std::vector<std::string>& overrides = {});
double final_value_of(const std::string& document, const std::string& variable,
                      const std::vector<std::string>& overrides = {});
void expect_refusal(const std::filesystem::path& file, const std::string& part);
void expect_refusal_of(const std::string& document, const std::string& part);

}  // namespace genlin::test
