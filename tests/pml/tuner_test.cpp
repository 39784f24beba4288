#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/pml/cut_off.hpp>
#include <anechoic/pml/detail/recurrence.hpp>

#include "pml/recurrences.hpp"
#include "support/fields.hpp"

namespace anechoic::test {
namespace {

constexpr pml::Layer six_cells{6, 2 * pi / 16, pi / 16};

pml::Tabulated random_profile(std::mt19937& random, double alpha) {
  std::uniform_real_distribution<double> scatter(0.5, 2);
  pml::Tabulated profile{{}, alpha};
  for (int n = 1; n < 2 * six_cells.cells; ++n)
    profile.sigma.push_back(0.03 * n * n * scatter(random));
  return profile;
}

}  // namespace

TEST_CASE("The transfer recurrence agrees with two others, and its slopes with differences",
          "[pml]") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const pml::Tabulated profile = random_profile(random, trial % 2 == 0 ? 0 : uniform(random));
    const pml::Wave wave{0.5 + uniform(random), uniform(random)};
    const auto half_cells = pml::detail::sample_half_cells(profile, six_cells.cells);
    const Complex rate = pml::detail::trapezoid_rate(wave.frequency, six_cells.dt);
    const double flat =
        flat_reflection(half_cells, rate, pml::detail::normal_difference(six_cells, wave));
    CHECK(pml::weighted_echo(pml::plane_exposure(six_cells, {{wave}}), profile) ==
          Approx(flat).epsilon(1e-8));
    CHECK(pml::plane_echo(six_cells, {wave})(profile).front() == Approx(flat).epsilon(1e-8));
    const pml::Exposure round = am_modes::radial_exposure(six_cells, 30, 1, {{wave}});
    double radial = 0;
    for (const auto& channel : round.channels) {
      const Complex y = radial_admittance(half_cells, channel);
      radial = std::max(radial, std::abs((y - channel.outgoing) / (y - channel.incoming)));
    }
    CHECK(pml::weighted_echo(round, profile) == Approx(radial).epsilon(1e-8));
    CHECK(am_modes::radial_echo(six_cells, 30, 1, {wave})(profile).front() ==
          Approx(radial).epsilon(1e-8));

    const pml::WeightedWave in_channel{wave, 1, 0, 0.05, 0.3};
    for (auto channel :
         am_modes::radial_exposure(six_cells, 30, 3, {{wave}, {wave}, {wave, 1, 0.2}, in_channel})
             .channels) {
      channel.kappa_per_sigma = trial % 3 == 0 ? 0.6 : 0;
      const auto recurrence_of = [](const pml::Tabulated& table) {
        return pml::detail::Recurrence(pml::detail::sample_half_cells(table, table.cells()));
      };
      const std::size_t point = random() % profile.sigma.size();
      const auto echo_with = [&](double change) {
        pml::Tabulated changed = profile;
        changed.sigma[point] += change;
        return recurrence_of(changed).echo(channel);
      };
      pml::detail::Recurrence recurrence = recurrence_of(profile);
      recurrence.echo(channel);
      CHECK(std::abs(recurrence.slopes(channel)[point + 1] -
                     (echo_with(1e-5) - echo_with(-1e-5)) / 2e-5) < 1e-8);
    }
  }
}

TEST_CASE("A free profile beats the best power law, within its band and beside it", "[pml]") {
  const pml::Band band;
  const pml::Tabulated free = pml::tune(pml::plane_exposure(six_cells, band.weighted_waves()));
  const pml::Polynomial power = tuned(six_cells.cells, six_cells.cell_size, six_cells.dt);
  const pml::Echo within = pml::plane_echo(six_cells, band.waves());
  CHECK(pml::worst(within(free)) < pml::worst(within(power)) / 30);
  for (const double frequency : {0.01, 0.1, 0.4, 2.0, 3.0}) {
    const pml::Echo beside =
        pml::plane_echo(six_cells, {{frequency, 0}, {frequency, 0.5}, {frequency, 1}});
    CHECK(pml::worst(beside(free)) < pml::worst(beside(power)));
  }
  CHECK(std::is_sorted(free.sigma.begin(), free.sigma.end()));
  CHECK(pml::tune(pml::plane_exposure(six_cells, band.weighted_waves())).sigma == free.sigma);
  CHECK_THROWS_WITH(pml::tune(pml::plane_exposure(six_cells, {{{100, 0}}})),
                    mentions("carries none"));
}

TEST_CASE("Both polarisations reflect alike where the collisions vanish", "[pml]") {
  std::mt19937 random(5);
  const pml::Tabulated profile = random_profile(random, 0);
  const pml::Exposure both = pml::plane_exposure(six_cells, {{{1, 1.2}, 1, 0, 0.05, 1e-14}});
  REQUIRE(both.channels.size() == 2);
  const double without =
      pml::weighted_echo(pml::plane_exposure(six_cells, {{{1, 1.2}, 1, 0, 0.05}}), profile);
  for (const auto& channel : both.channels)
    CHECK(pml::weighted_echo({six_cells, {channel}}, profile) == Approx(without).epsilon(1e-8));
}

TEST_CASE("A real stretch damps the waves that decay towards a layer", "[pml]") {
  std::vector<pml::WeightedWave> waves = pml::Band{}.weighted_waves();
  for (const double decay : {0.2, 0.3, 0.45, 0.6}) waves.push_back({{1, pi / 2}, 1, decay});
  const pml::Exposure exposure = pml::plane_exposure(six_cells, waves);
  // With κ = 1 the slowest of them only decays, there and back.
  CHECK(pml::weighted_echo(exposure, pml::tune(exposure)) > 0.1);
  CHECK(pml::weighted_echo(exposure, pml::tune_with_kappa(exposure, 0.6)) < 1e-2);
}

TEST_CASE("On wide cells the tuner leaves the cut-off alone, and gains with every cell", "[pml]") {
  const pml::Band band{0.7, 1.3, 0, 88 * pi / 180};
  double thinner = 1;
  for (const int cells : {4, 6, 8, 10, 12, 16, 24, 32, 33, 48}) {
    CAPTURE(cells);
    const pml::Layer layer{cells, 5, 0.38};
    const pml::Exposure exposure =
        pml::plane_exposure(layer, pml::resolved_waves(band, layer, 0.4));
    const pml::Tabulated profile = pml::tune(exposure);
    const double echo = pml::weighted_echo(exposure, profile);
    CHECK(echo <= thinner * (1 + 1e-6));
    thinner = echo;
    // Six cells a wavelength across the face, and longer.
    if (cells == 10)
      CHECK(pml::worst(pml::plane_echo(layer, pml::Band{1, 1, 1.37, 1.53}.waves())(profile)) <
            1e-4);
  }
}

}  // namespace anechoic::test
