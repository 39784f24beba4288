// r̃ = ∫s dr through a radial layer.
#pragma once

#include <anechoic/pml/profile.hpp>
#include <vector>

namespace anechoic::pml::detail {

/// r̃/Δr = kappa + sigma/(α + ∂t) at every half cell of depth, given the stretch there. Nodes sum
/// over the half points, so that δr̃ = s holds exactly, and half points take the mean of their
/// nodes. Analytic integrals would echo ten times more.
inline std::vector<Stretch> stretched_radius(const std::vector<Stretch>& half_cells,
                                             int inner_cells) {
  std::vector<Stretch> radius{{0, static_cast<double>(inner_cells), half_cells.back().alpha}};
  for (std::size_t n = 1; n < half_cells.size(); ++n) {
    const Stretch& s = half_cells[n % 2 == 1 ? n : n - 1];
    const Stretch last = radius.back();
    radius.push_back({last.sigma + s.sigma / 2, last.kappa + s.kappa / 2, last.alpha});
  }
  return radius;
}

}  // namespace anechoic::pml::detail
