// The envelope's differences along x and in time act on a wave less its carrier, exp(i(x − t)).
#include <anechoic/apps/lasers/dispersion.hpp>

namespace anechoic::app {
namespace {

double centred_difference(double k, double spacing) {
  return 2 / spacing * std::sin(k * spacing / 2);
}

}  // namespace

bool Dispersion::exact(int axis) const {
  return equation_ == Of::vacuum || (axis == 2 && grid_.dimensions() == 2);
}

double Dispersion::square(int axis, double k) const {
  if (exact(axis)) return k * k;
  const double h = spacing(axis);
  if (!shifted(axis)) return std::pow(centred_difference(k, h), 2);
  return std::pow(centred_difference(k - 1, h), 2) + 2 / h * std::sin((k - 1) * h) + 1;
}

double Dispersion::half_slope(int axis, double k) const {
  if (exact(axis)) return k;
  const double h = spacing(axis);
  return shifted(axis) ? std::sin((k - 1) * h) / h + std::cos((k - 1) * h) : std::sin(k * h) / h;
}

Point Dispersion::folded(const Point& k) const {
  return grid_.cylindrical() ? Point{k[0], std::hypot(k[1], k[2]), 0} : k;
}

template <class Function>
Point Dispersion::by_axis(const Point& k, const Function& function) const {
  const Point on_mesh = folded(k);
  const Point values{function(0, on_mesh[0]), function(1, on_mesh[1]), function(2, on_mesh[2])};
  if (!grid_.cylindrical() || on_mesh[1] == 0) return values;
  return {values[0], values[1] * k[1] / on_mesh[1], values[1] * k[2] / on_mesh[1]};
}

Point Dispersion::differences(const Point& k) const {
  return by_axis(k, [this](int axis, double part) {
    return exact(axis) ? part : centred_difference(part, spacing(axis));
  });
}

double Dispersion::difference_in_time(double frequency) const {
  return exact(3) ? frequency : centred_difference(frequency, dt_);
}

Point Dispersion::group_velocity(double frequency, const Point& k) const {
  const double in_time = half_slope(3, frequency);
  return by_axis(k, [&](int axis, double part) { return half_slope(axis, part) / in_time; });
}

std::optional<Point> Dispersion::completed(const Laser& laser, double frequency, Point k) const {
  const int normal = laser.axis;
  const Point on_mesh = folded(k);
  double left = square(3, frequency);
  for (int axis = 0; axis < 3; ++axis) {
    if (axis == normal) continue;
    if (!exact(axis) && std::abs(on_mesh[axis] - (shifted(axis) ? 1 : 0)) * spacing(axis) >= pi)
      return {};
    left -= square(axis, on_mesh[axis]);
  }
  const double h = spacing(normal);
  const bool forwards = laser.side == low;
  if (shifted(normal)) {
    const double angle = std::asin(((left - 1) * h * h / 2 - 1) / std::hypot(1, h));
    k[normal] = 1 + (std::atan2(1, h) + (forwards ? angle : -pi - angle)) / h;
  } else {
    const double size =
        exact(normal) ? std::sqrt(left) : 2 / h * std::asin(std::sqrt(left) * h / 2);
    k[normal] = forwards ? size : -size;
  }
  if (!(frequency > 0) || std::isnan(k[normal]) || !(half_slope(3, frequency) > 0)) return {};
  return k;
}

std::optional<MeshWave> Dispersion::carrier(const Laser& laser) const {
  const double frequency = laser.frequency;
  const bool envelope = equation_ == Of::envelope;
  if (equation_ == Of::vacuum || (envelope && frequency == 1 && laser.direction[0] == 1))
    return MeshWave{1, laser.direction};
  const auto wavevector = [&](double index) {
    return plus(Point{}, index * frequency, laser.direction);
  };
  const auto too_short = [&](double index) {
    const Point k = wavevector(index);
    return square(0, k[0]) + square(1, k[1]) + square(2, k[2]) < square(3, frequency);
  };
  Interval index{0.8, 1.25};
  if (!too_short(index.from) || too_short(index.to)) return {};
  for (int halving = 0; halving < 60; ++halving)
    (too_short(index.middle()) ? index.from : index.to) = index.middle();
  if (envelope) return MeshWave{index.to, laser.direction};
  const Point k = wavevector(index.to);
  const double slope =
      dot(laser.direction, group_velocity(frequency, k)) * half_slope(3, frequency);
  return MeshWave{index.to, unit(differences(k)), frequency / slope};
}

}  // namespace anechoic::app
