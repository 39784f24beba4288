// The envelope's differences along x and in time act on a wave less its carrier, exp(i(x − t)).
#include <anechoic/apps/lasers/dispersion.hpp>

namespace anechoic::app {
namespace {

/// What the envelope's differences over `spacing` make of k² or ω², and half its derivative.
double envelope_square(double k, double spacing) {
  return std::pow(centred_difference(k - 1, spacing), 2) +
         2 / spacing * std::sin((k - 1) * spacing) + 1;
}

double envelope_half_slope(double k, double spacing) {
  return std::sin((k - 1) * spacing) / spacing + std::cos((k - 1) * spacing);
}

}  // namespace

Dispersion::Dispersion(Of equation, const Grid& grid, double dt, const Stencil& stencil)
    : equation_(equation),
      grid_(grid),
      dt_(dt),
      wide_(stencil.kind() != Stencil::yee),
      relation_(equation == Of::maxwell ? stencil : Stencil(), grid, dt),
      filter_(grid.cell_size[0]) {}

double Dispersion::filtered(double kx) const {
  return wide_ && equation_ == Of::envelope ? filter_.symbol((kx - 1) * grid_.cell_size[0]) : 1;
}

bool Dispersion::exact(int axis) const {
  return equation_ == Of::vacuum || axis >= grid_.dimensions();
}

double Dispersion::squared(const Point& k) const {
  if (equation_ != Of::envelope) return equation_ == Of::vacuum ? dot(k, k) : relation_.squared(k);
  return envelope_square(k[0], grid_.cell_size[0]) +
         filtered(k[0]) * relation_.squared({0, k[1], 0}) +
         filtered(k[0]) * relation_.squared({0, 0, k[2]});
}

double Dispersion::squared(double frequency) const {
  return equation_ == Of::envelope ? envelope_square(frequency, dt_)
                                   : std::pow(difference_in_time(frequency), 2);
}

double Dispersion::half_slope(double frequency) const {
  if (equation_ == Of::envelope) return envelope_half_slope(frequency, dt_);
  return equation_ == Of::vacuum ? frequency : std::sin(frequency * dt_) / dt_;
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
    return exact(axis) ? part : centred_difference(part, grid_.cell_size[axis]);
  });
}

double Dispersion::difference_in_time(double frequency) const {
  return equation_ == Of::vacuum ? frequency : centred_difference(frequency, dt_);
}

Point Dispersion::group_velocity(double frequency, const Point& k) const {
  return by_axis(k, [&](int axis, double part) {
    const Point on_mesh = folded(k);
    const double dx = grid_.cell_size[0];
    if (!without_carrier(axis))
      return filtered(k[0]) * (exact(axis) ? part : relation_.half_slope(axis, on_mesh)) /
             half_slope(frequency);
    const double of_filter = wide_ ? filter_.slope((part - 1) * dx) * dx / 2 *
                                         relation_.squared({0, on_mesh[1], on_mesh[2]})
                                   : 0;
    return (envelope_half_slope(part, dx) + of_filter) / half_slope(frequency);
  });
}

// With K the differences of Ampère's law and A the stencil's factors, B = (A K) × E/[ω]. A beam's
// small part along its heading comes from the differences across it.
ComplexVector Dispersion::magnetic(const Point& k, const ComplexVector& on_yee_mesh) const {
  if (!wide_) return on_yee_mesh;
  const Point heading = unit(differences(k));
  Point faraday = heading;
  double across = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double factor = relation_.factor(axis, folded(k));
    faraday[axis] *= factor;
    across += factor * (1 - heading[axis] * heading[axis]) / 2;
  }
  const double over_frequency = 1 / std::sqrt(dot(faraday, heading));
  const ComplexVector minus_e = cross(heading, on_yee_mesh);
  return plus(cross(plus(Point{}, -over_frequency, faraday), minus_e),
              over_frequency * across * dot(heading, on_yee_mesh), heading);
}

std::optional<Point> Dispersion::completed(const Laser& laser, double frequency, Point k) const {
  const int normal = laser.axis;
  const Point on_mesh = folded(k);
  double left = squared(frequency);
  for (int axis = 0; axis < 3; ++axis) {
    if (axis == normal) continue;
    const double h = grid_.cell_size[axis];
    if (!exact(axis) && std::abs(on_mesh[axis] - (without_carrier(axis) ? 1 : 0)) * h >= pi)
      return {};
    left -= without_carrier(axis)
                ? envelope_square(on_mesh[0], h)
                : std::pow(exact(axis) ? on_mesh[axis] : centred_difference(on_mesh[axis], h), 2);
  }
  const double h = grid_.cell_size[normal];
  const bool forwards = laser.side == low;
  if (without_carrier(normal)) {
    // The filter depends on k, but weakly for a wave near the axis.
    const double across = squared(frequency) - left;
    k[normal] = 1;
    for (int iteration = 0; iteration < (wide_ ? 8 : 1); ++iteration) {
      const double rest = iteration == 0 ? left : left + (1 - filtered(k[normal])) * across;
      const double angle = std::asin(((rest - 1) * h * h / 2 - 1) / std::hypot(1, h));
      k[normal] = 1 + (std::atan2(1, h) + (forwards ? angle : -pi - angle)) / h;
    }

  } else {
    const double size =
        equation_ == Of::maxwell
            ? relation_.wavenumber(normal, frequency, on_mesh)
            : (exact(normal) ? std::sqrt(left) : 2 / h * std::asin(std::sqrt(left) * h / 2));
    k[normal] = forwards ? size : -size;
  }
  if (!(frequency > 0) || std::isnan(k[normal]) || !(half_slope(frequency) > 0)) return {};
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
    return squared(wavevector(index)) < squared(frequency);
  };
  Interval index{0.8, 1.25};
  if (!too_short(index.from) || too_short(index.to)) return {};
  for (int halving = 0; halving < 60; ++halving)
    (too_short(index.middle()) ? index.from : index.to) = index.middle();
  if (envelope) return MeshWave{index.to, laser.direction};
  const Point k = wavevector(index.to);
  const double slope = dot(laser.direction, group_velocity(frequency, k)) * half_slope(frequency);
  double spreading = 0;
  double weights = 0;
  for (int axis = 0; axis < grid_.dimensions(); ++axis) {
    const double weight = 1 - laser.direction[axis] * laser.direction[axis];
    spreading += weight * relation_.spreading(axis, k);
    weights += weight;
  }
  return MeshWave{index.to, unit(differences(k)), frequency / slope * (spreading / weights)};
}

}  // namespace anechoic::app
