// The `chain` layer, §3.2 and §3.3 of the paper, in its notation but with κ for ε:
//
//   (1/s) ∂y ((1/s) ∂y A) = ∂y² A + u0
//     u0 = (1/κ² − 1) ∂y²A − (κ′/κ³) ∂yA + u1
//   p u1 = (3σκ′ − κσ′)/κ³ ∂yA − (2σ/κ²) ∂y²A + u2
//   p u2 = (2κσσ′ + κ²σα′ − 3σ²κ′)/κ³ ∂yA + (σ²/κ²) ∂y²A + u3
//   p u3 = (κ′σ³ − κσ²σ′ − κ²σ²α′)/κ³ ∂yA
//
// In r the same acts on G = r̃A, and −(1/s) ∂rA adds −∂rA/κ to the sum and (σ/κ) ∂rA to p u1.
#pragma once

#include <anechoic/envelope/detail/staggered.hpp>

namespace anechoic::envelope::detail {

/// The factors of the four equations above at one node.
struct ChainLinks {
  double first[4];   ///< Of ∂yA, in u0…u3.
  double second[3];  ///< Of ∂y²A, in ∂y²A + u0, and in u1 and u2.
  double radial[2];  ///< Of ∂rA, in the sum and in u1.
};

/// The chain's factors at a position, counted in cells.
inline ChainLinks chain_links(const StretchCurve& stretch, double position, double cell_size) {
  constexpr double h = 1e-4;
  const pml::Stretch s = stretch(position);
  const pml::Stretch below = stretch(position - h);
  const pml::Stretch above = stretch(position + h);
  // On the last physical node a profile may jump, and the node is still vacuum.
  const bool vacuum = s.sigma == 0 && s.kappa == 1;
  const auto slope = [&](double pml::Stretch::*part) {
    return vacuum ? 0 : (above.*part - below.*part) / (2 * h * cell_size);
  };
  const double sigma = s.sigma;
  const double kappa = s.kappa;
  const double d_sigma = slope(&pml::Stretch::sigma);
  const double d_kappa = slope(&pml::Stretch::kappa);
  const double d_alpha = slope(&pml::Stretch::alpha);
  const double kappa2 = kappa * kappa;
  const double kappa3 = kappa2 * kappa;
  return {{-d_kappa / kappa3, (3 * sigma * d_kappa - kappa * d_sigma) / kappa3,
           sigma * (2 * kappa * d_sigma + kappa2 * d_alpha - 3 * sigma * d_kappa) / kappa3,
           sigma * sigma * (d_kappa * sigma - kappa * d_sigma - kappa2 * d_alpha) / kappa3},
          {1 / kappa2, -2 * sigma / kappa2, sigma * sigma / kappa2},
          {-1 / kappa, sigma / kappa}};
}

template <class Real>
struct Chain {
  Pole<Real> over_p;
  Line<Real> first[4];
  Line<Real> second[3];
  Line<Real> radial[2];
  Real inverse_size;

  static Chain make(const Tabulator<Real>& table, double cell_size, const StretchCurve& stretch) {
    Chain chain{Pole<Real>::make(table, stretch), {}, {}, {}, static_cast<Real>(1 / cell_size)};
    const auto links = [&](int i) { return chain_links(stretch, i, cell_size); };
    for (int n = 0; n < 4; ++n) chain.first[n] = table([&](int i) { return links(i).first[n]; });
    for (int n = 0; n < 3; ++n) chain.second[n] = table([&](int i) { return links(i).second[n]; });
    for (int n = 0; n < 2; ++n) chain.radial[n] = table([&](int i) { return links(i).radial[n]; });
    return chain;
  }

  /// ∂y², stretched. In r, f is G, and the result is ∂r (∂r G − A).
  template <bool Radial>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> across(
      const Poles<Real>& u, int i, const Neighbours<Real>& f,
      [[maybe_unused]] const Neighbours<Real>& a) const {
    const Complex<Real> d1 = (inverse_size / 2) * (f.above - f.below);
    const Complex<Real> d2 = (inverse_size * inverse_size) * f.second_difference();
    Complex<Real> drives_u1 = first[1][i] * d1 + second[1][i] * d2;
    Complex<Real> sum = first[0][i] * d1 + second[0][i] * d2;
    if constexpr (Radial) {
      const Complex<Real> a1 = (inverse_size / 2) * (a.above - a.below);
      drives_u1 += radial[1][i] * a1;
      sum += radial[0][i] * a1;
    }
    const Complex<Real> u3 = over_p(u[2], i, first[3][i] * d1);
    const Complex<Real> u2 = over_p(u[1], i, first[2][i] * d1 + second[2][i] * d2 + u3);
    const Complex<Real> u1 = over_p(u[0], i, drives_u1 + u2);
    return sum + u1;
  }
};

}  // namespace anechoic::envelope::detail
