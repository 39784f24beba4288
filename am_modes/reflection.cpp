#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/pml/detail/recurrence.hpp>

#include <set>

namespace anechoic::am_modes {

pml::Echo radial_echo(const pml::Layer& layer, int inner_cells, int modes,
                      std::vector<pml::Wave> waves) {
  // The reflection changes smoothly with m, so the ends and the middle stand for all.
  const std::set<int> tried{0, std::min(1, modes - 1), modes / 2, modes - 1};
  std::vector<std::vector<pml::detail::Channel>> channels(waves.size());
  for (std::size_t n = 0; n < waves.size(); ++n) {
    for (const pml::detail::Channel& flat : pml::plane_exposure(layer, {{waves[n]}}).channels) {
      for (const int mode : tried) {
        for (const bool transverse_electric : {false, true}) {
          const pml::detail::Channel channel = pml::detail::radial_channel(
              flat.rate, flat.difference, inner_cells, mode, transverse_electric, 1);
          if (channel.inner_cells > 0) channels[n].push_back(channel);
        }
      }
    }
  }
  return pml::detail::echo_of(layer.cells, std::move(channels));
}

pml::Exposure radial_exposure(const pml::Layer& layer, int inner_cells, int modes,
                              const std::vector<pml::WeightedWave>& waves) {
  pml::Exposure exposure{layer, {}};
  // Neighbouring waves reflect much alike, so they take turns at the lowest and the highest mode.
  int turn = 0;
  for (const pml::detail::Channel& flat : pml::plane_exposure(layer, waves).channels) {
    if (flat.on_half_points) continue;
    for (const bool transverse_electric : {false, true}) {
      const int mode = (turn % 2 == 0) == transverse_electric ? 0 : modes - 1;
      exposure.channels.push_back(pml::detail::radial_channel(
          flat.rate, flat.difference, inner_cells, mode, transverse_electric, flat.weight));
      exposure.channels.back().collisions = flat.collisions;
      if (exposure.channels.back().inner_cells == 0) break;
    }
    ++turn;
  }
  return exposure;
}

}  // namespace anechoic::am_modes
