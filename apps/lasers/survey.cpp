#include <anechoic/apps/lasers/survey.hpp>
#include <anechoic/apps/support/array_function.hpp>
#include <anechoic/apps/support/input_error.hpp>

namespace anechoic::app {
namespace {

constexpr double faint = 1e-6;
constexpr double latest = 1e6;

/// From −limit to limit, ever further apart.
std::vector<double> widening_steps(double limit, double ratio) {
  std::vector<double> steps{0};
  if (limit == 0) return steps;
  constexpr double even_up_to = 10;
  while (steps.back() < limit)
    steps.push_back(std::min(limit, (steps.back() + even_up_to) * ratio - even_up_to));
  for (std::size_t n = steps.size() - 1; n > 0; --n) steps.push_back(-steps[n]);
  std::sort(steps.begin(), steps.end());
  return steps;
}

class Surveyor {
 public:
  Surveyor(const PulseProfile& profile, const std::array<double, 2>& limits)
      : profile_(profile), limits_{limits[0], limits[1], latest} {
    for (int axis = 0; axis < 2; ++axis) guesses_[axis] = widening_steps(limits[axis], 1.8);
  }

  Survey run() {
    for (const int axis : {2, 0, 1, 2, 0, 1}) scan(axis);
    return found_;
  }

 private:
  Signal value(const Point& at) const {
    const Signal f = profile_(at);
    return std::isfinite(std::norm(f)) ? f : 0;
  }

  void scan(int axis) {
    const std::vector<double> steps = widening_steps(limits_[axis], 1.02);
    // The highest square at each step, and of the difference from the last.
    std::vector<double> strength(steps.size());
    std::vector<double> unrest(steps.size());
    Point at{};
    for (const double second : guesses_[(axis + 1) % 3]) {
      for (const double third : guesses_[(axis + 2) % 3]) {
        at[(axis + 1) % 3] = second;
        at[(axis + 2) % 3] = third;
        rehearse([&] {
          for (const double step : steps) {
            at[axis] = step;
            value(at);
          }
        });
        at[axis] = steps.back();
        const Signal last = value(at);
        for (std::size_t n = 0; n < steps.size(); ++n) {
          at[axis] = steps[n];
          const Signal f = value(at);
          strength[n] = std::max(strength[n], std::norm(f));
          unrest[n] = std::max(unrest[n], std::norm(f - last));
          if (std::norm(f) <= found_.height * found_.height) continue;
          found_.height = std::abs(f);
          found_.peak = at;
        }
      }
    }
    if (found_.height == 0) throw InputError("is zero wherever it was tried; centre it on t = 0");
    conclude(axis, steps, strength, unrest);
  }

  Interval above(const std::vector<double>& steps, const std::vector<double>& squares,
                 double level) const {
    Interval extent = Interval::nothing();
    for (std::size_t n = 0; n < steps.size(); ++n) {
      if (squares[n] < std::pow(level * found_.height, 2)) continue;
      extent.include(steps[n > 0 ? n - 1 : n]);
      extent.include(steps[std::min(n + 1, steps.size() - 1)]);
    }
    return extent;
  }

  void conclude(int axis, const std::vector<double>& steps, const std::vector<double>& strength,
                const std::vector<double>& unrest) {
    Interval& extent = found_.extent[axis] = above(steps, strength, faint);
    found_.endless[axis] = extent.farthest() >= limits_[axis];
    if (axis == 2 && extent.from < -latest / 10)
      throw InputError("has no beginning; let it rise from zero, as (1 + tanh(t/10))/2 does");
    if (axis == 2 && found_.endless[2]) extent.to = above(steps, unrest, faint).to;
    if (axis == 2 && extent.to > latest / 10)
      throw InputError(
          "neither ends nor comes to rest; let it fall to zero, or give another frequency a "
          "[[laser]] of its own");
    guesses_[axis] = {found_.peak[axis]};
    constexpr int spots = 8;
    for (int n = 0; n < spots && extent.length() > 0; ++n)
      guesses_[axis].push_back(extent.from + (n + 0.4) / spots * extent.length());
  }

  const PulseProfile& profile_;
  Point limits_;
  std::array<std::vector<double>, 3> guesses_;
  Survey found_;
};

}  // namespace

Survey survey(const PulseProfile& profile, const std::array<double, 2>& limits) {
  return Surveyor(profile, limits).run();
}

}  // namespace anechoic::app
