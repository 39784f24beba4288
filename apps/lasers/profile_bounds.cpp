#include <anechoic/apps/lasers/profile_bounds.hpp>
#include <anechoic/apps/support/input_error.hpp>

namespace anechoic::app {
namespace {

constexpr double faint = 1e-6;
constexpr double latest = 1e6;

/// Points from −limit to limit, ever further apart.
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

/// Scans lines along each axis in turn, through the best guesses on the other two.
class BoundsSearch {
 public:
  BoundsSearch(const PulseProfile& profile, const std::array<double, 2>& limits)
      : profile_(profile), limits_{limits[0], limits[1], latest} {
    for (int axis = 0; axis < 2; ++axis) guesses_[axis] = widening_steps(limits[axis], 1.8);
  }

  ProfileBounds run() {
    for (const int axis : {2, 0, 1, 2, 0, 1}) scan(axis);
    return found_;
  }

 private:
  void scan(int axis) {
    const std::vector<double> steps = widening_steps(limits_[axis], 1.02);
    // At each step the highest |f|², and the highest |f − f at the line's end|².
    std::vector<double> strength(steps.size());
    std::vector<double> change(steps.size());
    Point at{};
    for (const double second : guesses_[(axis + 1) % 3]) {
      for (const double third : guesses_[(axis + 2) % 3]) {
        at[(axis + 1) % 3] = second;
        at[(axis + 2) % 3] = third;
        std::vector<Point> points(steps.size(), at);
        for (std::size_t n = 0; n < steps.size(); ++n) points[n][axis] = steps[n];
        std::vector<Complex> f = profile_(points);
        for (Complex& value : f) value = std::isfinite(std::norm(value)) ? value : 0;
        for (std::size_t n = 0; n < steps.size(); ++n) {
          strength[n] = std::max(strength[n], std::norm(f[n]));
          change[n] = std::max(change[n], std::norm(f[n] - f.back()));
          if (std::norm(f[n]) <= found_.height * found_.height) continue;
          found_.height = std::abs(f[n]);
          found_.peak = points[n];
        }
      }
    }
    if (found_.height == 0) throw InputError("is zero wherever it was tried; centre it on t = 0");
    conclude(axis, steps, strength, change);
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
                const std::vector<double>& change) {
    Interval& extent = found_.extent[axis] = above(steps, strength, faint);
    found_.endless[axis] = extent.farthest() >= limits_[axis];
    if (axis == 2 && extent.from < -latest / 10)
      throw InputError("has no beginning; let it rise from zero, as (1 + tanh(t/10))/2 does");
    if (axis == 2 && found_.endless[2]) extent.to = above(steps, change, faint).to;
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
  ProfileBounds found_;
};

}  // namespace

ProfileBounds find_bounds(const PulseProfile& profile, const std::array<double, 2>& limits) {
  return BoundsSearch(profile, limits).run();
}

}  // namespace anechoic::app
