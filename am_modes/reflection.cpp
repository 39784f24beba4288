#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/pml/detail/radial_recurrence.hpp>
#include <cmath>
#include <limits>
#include <optional>
#include <set>

namespace anechoic::am_modes {

pml::Echo radial_echo(const pml::Layer& layer, int inner_cells, int modes,
                      std::vector<pml::Wave> waves) {
  using namespace pml::detail;
  struct Channel {
    RadialWave wave;
    Complex outgoing;
  };
  // The reflection changes smoothly with m, so the ends and the middle stand for all.
  const std::set<int> tried{0, std::min(1, modes - 1), modes / 2, modes - 1};
  std::vector<std::vector<Channel>> channels(waves.size());
  for (std::size_t n = 0; n < waves.size(); ++n) {
    for (const int mode : tried) {
      for (const bool transverse_electric : {false, true}) {
        const RadialWave wave{normal_difference(layer, waves[n]), mode, transverse_electric};
        const Complex outgoing = outgoing_admittance(inner_cells, wave);
        if (!std::isnan(outgoing.real())) channels[n].push_back({wave, outgoing});
      }
    }
  }
  return [layer, inner_cells, channels, waves = std::move(waves)](const pml::Profile& profile) {
    const std::vector<pml::Stretch> half_cells = sample_half_cells(profile, layer.cells);
    std::vector<double> reflections(waves.size(), std::numeric_limits<double>::quiet_NaN());
    std::optional<RadialLayer> seen;
    for (std::size_t n = 0; n < waves.size(); ++n) {
      if (n == 0 || waves[n].frequency != waves[n - 1].frequency) {
        seen.emplace(half_cells, inner_cells, trapezoid_rate(waves[n].frequency, layer.dt));
      }
      for (const Channel& channel : channels[n]) {
        reflections[n] = std::fmax(
            reflections[n], reflected_fraction(seen->admittance(channel.wave), channel.outgoing));
      }
    }
    return reflections;
  };
}

pml::Exposure radial_exposure(const pml::Layer& layer, int inner_cells, int modes,
                              const std::vector<pml::WeightedWave>& waves) {
  pml::Exposure exposure{layer, {}};
  // Neighbouring waves reflect much alike, so they take turns at the lowest and the highest mode.
  int turn = 0;
  for (const pml::detail::Channel& flat : pml::plane_exposure(layer, waves).channels) {
    for (const bool transverse_electric : {false, true}) {
      const int mode = (turn % 2 == 0) == transverse_electric ? 0 : modes - 1;
      exposure.channels.push_back(pml::detail::radial_channel(
          flat.rate, flat.difference, inner_cells, mode, transverse_electric, flat.weight));
      if (exposure.channels.back().inner_cells == 0) break;
    }
    ++turn;
  }
  return exposure;
}

}  // namespace anechoic::am_modes
