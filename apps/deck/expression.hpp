// Formulas in a deck.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

class ArrayFunction;

/// What a formula may refer to.
struct Scope {
  /// Up to eight, in the order of the arguments. An empty name skips an argument.
  std::vector<std::string> variables;
  std::function<std::optional<double>(const std::string&)> constant;
  /// For suggestions.
  std::function<std::vector<std::string>()> constant_names;
};

/// A compiled formula. Copies share it, and one thread uses it at a time.
class Expression {
 public:
  using Arguments = std::array<double, 4>;

  Expression() = default;
  explicit Expression(double value);
  /// Throws InputError with the cause alone. `where` names the key in later errors.
  Expression(const std::string& formula, const Scope& scope, std::string where);
  /// Its parameters name some of the variables.
  Expression(const std::shared_ptr<ArrayFunction>& function,
             const std::vector<std::string>& variables, std::string where);
  /// One that is made of others. `used` has a bit for each argument that it depends on.
  Expression(std::function<double(const Arguments&)> function, int used);

  /// Throws InputError, naming key and arguments, unless the value is finite.
  double operator()(const Arguments& arguments = {}) const;

  double unchecked(const Arguments& arguments) const;
  double unchecked_of(const std::array<double, 8>& arguments) const;

  /// The same formula, with 0 wherever it is not finite.
  Expression or_zero() const {
    Expression lenient = *this;
    lenient.lenient_ = true;
    return lenient;
  }

  bool uses(std::size_t argument) const { return (used() >> argument & 1) != 0; }
  int used() const;
  bool constant() const { return compiled_ == nullptr; }
  bool zero() const { return constant() && value_ == 0; }

  /// The formula and the values of its constants; empty if it is constant.
  std::string definition() const;
  /// Throws InputError about the value at these arguments.
  [[noreturn]] void refuse(const Arguments& arguments, const std::string& why) const;
  [[noreturn]] void refuse(const std::string& why) const;

 private:
  struct Compiled;

  std::shared_ptr<Compiled> compiled_;
  double value_ = 0;
  bool lenient_ = false;
  std::string where_;
};

std::string muparser_version();

}  // namespace anechoic::app
