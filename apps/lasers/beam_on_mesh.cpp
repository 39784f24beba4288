#include <anechoic/apps/lasers/beam_on_mesh.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

double difference(double wavenumber, double spacing) {
  return 2 / spacing * std::sin(wavenumber * spacing / 2);
}

/// The root near 1 of a residual that grows with the index.
template <class Residual>
std::optional<double> solve_index(const Residual& residual) {
  double lower = 0.8;
  double upper = 1.25;
  if (!(residual(lower) < 0 && residual(upper) > 0)) return {};
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (lower + upper) / 2;
    (residual(middle) < 0 ? lower : upper) = middle;
  }
  return upper;
}

}  // namespace

std::optional<MeshWave> maxwell_wave(const Laser& laser, const Grid& grid, double dt) {
  const auto differences = [&](double index) {
    Point k{};
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      k[axis] = difference(index * laser.frequency * laser.direction[axis], grid.cell_size[axis]);
    }
    return k;
  };
  const auto index = solve_index([&](double trial) {
    return dot(differences(trial), differences(trial)) -
           std::pow(difference(laser.frequency, dt), 2);
  });
  if (!index) return {};
  // Half the slope of the dispersion relation along the beam.
  const double slope = dot(laser.direction, differences(2 * *index)) / 2;
  return MeshWave{*index, unit(differences(*index)), laser.frequency / slope};
}

std::optional<MeshWave> envelope_wave(const Laser& laser, const Grid& grid, double dt) {
  // What ∂² + 2i∂ gives on the envelope of a wave.
  const auto shifted = [](double wavenumber, double spacing) {
    return std::pow(difference(wavenumber - 1, spacing), 2) +
           2 / spacing * std::sin((wavenumber - 1) * spacing);
  };
  const bool along_carrier = laser.frequency == 1 && laser.direction[0] == 1;
  const auto index = along_carrier ? 1.0 : solve_index([&](double trial) {
    const double k = trial * laser.frequency;
    double sum = shifted(k * laser.direction[0], grid.cell_size[0]) - shifted(laser.frequency, dt);
    for (int axis = 1; axis < grid.dimensions(); ++axis) {
      sum += std::pow(difference(k * laser.direction[axis], grid.cell_size[axis]), 2);
    }
    return sum;
  });
  if (!index) return {};
  return MeshWave{*index, laser.direction};
}

Point BeamOnMesh::position(const Index& p, Stagger stagger) const {
  return {grid_.position(0, p[0], stagger), grid_.position(1, p[1], stagger),
          grid_.dimensions() == 3 ? grid_.position(2, p[2], stagger) : 0};
}

Signal BeamOnMesh::field(FieldKind kind, int component, Stagger stagger, const Index& p,
                         double time) const {
  const Point x = position(p, stagger);
  if (!grid_.cylindrical()) return beam_->field(kind, x, time)[component];

  const auto at_angle = [&](double theta) {
    const double c = std::cos(theta);
    const double s = std::sin(theta);
    const VectorSignal f = beam_->field(kind, {x[0], x[1] * c, x[1] * s}, time);
    return component == 0 ? f[0] : (component == 1 ? c * f[1] + s * f[2] : c * f[2] - s * f[1]);
  };
  const int mode = (p[2] + 1) / 2;
  const bool sine = p[2] > 0 && p[2] % 2 == 0;
  if (beam_->highest_mode() == 0) return mode == 1 ? at_angle(sine ? pi / 2 : 0) : 0;
  const int angles = beam_->highest_mode() + mode + 2;
  Signal sum;
  for (int n = 0; n < angles; ++n) {
    const double theta = 2 * pi * n / angles;
    sum += at_angle(theta) * (sine ? std::sin(mode * theta) : std::cos(mode * theta));
  }
  return sum * ((mode == 0 ? 1.0 : 2.0) / angles);
}

Signal BeamOnMesh::envelope(const Index& p, double time) const {
  const Point x = position(p, 0);
  const int angles = grid_.cylindrical() ? beam_->highest_mode() + 1 : 1;
  Signal sum = beam_->potential(x, time);
  for (int n = 1; n < angles; ++n) {
    const double theta = 2 * pi * n / angles;
    sum += beam_->potential({x[0], x[1] * std::cos(theta), x[1] * std::sin(theta)}, time);
  }
  return sum * std::polar(1.0 / angles, time - x[0]);
}

}  // namespace anechoic::app
