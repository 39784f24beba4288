// The particles follow Halton's sequence, which fills phase space more evenly than random numbers
// do. They come in fours, a quarter turn apart round the axis, so that no noise seeds hosing. A
// linear map then makes their covariance exact.
#include <anechoic/apps/pic/loading/gaussian_bunch.hpp>
#include <complex>
#include <stdexcept>

namespace anechoic::pic {
namespace {

/// x, the energy, y, uy, z and uz, each with a mean of 0 and a variance of 1.
using Normals = std::array<double, 6>;

/// The digits of a number in a base, mirrored at the point.
double radical_inverse(std::uint64_t number, unsigned base) {
  double inverse = 0;
  for (double digit = 1.0 / base; number > 0; number /= base, digit /= base)
    inverse += digit * static_cast<double>(number % base);
  return inverse;
}

/// The normal number below which a share of all lie, by Newton's method on the logarithm of the
/// tail.
double normal_quantile(double share) {
  const double tail = std::min(share, 1 - share);
  double x = std::sqrt(-2 * std::log(2 * tail));
  for (int iteration = 0; iteration < 5; ++iteration) {
    const double beyond = std::erfc(x / std::sqrt(2.0)) / 2;
    x += std::log(beyond / tail) * beyond * std::sqrt(2 * pi) * std::exp(x * x / 2);
  }
  return share < 0.5 ? -x : x;
}

template <class Visit>
void for_each_point_of_sequence(std::int64_t count, std::uint64_t seed, const Visit& visit) {
  const std::int64_t groups = (count + 3) / 4;
  for (std::int64_t group = 0; group < groups; ++group) {
    const auto uniform = [&](unsigned base) {
      return radical_inverse(1 + group + 7919 * seed, base);
    };
    const auto in_plane = [&](unsigned of_radius, unsigned of_angle) {
      return std::polar(std::sqrt(-2 * std::log(uniform(of_radius))), 2 * pi * uniform(of_angle));
    };
    const double x =
        normal_quantile((static_cast<double>(group) + 0.5) / static_cast<double>(groups));
    const double energy = normal_quantile(uniform(7));
    std::complex<double> place = in_plane(2, 11);
    std::complex<double> momentum = in_plane(3, 5);
    for (std::int64_t row = 4 * group; row < std::min(count, 4 * group + 4); ++row) {
      visit(row, Normals{x, energy, place.real(), momentum.real(), place.imag(), momentum.imag()});
      place = {-place.imag(), place.real()};
      momentum = {-momentum.imag(), momentum.real()};
    }
  }
}

/// Takes the mean and the covariance of some points to 0 and 1, by Cholesky's factor.
class Whitening {
 public:
  Whitening(std::int64_t count, std::uint64_t seed) {
    const double share = 1 / static_cast<double>(count);
    for_each_point_of_sequence(count, seed, [&](std::int64_t /*row*/, const Normals& point) {
      for (int a = 0; a < 6; ++a) {
        mean_[a] += share * point[a];
        for (int b = 0; b <= a; ++b) factor_[a][b] += share * point[a] * point[b];
      }
    });
    for (int a = 0; a < 6; ++a) {
      for (int b = 0; b <= a; ++b) {
        double rest = factor_[a][b] - mean_[a] * mean_[b];
        for (int k = 0; k < b; ++k) rest -= factor_[a][k] * factor_[b][k];
        // Very few particles do not span all six axes.
        factor_[a][b] = a == b ? (rest > 1e-9 ? std::sqrt(rest) : 0) : over_diagonal(rest, b);
      }
    }
  }

  Normals operator()(Normals point) const {
    for (int a = 0; a < 6; ++a) {
      point[a] -= mean_[a];
      for (int b = 0; b < a; ++b) point[a] -= factor_[a][b] * point[b];
      point[a] = over_diagonal(point[a], a);
    }
    return point;
  }

 private:
  double over_diagonal(double value, int a) const {
    return factor_[a][a] > 0 ? value / factor_[a][a] : 0;
  }

  Normals mean_{};
  std::array<Normals, 6> factor_{};
};

}  // namespace

void draw_bunch(const SpeciesSettings& species, const PhaseVisitor& visit) {
  const GaussianBunch& bunch = *species.bunch;
  const Whitening whiten(bunch.particles, species.seed);
  for_each_point_of_sequence(
      bunch.particles, species.seed, [&](std::int64_t row, const Normals& point) {
        const Normals normal = whiten(point);
        Phase phase{
            bunch.centre, {}, bunch.number / static_cast<double>(bunch.particles), species.charge};
        phase.position[0] += bunch.size[0] * normal[0];
        const double kinetic = bunch.energy * (1 + bunch.energy_spread * normal[1]);
        double along_squared = kinetic * (kinetic + 2);
        for (int n = 0; n < 2; ++n) {
          const double size = bunch.size[1 + n];
          if (size == 0) continue;
          phase.position[1 + n] += size * normal[2 + 2 * n];
          const double u =
              bunch.emittance[n] / size * (normal[3 + 2 * n] - bunch.alpha[n] * normal[2 + 2 * n]);
          phase.momentum[1 + n] = u;
          along_squared -= u * u;
        }
        if (kinetic < 0 || along_squared < 0) {
          throw std::runtime_error(
              "leaves some particles less energy than their motion across x needs; raise the "
              "energy, or lower energy_spread, alpha or emittance over size");
        }
        phase.momentum[0] = std::sqrt(along_squared);
        visit(row, phase);
      });
}

}  // namespace anechoic::pic
