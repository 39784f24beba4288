// r̃ = ∫s dr through a radial layer.
#pragma once

#include <anechoic/pml/profile.hpp>
#include <vector>

namespace anechoic::pml::detail {

/// r̃/Δr = kappa + sigma/(α + ∂t) at every half cell of depth, given the stretch there. Without
/// `trapezoidal`, nodes sum over the half points, so that δr̃ = s, and half points take the mean of
/// their nodes. Analytic integrals would echo ten times more.
inline std::vector<Stretch> stretched_radius(const std::vector<Stretch>& half_cells,
                                             int inner_cells, bool trapezoidal) {
  std::vector<Stretch> radius{{0, static_cast<double>(inner_cells), half_cells.back().alpha}};
  for (std::size_t n = 1; n < half_cells.size(); ++n) {
    const std::size_t half_point = n % 2 == 1 ? n : n - 1;
    const Stretch& a = half_cells[trapezoidal ? n - 1 : half_point];
    const Stretch& b = half_cells[trapezoidal ? n : half_point];
    const Stretch last = radius.back();
    radius.push_back(
        {last.sigma + (a.sigma + b.sigma) / 4, last.kappa + (a.kappa + b.kappa) / 4, last.alpha});
  }
  return radius;
}

/// By the rule that the profile asks for.
inline std::vector<Stretch> stretched_radius(const std::vector<Stretch>& half_cells,
                                             int inner_cells) {
  return stretched_radius(half_cells, inner_cells, half_cells.back().trapezoidal_radius);
}

}  // namespace anechoic::pml::detail
