#include <anechoic/apps/plan/tuning.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <utility>

namespace anechoic::app {
namespace {

void tune_profile(PlannedLayer& layer, double alpha) {
  if (!layer.exposure_of) {
    layer.profile = pml::tune(layer.reflection_of(layer.shape, layer.expected.band.waves()),
                              layer.shape, alpha);
    return;
  }
  std::vector<pml::WeightedWave> waves = layer.expected.waves;
  if (alpha > 0)
    waves.insert(waves.end(), layer.expected.lasting.begin(), layer.expected.lasting.end());
  layer.profile = pml::tune_with_kappa(layer.exposure_of(layer.shape, waves),
                                       layer.expected.kappa_per_sigma, alpha);
}

/// Tunes the layer with the fewest cells above `too_few` for which `quiet` holds. If there are
/// none, it returns false and leaves the thickest.
template <class Quiet>
bool tune_fewest_cells(PlannedLayer& layer, double alpha, int too_few, const Quiet& quiet) {
  const auto meets = [&](int cells) {
    layer.shape.cells = cells;
    tune_profile(layer, alpha);
    return quiet();
  };
  if (too_few >= most_layer_cells) return false;
  int enough = 8;
  while (enough <= too_few) enough *= 2;
  while (!meets(enough)) {
    if (enough == most_layer_cells) return false;
    too_few = std::exchange(enough, 2 * enough);
  }
  while (enough - too_few > 1) {
    const int cells = (too_few + enough) / 2;
    (meets(cells) ? enough : too_few) = cells;
  }
  return layer.shape.cells == enough || meets(enough);
}

void tune_cells(PlannedLayer& layer, double alpha, double echo) {
  if (tune_fewest_cells(layer, alpha, 0, [&] { return layer.tuned_echo() <= echo; })) return;
  throw InputError(text(name_of(layer.solver), ".pml.echo: ", most_layer_cells, " cells at ",
                        layer.face, " still echo ", scientific(layer.tuned_echo()),
                        "; allow more, or give ", name_of(layer.solver), ".pml.cells"));
}

// All of a solver's layers share α, which is chosen on the face nearest to a source.
double choose_alpha(const std::vector<PlannedLayer*>& layers) {
  PlannedLayer trial =
      **std::min_element(layers.begin(), layers.end(), [](const auto* a, const auto* b) {
        return a->expected.source_distance < b->expected.source_distance;
      });
  if (!std::isfinite(trial.expected.source_distance)) return 0;
  tune_profile(trial, 0);
  // α costs memory and time, so it has to earn its place.
  double least = trial.tuned_echo() / 3;
  double slow = 0;
  for (const auto* waves : {&trial.expected.waves, &trial.expected.lasting}) {
    for (const pml::WeightedWave& wave : *waves) {
      if (wave.wave.frequency < wave.decay) slow = std::max(slow, wave.weight);
    }
  }
  double best = 0;
  for (const double over_distance : {0.01, 0.03, 0.1, 0.3, 1.0}) {
    if (slow < least) break;
    const double alpha = over_distance / trial.expected.source_distance;
    tune_profile(trial, alpha);
    if (!(trial.tuned_echo() < least)) continue;
    least = trial.tuned_echo();
    best = alpha;
  }
  return best;
}

bool same_waves(const std::vector<pml::WeightedWave>& a, const std::vector<pml::WeightedWave>& b) {
  const auto parts = [](const pml::WeightedWave& one) {
    return std::array{one.wave.frequency, one.wave.angle, one.weight,
                      one.decay,          one.density,    one.spread};
  };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](const auto& x, const auto& y) { return parts(x) == parts(y); });
}

}  // namespace

std::optional<int> cells_for_echo(PlannedLayer layer, double echo) {
  if (!tune_fewest_cells(layer, layer.alpha(), layer.tuned ? layer.shape.cells : 0,
                         [&] { return layer.reflected_echo() <= echo; }))
    return std::nullopt;
  return layer.shape.cells;
}

void tune_layers(const std::vector<PlannedLayer*>& layers, const LayerSettings& settings) {
  for (PlannedLayer* layer : layers) {
    layer->profile = pml::Polynomial{1, 2, 1, 1, 1};
    if (!std::isnan(layer->worst_reflection()) && !std::isnan(layer->tuned_echo())) continue;
    const pml::Band& band = layer->expected.band;
    throw InputError(text(name_of(layer->solver),
                          ".pml: the mesh carries no wave with a frequency from ",
                          band.min_frequency, " to ", band.max_frequency, " towards ", layer->face,
                          "; refine it, or lower ", name_of(layer->solver), ".pml.frequencies"));
  }
  const double alpha = settings.alpha ? *settings.alpha : choose_alpha(layers);
  const PlannedLayer* last = nullptr;
  for (PlannedLayer* layer : layers) {
    if (last != nullptr && last->axis == layer->axis &&
        (settings.echo || last->shape.cells == layer->shape.cells) &&
        same_waves(last->expected.waves, layer->expected.waves)) {
      layer->shape = last->shape;
      layer->profile = last->profile;
    } else if (settings.echo) {
      tune_cells(*layer, alpha, *settings.echo);
    } else {
      tune_profile(*layer, alpha);
    }
    last = layer;
  }
}

}  // namespace anechoic::app
