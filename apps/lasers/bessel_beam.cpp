// A plane wave whose wavevector has the azimuth φ is Σ ε iᵐ Jm(kr) cos m(θ − φ), with ε = 1 for
// m = 0 and else 2. Its radial and azimuthal components take cos(θ − φ) and sin(θ − φ) as factors,
// which turn Jm into Jm−1 and Jm+1.
#include <anechoic/apps/lasers/wave_sum.hpp>
#include <utility>

namespace anechoic::app {
namespace {

/// The points and weights of Gauss and Legendre on 0…1.
std::vector<std::array<double, 2>> gauss_legendre(int count) {
  std::vector<std::array<double, 2>> rule;
  for (int n = 0; n < count; ++n) {
    double x = std::cos(pi * (n + 0.75) / (count + 0.5));
    double slope = 0;
    for (int newton = 0; newton < 6; ++newton) {
      double lower = 0;
      double value = 1;
      for (int order = 0; order < count; ++order)
        lower = std::exchange(value, ((2 * order + 1) * x * value - order * lower) / (order + 1));
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

double radius_of(const Region& place) { return std::max(place[1].farthest(), place[2].farthest()); }

class BesselBeam : public Beam {
 public:
  BesselBeam(const Laser& laser, const Dispersion& mesh, const Interval& along)
      : scalar_(mesh.equation() == Dispersion::Of::envelope),
        modes_(scalar_ ? 1 : mesh.grid().modes),
        waves_(laser, mesh, along, [&](const Rays& rays, const auto& ends, double most) {
          return choose_cones(laser, rays, ends, most);
        }) {}

  Sampler sampler(const BeamComponent& part, const MeshPoints& points) const override {
    const Box& box = points.box;
    // Each plane has two columns for each cone: for Jm−1 and Jm+1, or for Jm and nothing.
    std::vector<WaveSum::Term> terms;
    for (std::size_t w = 0; w < waves_.frequencies().size(); ++w) {
      for (int plane = box.lo[2]; plane < box.hi[2]; ++plane) {
        for (std::size_t cone = 0; cone < cones_.size(); ++cone) {
          for (const Complex& weight : weights(part, w, cone, plane))
            terms.push_back({waves_.wave(w, cone * angles_).along_axis, weight});
        }
      }
    }
    const auto transverse_sum = [points, width = 2 * cones_.size(),
                                 bessel = bessel_table(part, points)](
                                    const Region& place, const std::vector<Complex>& sums) {
      const Box slice = points.box.plane(0, 0);
      std::vector<Complex> values;
      for_each_point(slice, [&](const Index& p) {
        Complex& value = values.emplace_back();
        if (points.grid.position(1, p[1], points.stagger) > radius_of(place)) return;
        const double* functions = &bessel[offset_in(slice, p) * width];
        const Complex* columns = &sums[(p[2] - slice.lo[2]) * width];
        for (std::size_t n = 0; n < width; ++n) value += functions[n] * columns[n];
      });
      return values;
    };
    return WaveSum(waves_, points, terms, transverse_sum);
  }

  double share_held() const override {
    const BeamComponent part{scalar_ ? std::nullopt : std::optional(FieldKind::electric)};
    double share = 0;
    for (std::size_t w = 0; w < waves_.frequencies().size(); ++w) {
      for (std::size_t cone = 0; cone < cones_.size(); ++cone) {
        const double energy = waves_.wave(w, cone * angles_).energy;
        if (energy == 0) continue;
        const double length = square_of(waves_.vector(part, w, cone * angles_));
        for (int plane = 0; plane < 2 * modes_ - 1; ++plane)
          share += (plane == 0 ? 1 : 2) * energy * square_of(project(part, w, cone, plane)[0]) /
                   (angles_ * length);
      }
    }
    return share;
  }

 private:
  static double square_of(const ComplexVector& f) {
    return std::norm(f[0]) + std::norm(f[1]) + std::norm(f[2]);
  }

  std::vector<PlaneWaves::Node> choose_cones(const Laser& laser, const Rays& rays,
                                             const std::array<Rays::Crossing, 2>& ends,
                                             double most) {
    const double largest = radius_of(rays.wavevectors());
    const double radius = std::max(radius_of(ends[0].place), radius_of(ends[1].place));
    const double spot = std::max(laser.extent[0].farthest(), laser.extent[1].farthest());
    // Enough cones for the phase across the beam, and angles so that no mode of the spot aliases.
    const double cones = 0.6 * largest * radius + 12;
    const double angles = largest * spot + modes_ + 4;
    std::vector<PlaneWaves::Node> nodes;
    if (cones * angles > most) return nodes;
    angles_ = std::max(static_cast<int>(angles), 2 * modes_ + 2);
    for (const auto& [part, weight] : gauss_legendre(static_cast<int>(cones))) {
      const double k = cones_.emplace_back(part * largest);
      for (int n = 0; n < angles_; ++n) {
        const double azimuth = 2 * pi * n / angles_;
        nodes.push_back({{0, k * std::cos(azimuth), k * std::sin(azimuth)},
                         k * weight * largest / (2 * pi * angles_)});
      }
    }
    return nodes;
  }

  /// The sums round a cone of the components along x, k and φ: times the plane's own cos mφ or
  /// sin mφ, and times that a quarter of a turn on.
  std::array<ComplexVector, 2> project(const BeamComponent& part, std::size_t w, std::size_t cone,
                                       int plane) const {
    const int mode = (plane + 1) / 2;
    const bool sine = plane > 0 && plane % 2 == 0;
    std::array<ComplexVector, 2> sums{};
    for (int n = 0; n < angles_; ++n) {
      const std::size_t node = cone * angles_ + n;
      const Complex amplitude = waves_.wave(w, node).amplitude;
      if (amplitude == 0.0) continue;
      const ComplexVector f = waves_.vector(part, w, node);
      const double c = waves_.nodes()[node].k[1] / cones_[cone];
      const double s = waves_.nodes()[node].k[2] / cones_[cone];
      const ComplexVector turned{f[0], c * f[1] + s * f[2], c * f[2] - s * f[1]};
      const Complex basis = std::polar(1.0, 2 * pi * mode * n / angles_ - (sine ? pi / 2 : 0));
      for (int component = 0; component < 3; ++component) {
        sums[0][component] += amplitude * turned[component] * basis.real();
        sums[1][component] -= amplitude * turned[component] * basis.imag();
      }
    }
    return sums;
  }

  std::array<Complex, 2> weights(const BeamComponent& part, std::size_t w, std::size_t cone,
                                 int plane) const {
    const int mode = (plane + 1) / 2;
    const auto [own, ahead] = project(part, w, cone, plane);
    const Complex factor = std::polar(mode == 0 ? 1.0 : 2.0, mode * pi / 2);
    if (part.component == 0) return {factor * own[0], 0};
    const Complex other = part.component == 1 ? ahead[2] : -ahead[1];
    const Complex half = factor * Complex(0, -0.5);
    return {half * (other + own[part.component]), half * (other - own[part.component])};
  }

  std::vector<double> bessel_table(const BeamComponent& part, const MeshPoints& points) const {
    std::vector<double> table;
    for_each_point(points.box.plane(0, 0), [&](const Index& p) {
      const int mode = (p[2] + 1) / 2;
      const double r = points.grid.position(1, p[1], points.stagger);
      for (const double k : cones_) {
        table.push_back(::jn(part.component == 0 ? mode : mode - 1, k * r));
        table.push_back(part.component == 0 ? 0 : ::jn(mode + 1, k * r));
      }
    });
    return table;
  }

  bool scalar_;
  int modes_;
  int angles_ = 0;
  std::vector<double> cones_;
  PlaneWaves waves_;
};

}  // namespace

std::shared_ptr<const Beam> make_bessel_beam(const Laser& laser, const Dispersion& mesh,
                                             const Interval& along) {
  return std::make_shared<BesselBeam>(laser, mesh, along);
}

}  // namespace anechoic::app
