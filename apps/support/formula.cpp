#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/formula.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cmath>
#include <utility>

namespace anechoic::app {
namespace {

thread_local std::exception_ptr* deferred_failure = nullptr;

}  // namespace

DeferredFailure::DeferredFailure(std::exception_ptr& first) { deferred_failure = &first; }
DeferredFailure::~DeferredFailure() { deferred_failure = nullptr; }

Formula::Formula(Kernel kernel, int used, std::vector<std::string> names, std::string where,
                 std::string definition)
    : where_(std::move(where)) {
  if (used == 0) {
    kernel(Points(Arguments{}), &value_);
  } else {
    shared_ = std::make_shared<Shared>(
        Shared{std::move(kernel), used, std::move(names), std::move(definition)});
  }
}

void Formula::evaluate(const Points& points, std::vector<double>& out) const {
  out.assign(points.count, value_);
  if (points.count == 0 || (constant() && std::isfinite(value_))) return;
  try {
    if (shared_) shared_->kernel(points, out.data());
    for (std::size_t n = 0; n < points.count; ++n) out[n] = checked(points[n], out[n]);
  } catch (const std::exception&) {
    if (deferred_failure == nullptr) throw;
    if (!*deferred_failure) *deferred_failure = std::current_exception();
    out.assign(points.count, 0);
  }
}

double Formula::operator()(const Arguments& at) const {
  double value = value_;
  if (shared_) shared_->kernel(Points(at), &value);
  return checked(at.data(), value);
}

double Formula::checked(const double* at, double value) const {
  if (std::isfinite(value) || not_finite_ == NotFinite::keep) return value;
  if (not_finite_ == NotFinite::zero) return 0;
  refuse(at, text("is ", std::isnan(value) ? "NaN" : "infinite",
                  "; make it finite everywhere on the grid"));
}

Formula Formula::with(NotFinite rule) const {
  Formula changed = *this;
  changed.not_finite_ = rule;
  return changed;
}

void Formula::refuse(const double* at, const std::string& why) const {
  std::vector<std::string> values;
  for (std::size_t n = 0; shared_ && n < shared_->names.size(); ++n) {
    if (uses(n)) values.push_back(text(shared_->names[n], " = ", at[n]));
  }
  refuse(text("the value ", values.empty() ? "" : "at " + join(values, ", ") + " ", why));
}

void Formula::refuse(const std::string& why) const {
  throw InputError(where_.empty() ? why : where_ + ": " + why);
}

Formula sum_of_formulas(const Formula& a, const Formula& b,
                        const std::function<double(double)>& of_b) {
  if (!of_b && b.zero()) return a;
  const auto kernel = [=](const Formula::Points& points, double* out) {
    std::vector<double> first;
    std::vector<double> second;
    a.evaluate(points, first);
    b.evaluate(points, second);
    for (std::size_t n = 0; n < points.count; ++n)
      out[n] = first[n] + (of_b ? of_b(second[n]) : second[n]);
  };
  return {kernel, a.used() | b.used()};
}

}  // namespace anechoic::app
