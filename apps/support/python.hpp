// Runs the Python scripts that come with the program. No shell is involved.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

class Python {
 public:
  /// ANECHOIC_PYTHON, or else the first of python3 and /usr/bin/python3 that has these modules.
  static std::optional<Python> find(const std::vector<std::string>& modules);

  /// Returns the exit status. Standard output is collected if `output` is given.
  int run(const std::string& script, const std::vector<std::string>& arguments,
          std::string* output = nullptr) const;

 private:
  explicit Python(std::string program) : program_(std::move(program)) {}

  std::string program_;
};

}  // namespace anechoic::app
