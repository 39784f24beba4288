#include <anechoic/apps/support/array_function.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <atomic>
#include <map>
#include <string_view>
#include <utility>

namespace anechoic::app {
namespace {

using Questions = std::map<ArrayFunction*, std::vector<ArrayFunction::Arguments>>;

std::atomic<int> existing_functions = 0;
thread_local Questions* rehearsal = nullptr;

// Positive, so that a loop does all that it would do where there is a density.
constexpr double stand_in = 1e-100;

}  // namespace

ArrayFunction::ArrayFunction(std::vector<std::string> parameters, Call call)
    : parameters_(std::move(parameters)), call_(std::move(call)) {
  ++existing_functions;
}

ArrayFunction::~ArrayFunction() { --existing_functions; }

bool ArrayFunction::any_exists() { return existing_functions > 0; }

std::size_t ArrayFunction::Hash::operator()(const Arguments& arguments) const {
  return std::hash<std::string_view>{}(
      {reinterpret_cast<const char*>(arguments.data()), sizeof arguments});
}

std::vector<double> ArrayFunction::call(const std::vector<Arguments>& points) const {
  std::vector<std::vector<double>> columns(parameters_.size());
  for (std::size_t n = 0; n < columns.size(); ++n) {
    for (const Arguments& point : points) columns[n].push_back(point.at(n));
  }
  return call_(std::move(columns));
}

double ArrayFunction::operator()(const Arguments& arguments) {
  if (rehearsal != nullptr) {
    auto& points = (*rehearsal)[this];
    if (points.empty() || points.back() != arguments) points.push_back(arguments);
    return stand_in;
  }
  const auto found = known_.find(arguments);
  return found != known_.end() ? found->second : call({arguments}).at(0);
}

void rehearse(const std::function<void()>& job) {
  if (!ArrayFunction::any_exists()) return;
  if (rehearsal != nullptr) return job();
  Questions questions;
  rehearsal = &questions;
  try {
    job();
  } catch (const InputError&) {  // If the true values are at fault too, the job will say so.
  } catch (...) {
    rehearsal = nullptr;
    throw;
  }
  rehearsal = nullptr;
  for (const auto& [function, points] : questions) {
    const std::vector<double> values = function->call(points);
    function->known_.clear();
    for (std::size_t n = 0; n < points.size(); ++n) function->known_[points[n]] = values.at(n);
  }
}

}  // namespace anechoic::app
