// What a user should know, though the run goes on.
#pragma once

#include <functional>
#include <string>

namespace anechoic::app {

/// Prints to standard error, unless warnings are redirected. Call it on one rank only.
void warn(const std::string& message);

void redirect_warnings(std::function<void(const std::string&)> listener);

}  // namespace anechoic::app
