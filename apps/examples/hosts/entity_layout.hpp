// Arrays as Entity keeps them: one View (i, j, k, component) for E and B, with two ghosts.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <anechoic/core/kokkos.hpp>

namespace example {

/// LayoutRight on CPUs, where a component has stride 6, and LayoutLeft on GPUs.
template <class Layout>
struct EntityFields {
  explicit EntityFields(const anechoic::Domain& domain)
      : em("em", domain.owned().extent(0) + 4, domain.owned().extent(1) + 4,
           domain.owned().extent(2) + 4) {
    const anechoic::Index& lo = domain.owned().lo;
    for (int c = 0; c < 6; ++c) {
      const auto component = Kokkos::subview(em, Kokkos::ALL, Kokkos::ALL, Kokkos::ALL, c);
      (c < 3 ? host.e : host.b)[c % 3] =
          anechoic::host_array(component, {lo[0] - 2, lo[1] - 2, lo[2] - 2});
    }
  }

  Kokkos::View<double*** [6], Layout> em;
  anechoic::HostFields<double> host{};
};

}  // namespace example
