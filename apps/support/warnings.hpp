// What a user should know, though the run goes on.
#pragma once

#include <iostream>
#include <string>

namespace anechoic::app {

/// If set, it takes the warnings in place of standard error.
inline void (*warning_listener)(const std::string&) = nullptr;

/// Call it on one rank only.
inline void warn(const std::string& message) {
  if (warning_listener != nullptr) return warning_listener(message);
  std::cerr << "warning: " << message << "\n";
}

}  // namespace anechoic::app
