// Rewrites a formula from Python's syntax, with C's operators beside it, to muparser's.
#pragma once

#include <functional>
#include <string>

namespace anechoic::app {

/// Is given a function's name as typed and the number of its arguments. Returns muparser's name for
/// it, or throws InputError.
using FunctionLookup = std::function<std::string(const std::string& name, int arguments)>;

/// Throws InputError with the cause alone.
std::string to_muparser(const std::string& formula, const FunctionLookup& function);

}  // namespace anechoic::app
