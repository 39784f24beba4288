#include <anechoic/apps/support/warnings.hpp>
#include <iostream>
#include <utility>

namespace anechoic::app {
namespace {

std::function<void(const std::string&)> warning_listener;

}  // namespace

void warn(const std::string& message) {
  if (warning_listener) return warning_listener(message);
  std::cerr << "warning: " << message << "\n";
}

void redirect_warnings(std::function<void(const std::string&)> listener) {
  warning_listener = std::move(listener);
}

}  // namespace anechoic::app
