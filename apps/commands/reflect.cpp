#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

namespace anechoic::app {
namespace {

constexpr int reflection_format = 1;

std::vector<double> frequencies_of(const pml::Band& band) {
  constexpr int count = 5;
  std::vector<double> frequencies;
  frequencies.reserve(count);
  for (int n = 0; n < count; ++n) {
    frequencies.push_back(band.min_frequency +
                          (band.max_frequency - band.min_frequency) * n / (count - 1));
  }
  return frequencies;
}

std::vector<double> reflections(const PlannedLayer& layer, double degrees) {
  std::vector<pml::Wave> waves;
  for (const double frequency : frequencies_of(layer.expected.band))
    waves.push_back({frequency, degrees * pi / 180});
  return layer.reflections(waves);
}

void print_table(const PlannedLayer& layer) {
  constexpr int width = 10;
  std::cout << layer.name() << ": " << layer.shape.cells << " cells, " << layer.describe_profile()
            << "; predicted echo " << scientific(layer.predicted_echo()) << "\n"
            << "angle \\ frequency";
  for (const double frequency : frequencies_of(layer.expected.band)) {
    std::cout << std::setw(width) << std::setprecision(4) << frequency;
  }
  for (const int degrees : {0, 15, 30, 45, 60, 70, 80, 85, 88, 89}) {
    std::cout << "\n" << std::setw(5) << degrees << std::string(12, ' ');
    for (const double reflection : reflections(layer, degrees)) {
      std::cout << std::setw(width) << (std::isnan(reflection) ? "-" : scientific(reflection, 2));
    }
  }
  std::cout << "\n\n";
}

nlohmann::json curves(const PlannedLayer& layer) {
  nlohmann::json entry{{"solver", name_of(layer.solver)},
                       {"face", layer.face},
                       {"cells", layer.shape.cells},
                       {"profile", layer.describe_profile()},
                       {"frequencies", frequencies_of(layer.expected.band)}};
  entry["predicted_echo"] = layer.predicted_echo();
  for (int half_cells = 1; half_cells < 2 * layer.shape.cells; ++half_cells) {
    entry["depths"].push_back(half_cells / 2.0);
    entry["sigma"].push_back(
        pml::stretch_at_depth(layer.profile, half_cells / 2.0, layer.shape.cells).sigma);
  }
  for (int half_degrees = 0; half_degrees < 180; ++half_degrees) {
    entry["angles"].push_back(half_degrees / 2.0);
    entry["reflection"].push_back(reflections(layer, half_degrees / 2.0));
  }
  return entry;
}

}  // namespace

int reflect(const DeckOptions& deck, const std::string& json_path, const mpi::Communicator& ranks) {
  const Settings settings = load_deck(deck, ranks);
  const LayerPlan plan = plan_layers(settings, ranks);
  if (ranks.rank() != 0) return 0;
  std::cout << (plan.empty() ? "The deck has no layers.\n"
                             : "Reflected amplitude, by angle from the normal in degrees.\n\n");
  nlohmann::json results{{"format", reflection_format}, {"layers", nlohmann::json::array()}};
  for (const PlannedLayer& layer : plan) {
    print_table(layer);
    if (!json_path.empty()) results["layers"].push_back(curves(layer));
  }
  if (!json_path.empty()) write_text_file(json_path, results.dump() + "\n");
  return 0;
}

}  // namespace anechoic::app
