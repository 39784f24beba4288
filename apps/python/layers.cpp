#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/python/layers.hpp>
#include <anechoic/apps/python/process.hpp>

namespace anechoic::python {

std::vector<Layer> layers_of(const app::DeckOptions& deck) {
  const mpi::Communicator self(MPI_Comm_f2c(join_self()));
  const app::Settings settings = app::load_deck(deck, self);
  std::vector<Layer> layers;
  for (const app::PlannedLayer& planned : app::plan_layers(settings, self)) {
    const int cells = planned.shape.cells;
    Layer& layer = layers.emplace_back(
        Layer{name_of(planned.solver), planned.face, cells, planned.predicted_echo()});
    for (int half_cells = 1; half_cells < 2 * cells; ++half_cells) {
      const pml::Stretch stretch = pml::stretch_at_depth(planned.profile, half_cells / 2.0, cells);
      layer.sigma.push_back(stretch.sigma);
      layer.kappa.push_back(stretch.kappa);
      layer.alpha.push_back(stretch.alpha);
    }
    layer.reflections = [planned](const std::vector<double>& frequencies,
                                  const std::vector<double>& angles) {
      std::vector<pml::Wave> waves(frequencies.size());
      for (std::size_t n = 0; n < waves.size(); ++n) waves[n] = {frequencies[n], angles.at(n)};
      return planned.reflections(waves);
    };
  }
  return layers;
}

}  // namespace anechoic::python
